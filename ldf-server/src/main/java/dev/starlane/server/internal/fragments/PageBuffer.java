package dev.starlane.server.internal.fragments;

import static java.util.Objects.requireNonNull;

import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import dev.starlane.rdf.internal.Prefixes;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongConsumer;
import org.apache.commons.lang3.ArrayUtils;

/** The bytes of a page. Its escapes are those that Turtle, N-Quads and JSON have in common. */
final class PageBuffer {
    private static final boolean[] SPECIAL_IN_IRI = special(" <>\"{}|^`\\");
    private static final boolean[] SPECIAL_IN_STRING = special("\"\\");
    private static final byte SURROGATE_LEAD = (byte) 0xED;
    private static final byte ZERO_LEAD = (byte) 0xC0;

    private final Prefixes prefixes;
    private final Set<String> declared = new HashSet<>();
    private final Set<String> undeclared = new TreeSet<>();
    private final LongConsumer memory;
    private byte[] bytes = new byte[16_384];
    private int size;

    /** {@code memory} hears of the bytes that each growth adds, and may refuse. */
    PageBuffer(Prefixes prefixes, LongConsumer memory) {
        this.prefixes = prefixes;
        this.memory = memory;
    }

    private static boolean[] special(String characters) {
        boolean[] special = new boolean[256];
        Arrays.fill(special, 0, ' ', true);
        characters.chars().forEach(character -> special[character] = true);
        special[ZERO_LEAD & 0xFF] = true;
        special[SURROGATE_LEAD & 0xFF] = true;
        return special;
    }

    static int closingQuote(byte[] literal) {
        int close = literal.length - 1;
        while (literal[close] != '"') close--;
        return close;
    }

    /** Whether some bytes of a term can stand in an IRI unescaped. */
    static boolean fitsIri(byte[] term, int from, int to) {
        return nextSpecial(term, from, to, SPECIAL_IN_IRI) == to;
    }

    private static int nextSpecial(byte[] term, int from, int to, boolean[] special) {
        for (int at = from; at < to; at++) {
            // Hangul shares its first byte with the lone surrogates.
            if (special[term[at] & 0xFF] && (term[at] != SURROGATE_LEAD || (term[at + 1] & 0x20) != 0)) return at;
        }
        return to;
    }

    /** A term as N-Triples writes it, but for the prefixes. A blank node's label must be a plain one. */
    PageBuffer term(byte[] term) {
        return switch (Terms.kind(term)) {
            case IRI -> iri(term, 0, term.length);
            case BLANK_NODE -> raw(term, 0, term.length);
            case LITERAL -> literal(term);
            case TRIPLE_TERM -> {
                ascii("<<( ");
                for (byte[] part : TripleTerms.parts(term)) term(part).ascii(" ");
                yield ascii(")>>");
            }
        };
    }

    private PageBuffer literal(byte[] term) {
        int close = closingQuote(term);
        string(term, 1, close);
        return term[term.length - 1] == '>'
                ? ascii("^^").iri(term, close + 4, term.length - 1)
                : raw(term, close + 1, term.length);
    }

    private PageBuffer iri(byte[] term, int from, int to) {
        byte[] name = prefixes.shorten(term, from, to);
        if (name == null) return fullIri(term, from, to);
        String prefix = Terms.string(name, 0, ArrayUtils.indexOf(name, (byte) ':'));
        if (!declared.contains(prefix)) undeclared.add(prefix);
        return raw(name, 0, name.length);
    }

    /** Declares the prefixes that have come into use, ahead of all that the buffer holds. */
    private void declare() {
        if (undeclared.isEmpty()) return;
        int body = size;
        for (String prefix : undeclared) {
            byte[] start = Terms.bytes("@prefix " + prefix + ": ");
            byte[] namespace = Terms.bytes(requireNonNull(prefixes.asMap().get(prefix)));
            raw(start, 0, start.length).fullIri(namespace, 0, namespace.length).ascii(" .\n");
        }
        ascii("\n");
        byte[] declarations = Arrays.copyOfRange(bytes, body, size);
        System.arraycopy(bytes, 0, bytes, declarations.length, body);
        System.arraycopy(declarations, 0, bytes, 0, declarations.length);
        declared.addAll(undeclared);
        undeclared.clear();
    }

    private PageBuffer fullIri(byte[] term, int from, int to) {
        return ascii("<").escaped(term, from, to, false).ascii(">");
    }

    PageBuffer string(byte[] term, int from, int to) {
        return ascii("\"").escaped(term, from, to, true).ascii("\"");
    }

    private PageBuffer escaped(byte[] term, int from, int to, boolean inString) {
        for (int start = from; ; ) {
            int at = nextSpecial(term, start, to, inString ? SPECIAL_IN_STRING : SPECIAL_IN_IRI);
            raw(term, start, at);
            if (at == to) return this;
            start = at + (term[at] == ZERO_LEAD ? 2 : term[at] == SURROGATE_LEAD ? 3 : 1);
            char character = Terms.string(term, at, start - at).charAt(0);
            int letter = inString ? "\"\\\n\r\t".indexOf(character) : -1;
            ascii(
                    letter >= 0
                            ? "\\" + "\"\\nrt".charAt(letter)
                            : "\\u" + HexFormat.of().withUpperCase().toHexDigits(character));
        }
    }

    PageBuffer ascii(String text) {
        reserve(text.length());
        for (int i = 0; i < text.length(); i++) bytes[size++] = (byte) text.charAt(i);
        return this;
    }

    private PageBuffer raw(byte[] source, int from, int to) {
        reserve(to - from);
        System.arraycopy(source, from, bytes, size, to - from);
        size += to - from;
        return this;
    }

    private void reserve(int more) {
        if (more <= bytes.length - size) return;
        int capacity = Math.addExact(size, Math.max(more, size));
        memory.accept(capacity - bytes.length);
        bytes = Arrays.copyOf(bytes, capacity);
    }

    int size() {
        return size;
    }

    void drainTo(OutputStream out) throws IOException {
        declare();
        out.write(bytes, 0, size);
        size = 0;
    }

    ByteBuffer toBuffer() {
        declare();
        return ByteBuffer.wrap(bytes, 0, size);
    }
}
