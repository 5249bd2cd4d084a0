package dev.starlane.rdf.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.starlane.hdt.internal.ScannableGraph;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/** Writes graphs as N-Triples, N-Quads, Turtle or TriG, straight from the dictionary's bytes. For one thread. */
public final class RdfWriter {
    private static final String IRI_ESCAPED = "<>\"{}|^`\\";
    private static final String SHORT_ESCAPED = "\t\n\r\"\\";
    private static final HexFormat HEX = HexFormat.of().withUpperCase();
    private static final boolean[] PLAIN_IN_IRI = plain(' ' + IRI_ESCAPED);
    private static final boolean[] PLAIN_IN_LITERAL = plain(SHORT_ESCAPED);
    private static final int FLUSH_BYTES = 65_536;
    private static final byte[] END = {' ', '.', '\n'};
    private static final byte[] NEXT_PREDICATE = " ;\n    ".getBytes(US_ASCII);
    private static final byte[] NEXT_OBJECT = " ,\n        ".getBytes(US_ASCII);

    private final OutputStream out;
    private Abbreviations abbreviations = new Abbreviations(Map.of());
    private byte[] buffer = new byte[1024];
    private int size;

    public RdfWriter(OutputStream out) {
        this.out = out;
    }

    private static boolean[] plain(String escaped) {
        boolean[] plain = new boolean[256];
        // C0 starts U+0000 and ED may start a lone surrogate; see Terms.
        for (int i = ' '; i < 256; i++) plain[i] = escaped.indexOf(i) < 0 && i != 0x7F && i != 0xC0 && i != 0xED;
        return plain;
    }

    /** Starts Turtle or TriG with these namespaces, by their prefixes, and shortens the IRIs that follow. */
    public void writePrefixes(Map<String, String> prefixes) throws IOException {
        var usable = new Abbreviations(prefixes);
        usable.declared().forEach((name, namespace) -> {
            append(Terms.bytes("@prefix " + name + ": "));
            byte[] iri = Terms.bytes(namespace);
            fullIri(iri, 0, iri.length);
            append(END);
        });
        if (!usable.declared().isEmpty()) append('\n');
        abbreviations = usable;
        flush();
    }

    /** Writes one line for each triple: N-Quads if the graph has a name, else N-Triples. */
    public void writeLines(ScannableGraph graph, @Nullable Node name) throws IOException {
        if (name != null) {
            append(' ');
            byte[] term = Terms.encode(name);
            term(term, term.length);
        }
        append(END);
        write(graph, take(0), false);
    }

    /** Writes one statement for each subject: a block of TriG if the graph has a name, else Turtle. */
    public void writeTurtle(ScannableGraph graph, @Nullable Node name) throws IOException {
        if (name != null) {
            byte[] term = Terms.encode(name);
            term(term, term.length);
            append(" {\n");
        }
        write(graph, END, true);
        if (name != null) {
            append("}\n");
            flush();
        }
    }

    private void write(ScannableGraph graph, byte[] end, boolean grouped) throws IOException {
        TermSource subjects = graph.dictionary().reader();
        TermSource others = graph.dictionary().reader();
        var predicates = new Int2ObjectOpenHashMap<byte[]>();
        byte[] subjectText = {};
        int subject = 0;
        int predicate = 0;
        for (ScannableGraph.Scan all = graph.scan(); all.next(); ) {
            boolean sameSubject = grouped && all.subject() == subject;
            boolean samePredicate = sameSubject && all.predicate() == predicate;
            if (subject != 0) append(samePredicate ? NEXT_OBJECT : sameSubject ? NEXT_PREDICATE : end);
            if (all.subject() != subject) subjectText = withSpace(subjects, all.subject());
            subject = all.subject();
            predicate = all.predicate();
            if (!predicates.containsKey(predicate)) predicates.put(predicate, withSpace(others, predicate));
            if (!sameSubject) append(subjectText);
            if (!samePredicate) append(predicates.get(predicate));
            int length = others.read(all.object());
            term(others.bytes(), length);
            if (size >= FLUSH_BYTES) flush();
        }
        if (subject != 0) append(end);
        flush();
    }

    private byte[] withSpace(TermSource terms, int id) {
        int start = size;
        int length = terms.read(id);
        term(terms.bytes(), length);
        append(' ');
        return take(start);
    }

    private byte[] take(int start) {
        byte[] taken = Arrays.copyOfRange(buffer, start, size);
        size = start;
        return taken;
    }

    private void term(byte[] term, int length) {
        switch (Terms.kind(term, 0, length)) {
            case IRI -> iri(term, 0, length);
            case BLANK_NODE -> label(term, length);
            case LITERAL -> literal(term, length);
            case TRIPLE_TERM -> {
                append("<<( ");
                for (byte[] part : TripleTerms.parts(Arrays.copyOf(term, length))) {
                    term(part, part.length);
                    append(' ');
                }
                append(")>>");
            }
        }
    }

    private void literal(byte[] term, int length) {
        int close = length - 1;
        while (term[close] != '"') close--;
        append('"');
        escape(term, 1, close, PLAIN_IN_LITERAL);
        boolean typed = close + 1 < length && term[close + 1] == '^';
        append(term, close, typed ? 3 : length - close);
        if (typed) iri(term, close + 4, length - 1);
    }

    private void iri(byte[] term, int from, int to) {
        Abbreviations.Prefix prefix = abbreviations.find(term, from, to);
        if (prefix == null) {
            fullIri(term, from, to);
        } else {
            append(prefix.name);
            append(term, from + prefix.namespaceBytes, to - from - prefix.namespaceBytes);
        }
    }

    private void fullIri(byte[] term, int from, int to) {
        append('<');
        escape(term, from, to, PLAIN_IN_IRI);
        append('>');
    }

    /** An HDT file from elsewhere may have any bytes in a label. Different labels stay different. */
    private void label(byte[] term, int length) {
        append("_:");
        if (length == 2) append("_");
        for (int at = 2; at < length; at++) {
            if (term[at] > 0 && Character.isLetterOrDigit(term[at])) {
                append((char) term[at]);
            } else {
                append("_" + HEX.toHexDigits(term[at]));
            }
        }
    }

    private void escape(byte[] term, int from, int to, boolean[] plain) {
        for (int at = from; at < to; ) {
            int start = at;
            while (at < to && plain[term[at] & 0xFF]) at++;
            append(term, start, at - start);
            if (at == to) return;
            int width = term[at] == (byte) 0xC0 ? 2 : term[at] == (byte) 0xED ? 3 : 1;
            char special = Terms.string(term, at, width).charAt(0);
            int letter = plain[' '] ? SHORT_ESCAPED.indexOf(special) : -1;
            if (letter >= 0) {
                append("\\" + "tnr\"\\".charAt(letter));
            } else if (width == 3 && !Character.isSurrogate(special)) {
                append(term, at, width);
            } else {
                append("\\u" + HEX.toHexDigits(special));
            }
            at += width;
        }
    }

    private void append(String ascii) {
        append(ascii.getBytes(US_ASCII));
    }

    private void append(byte[] bytes) {
        append(bytes, 0, bytes.length);
    }

    private void append(byte[] bytes, int offset, int length) {
        if (length > buffer.length - size) buffer = Arrays.copyOf(buffer, size + Math.max(size, length));
        System.arraycopy(bytes, offset, buffer, size, length);
        size += length;
    }

    private void append(char ascii) {
        if (size == buffer.length) buffer = Arrays.copyOf(buffer, 2 * size);
        buffer[size++] = (byte) ascii;
    }

    private void flush() throws IOException {
        out.write(buffer, 0, size);
        size = 0;
    }
}
