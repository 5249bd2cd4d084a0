package dev.starlane.rdf.internal;

import dev.starlane.hdt.internal.Terms;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the prefix, if any, with which Turtle can write a stored IRI without escapes. */
final class Abbreviations {
    private static final String LETTER =
            "A-Za-z\\u00C0-\\u00D6\\u00D8-\\u00F6\\u00F8-\\u02FF\\u0370-\\u037D" + "\\u037F-\\u1FFF\\u3001-\\uD7FF";
    private static final Pattern NAME = Pattern.compile("(?:[" + LETTER + "][" + LETTER + "0-9_.-]*+(?<!\\.))?");

    /** A prefix with its colon, and how many bytes of an IRI it stands for. */
    static final class Prefix {
        final byte[] name;
        final int namespaceBytes;

        private Prefix(byte[] name, int namespaceBytes) {
            this.name = name;
            this.namespaceBytes = namespaceBytes;
        }
    }

    private final SortedMap<String, String> usable = new TreeMap<>();
    private final Map<ByteBuffer, Prefix> byNamespace = new HashMap<>();
    private final int[] lengths;

    /** Takes namespaces by their prefixes. */
    Abbreviations(Map<String, String> prefixes) {
        prefixes.forEach((name, namespace) -> {
            if (canDeclare(name, namespace)) usable.put(name, namespace);
        });
        usable.forEach((name, namespace) -> {
            byte[] bytes = Terms.bytes(namespace);
            byNamespace.putIfAbsent(ByteBuffer.wrap(bytes), new Prefix(Terms.bytes(name + ':'), bytes.length));
        });
        lengths = byNamespace.keySet().stream()
                .mapToInt(ByteBuffer::remaining)
                .distinct()
                .sorted()
                .toArray();
    }

    /** Whether Turtle and SPARQL can declare a prefix. XML and JSON-LD allow more names. */
    static boolean canDeclare(String name, String namespace) {
        return NAME.matcher(name).matches() && Iris.flaw(namespace) == null;
    }

    /** The namespaces to declare, in the order of their prefixes. */
    SortedMap<String, String> declared() {
        return Collections.unmodifiableSortedMap(usable);
    }

    /** The prefix with the longest namespace that leaves a plain local name. */
    @Nullable
    Prefix find(byte[] iri, int from, int to) {
        if (lengths.length == 0) return null;
        int plain = to;
        while (plain > from && isPlain(iri[plain - 1])) plain--;
        for (int i = lengths.length - 1; i >= 0 && from + lengths[i] >= plain; i--) {
            int local = from + lengths[i];
            if (local > to || (local < to && (iri[local] == '-' || iri[local] == '.' || iri[to - 1] == '.'))) continue;
            Prefix prefix = byNamespace.get(ByteBuffer.wrap(iri, from, lengths[i]));
            if (prefix != null) return prefix;
        }
        return null;
    }

    private static boolean isPlain(byte next) {
        return next > 0 && (Character.isLetterOrDigit(next) || next == '_' || next == '-' || next == '.');
    }
}
