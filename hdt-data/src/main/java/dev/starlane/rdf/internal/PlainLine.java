package dev.starlane.rdf.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.hdt.internal.TermTable;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.Words;
import java.util.Arrays;
import java.util.HexFormat;

/**
 * Reads the usual kind of N-Triples or N-Quads line straight from its bytes, several times faster than a parser that
 * makes strings and nodes. It accepts less than the grammar and explains nothing: a line it declines goes to Jena.
 */
final class PlainLine {
    private static final int DECLINED = -1;
    private static final String LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    private static final String DIGITS = "0123456789";
    private static final boolean[] LETTER = table(LETTERS, false);
    private static final boolean[] ALPHANUMERIC = table(LETTERS + DIGITS, false);
    private static final boolean[] SCHEME = table(LETTERS + DIGITS + "+-.", false);
    private static final boolean[] LABEL = table(LETTERS + DIGITS + "_-", false);
    private static final boolean[] DIGIT = table(DIGITS, false);
    private static final boolean[] HOST = table(LETTERS + DIGITS + "-._~", true);
    private static final boolean[] AFTER_HOST = table("/?#>", false);
    private static final boolean[] IRI = table(LETTERS + DIGITS + "-._~:/?@!$&'()*+,;=", true);
    private static final boolean[] BLANK = table(" \t", false);
    private static final byte[] XSD_STRING = "<http://www.w3.org/2001/XMLSchema#string>".getBytes(US_ASCII);
    /** Some datatypes here go only with a language tag. */
    private static final byte[] RDF_NAMESPACE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#".getBytes(US_ASCII);
    /** Some graph names here are Jena's words for the default graph. */
    private static final byte[] JENA_NAMESPACE = "<urn:x-arq:".getBytes(US_ASCII);

    private final DatasetBuffer dataset;
    private final RecentIris recent;
    private final TermMaker terms;
    private final boolean quads;
    private final long maxLiteralBytes;
    private byte[] literal = new byte[256];
    private byte[] line = literal;
    private int at;
    private int end;

    PlainLine(DatasetBuffer dataset, TermMaker terms, boolean quads, long maxLiteralBytes) {
        this.dataset = dataset;
        this.recent = new RecentIris(dataset);
        this.terms = terms;
        this.quads = quads;
        this.maxLiteralBytes = maxLiteralBytes;
    }

    private static boolean[] table(String members, boolean beyondAscii) {
        boolean[] table = new boolean[256];
        Arrays.fill(table, 128, 256, beyondAscii);
        // The control characters beyond ASCII start with this byte.
        table[0xC2] = false;
        members.chars().forEach(member -> table[member] = true);
        return table;
    }

    /** Readies the lookups of the IRIs that some lines end in, which are far apart in memory. It changes nothing. */
    void prefetch(byte[] bytes, int from, int[] lineEnds, int lines) {
        int[] hashes = new int[lines];
        int count = 0;
        for (int i = 0, start = from; i < lines; start = lineEnds[i++]) {
            int close = lineEnds[i] - "> .".length();
            if (close <= start || bytes[close] != '>') continue;
            int open = close;
            while (open > start && bytes[open] != '<') open--;
            hashes[count++] = TermTable.hash(bytes, open + 1, close - open - 1);
        }
        dataset.prefetch(hashes, count);
    }

    /** Adds the statement on a line, or returns false. The line must be valid UTF-8, with a line break at its end. */
    boolean add(byte[] bytes, int from, int to) {
        line = bytes;
        at = from;
        end = to;
        skip(BLANK);
        if (at == end || line[at] == '#') return true;
        int subject = recurringNode();
        if (subject == DECLINED || line[at] != '<') return false;
        int predicate = recurringNode();
        if (predicate == DECLINED) return false;
        int object = line[at] == '"' ? literal() : node();
        if (object == DECLINED) return false;
        int graph = DatasetBuffer.DEFAULT_GRAPH;
        if (quads && line[at] != '.') graph = startsWith(JENA_NAMESPACE) ? DECLINED : recurringNode();
        if (graph == DECLINED || line[at++] != '.') return false;
        skip(BLANK);
        if (at != end && line[at] != '#') return false;
        dataset.add(graph, subject, predicate, object);
        return true;
    }

    private int recurringNode() {
        if (line[at] != '<') return node();
        int from = at + 1;
        int to = Words.find(line, from, end, '>', '>');
        int id = to == end ? 0 : recent.find(line, from, to);
        if (id != 0) {
            at = to + 1;
            skip(BLANK);
            return id;
        }
        id = node();
        if (id != DECLINED) recent.remember(line, from, to, id);
        return id;
    }

    private int node() {
        int start = at;
        int id;
        if (line[at] == '<') {
            if (!skipIri()) return DECLINED;
            id = dataset.term(line, start + 1, at - start - 2);
        } else {
            if (line[at] != '_' || line[at + 1] != ':' || line[at + 2] == '-') return DECLINED;
            at += 2;
            if (skip(LABEL) == 0 || !BLANK[line[at] & 0xFF]) return DECLINED;
            id = dataset.term(line, start, at - start);
        }
        skip(BLANK);
        return id;
    }

    private boolean skipIri() {
        int start = ++at;
        if (!LETTER[line[at] & 0xFF]) return false;
        // The IRIs of the Web need a host.
        boolean web = skip(SCHEME) >= 4 && line[start] == 'h' && line[start + 1] == 't';
        if (line[at] != ':') return false;
        if (line[++at] == '/' && line[at + 1] == '/') {
            at += 2;
            if (skip(HOST) == 0 && web) return false;
            if (line[at] == ':') {
                at++;
                skip(DIGIT);
            }
            if (!AFTER_HOST[line[at] & 0xFF]) return false;
        } else if (web) {
            return false;
        }
        if (!skipIriPart()) return false;
        if (line[at] == '#') {
            at++;
            if (!skipIriPart()) return false;
        }
        return line[at++] == '>';
    }

    private boolean skipIriPart() {
        for (skip(IRI); line[at] == '%'; skip(IRI)) {
            if (hex(at + 1, 2) == DECLINED) return false;
            at += 3;
        }
        return true;
    }

    private int literal() {
        // No escape or suffix is longer in the stored form than on the line.
        if (literal.length < end - at) literal = new byte[end - at];
        int length = lexicalForm();
        if (length == DECLINED || length - 2 > maxLiteralBytes) return DECLINED;
        int suffix = at;
        boolean typed = line[at] == '^';
        if (line[at] == '@') {
            if (!skipLanguageTag()) return DECLINED;
            for (int i = suffix; i < at; i++) literal[length++] = (byte) Character.toLowerCase(line[i]);
        } else if (typed) {
            if (line[at + 1] != '^' || line[at + 2] != '<') return DECLINED;
            at += 2;
            typed = !startsWith(XSD_STRING);
            if (startsWith(RDF_NAMESPACE) || !skipIri()) return DECLINED;
            if (typed) {
                System.arraycopy(line, suffix, literal, length, at - suffix);
                length += at - suffix;
            }
        }
        skip(BLANK);
        int known = dataset.termCount();
        int id = dataset.term(literal, 0, length);
        if (typed && id > known) terms.checkValue(Terms.decode(literal, 0, length));
        return id;
    }

    /** Copies the quoted text without its escapes, and returns its length with the quotes. */
    private int lexicalForm() {
        int length = 0;
        literal[length++] = line[at++];
        while (at < end) {
            byte next = line[at++];
            if (next == '\\') {
                int point = escape();
                if (point < 1) return DECLINED;
                for (byte part : Character.toString(point).getBytes(UTF_8)) literal[length++] = part;
            } else if (next == 0) {
                return DECLINED;
            } else {
                literal[length++] = next;
                if (next == '"') return length;
            }
        }
        return DECLINED;
    }

    private int escape() {
        int letter = line[at++];
        int simple = "tbnrf\"'\\".indexOf(letter);
        if (simple >= 0) return "\t\b\n\r\f\"'\\".charAt(simple);
        if (letter != 'u') return DECLINED;
        int point = hex(at, 4);
        at += 4;
        return Character.isSurrogate((char) point) ? DECLINED : point;
    }

    private int hex(int from, int digits) {
        int value = 0;
        for (int i = from; i < from + digits; i++) {
            if (!HexFormat.isHexDigit(line[i])) return DECLINED;
            value = (value << 4) | HexFormat.fromHexDigit(line[i]);
        }
        return value;
    }

    private boolean skipLanguageTag() {
        boolean[] allowed = LETTER;
        do {
            at++;
            int length = skip(allowed);
            if (length < 2 || length > 8) return false;
            allowed = ALPHANUMERIC;
        } while (line[at] == '-');
        return true;
    }

    /** No table holds a line break, so this stops at the end of the line. */
    private int skip(boolean[] table) {
        byte[] bytes = line;
        int start = at;
        int next = start;
        while (table[bytes[next] & 0xFF]) next++;
        at = next;
        return next - start;
    }

    private boolean startsWith(byte[] prefix) {
        return Arrays.equals(line, at, Math.min(end, at + prefix.length), prefix, 0, prefix.length);
    }
}
