package dev.starlane.hdt.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.StarlaneException;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.Locale;
import java.util.Set;
import org.apache.jena.datatypes.RDFDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.TextDirection;
import org.apache.jena.graph.impl.LiteralLabelFactory;

/**
 * The one stored form of an RDF term, as in an HDT dictionary: a bare IRI, {@code _:label}, {@code "text"},
 * {@code "text"@lang}, {@code "text"@lang--rtl} or {@code "text"^^<iri>}, unescaped and in UTF-8. {@link TripleTerms}
 * has the form of a triple term.
 *
 * <p>Language tags are lower case and {@code xsd:string} is left out, so equal terms have equal bytes. HDT ends
 * strings with a zero byte, so U+0000 is written as the pair C0 80, which no valid UTF-8 contains. A lone surrogate
 * takes three bytes, like its neighbours, instead of turning into a question mark.
 */
public final class Terms {
    private static final String XSD_STRING = "http://www.w3.org/2001/XMLSchema#string";

    /** What a term is. Its first bytes tell, so all kinds but IRIs lie together in a sorted dictionary. */
    public enum Kind {
        IRI,
        BLANK_NODE,
        LITERAL,
        TRIPLE_TERM
    }

    private Terms() {}

    public static Kind kind(byte[] bytes, int offset, int length) {
        if (isLiteral(bytes, offset, length)) return Kind.LITERAL;
        if (isBlank(bytes, offset, length)) return Kind.BLANK_NODE;
        return TripleTerms.starts(bytes, offset, length) ? Kind.TRIPLE_TERM : Kind.IRI;
    }

    public static Kind kind(byte[] term) {
        return kind(term, 0, term.length);
    }

    public static byte[] encode(Node node) {
        return node.isTripleTerm() ? TripleTerms.encode(node, TripleTerms.MAX_DEPTH) : bytes(text(node));
    }

    public static Node decode(byte[] term) {
        return decode(term, 0, term.length);
    }

    public static Node decode(byte[] bytes, int offset, int length) {
        return node(string(bytes, offset, length));
    }

    /** The stored form as a string. */
    public static String text(Node node) {
        if (node.isURI()) {
            String iri = node.getURI();
            if (iri.startsWith("\"") || iri.startsWith("_:") || iri.startsWith(TripleTerms.START)) {
                throw Failures.badInput("<" + iri + "> is not an IRI");
            }
            return iri;
        }
        if (node.isBlank()) return "_:" + node.getBlankNodeLabel();
        if (node.isTripleTerm()) {
            byte[] term = encode(node);
            return string(term, 0, term.length);
        }
        if (!node.isLiteral()) throw Failures.badInput(node + " is not an RDF term");
        String quoted = '"' + node.getLiteralLexicalForm() + '"';
        String language = node.getLiteralLanguage();
        if (!language.isEmpty()) {
            TextDirection direction = node.getLiteralBaseDirection();
            return quoted
                    + '@'
                    + language.toLowerCase(Locale.ROOT)
                    + (direction == null ? "" : "--" + direction.direction());
        }
        String datatype = node.getLiteralDatatypeURI();
        if (datatype.indexOf('"') >= 0) throw Failures.badInput("<" + datatype + "> is not an IRI");
        return datatype.equals(XSD_STRING) ? quoted : quoted + "^^<" + datatype + '>';
    }

    /** Reads the stored form, and the looser ones of other tools: any tag case, a datatype without brackets. */
    public static Node node(String text) {
        if (text.startsWith("_:")) return NodeFactory.createBlankNode(text.substring(2));
        if (text.startsWith(TripleTerms.START)) return TripleTerms.decode(bytes(text), TripleTerms.MAX_DEPTH);
        if (!text.startsWith("\"")) return NodeFactory.createURI(text);
        int close = text.lastIndexOf('"');
        if (close == 0) throw Failures.badInput("The literal " + text + " has no closing quote");
        String lexical = text.substring(1, close);
        if (close == text.length() - 1) return NodeFactory.createLiteralString(lexical);
        if (text.charAt(close + 1) == '@' && close + 2 < text.length()) {
            return tagged(lexical, text.substring(close + 2));
        }
        if (!text.startsWith("^^", close + 1) || close + 3 == text.length()) {
            throw Failures.badInput("The literal " + text + " must end in a quote, a language tag or a datatype");
        }
        boolean bracketed = text.charAt(close + 3) == '<' && text.endsWith(">");
        String datatype = bracketed ? text.substring(close + 4, text.length() - 1) : text.substring(close + 3);
        return literal(lexical, datatype);
    }

    /**
     * A typed literal with any text. Jena works out a value at once, and fails on some valid ones, such as a time with
     * a long fraction. Such a literal gets its own text for a value.
     */
    // Jena has no other way to make a node without parsing its value.
    @SuppressWarnings("deprecation")
    public static Node literal(String lexical, String datatype) {
        RDFDatatype type = NodeFactory.getType(datatype);
        try {
            return NodeFactory.createLiteralDT(lexical, type);
        } catch (RuntimeException beyondJena) {
            return NodeFactory.createLiteral(LiteralLabelFactory.createIncludingValue(lexical, lexical, type));
        }
    }

    /** A string with a language tag, which may be flawed but must leave the stored form readable. */
    public static Node tagged(String lexical, String tag) {
        try {
            if (tag.indexOf('"') < 0) return NodeFactory.createLiteralLang(lexical, tag);
        } catch (RuntimeException e) {
            throw notATag(tag);
        }
        throw notATag(tag);
    }

    private static StarlaneException notATag(String tag) {
        return Failures.badInput("@" + tag + " is not a language tag");
    }

    public static boolean isLiteral(byte[] bytes, int offset, int length) {
        return length > 0 && bytes[offset] == '"';
    }

    public static boolean isBlank(byte[] bytes, int offset, int length) {
        return length >= 2 && bytes[offset] == '_' && bytes[offset + 1] == ':';
    }

    /**
     * Whether a term is exactly as {@link #encode} would write it.
     *
     * @param knownEndings the language tags and datatypes that have passed, which this adds to
     */
    public static boolean isCanonical(byte[] term, Set<String> knownEndings) {
        if (!isWellEncoded(term)) return false;
        if (kind(term) == Kind.TRIPLE_TERM) return isCanonicalTripleTerm(term);
        if (!isLiteral(term, 0, term.length)) return true;
        int close = term.length - 1;
        while (term[close] != '"') close--;
        if (close == 0) return false;
        if (close == term.length - 1) return true;
        String empty = '"' + string(term, close, term.length - close);
        try {
            return !knownEndings.add(empty) || text(node(empty)).equals(empty);
        } catch (StarlaneException e) {
            return false;
        }
    }

    private static boolean isCanonicalTripleTerm(byte[] term) {
        try {
            return Arrays.equals(encode(decode(term)), term);
        } catch (StarlaneException e) {
            return false;
        }
    }

    private static boolean isWellEncoded(byte[] term) {
        int bits = 0;
        for (byte part : term) bits |= part;
        return bits >= 0 || Arrays.equals(term, bytes(string(term, 0, term.length)));
    }

    /** Encodes text as described in the class comment. */
    public static byte[] bytes(String text) {
        boolean plain = true;
        for (int i = 0; i < text.length() && plain; i++) {
            plain = text.charAt(i) != 0 && !Character.isSurrogate(text.charAt(i));
        }
        if (plain) return text.getBytes(UTF_8);
        var out = new ByteArrayOutputStream(text.length() + 8);
        text.codePoints().forEach(point -> {
            if (point == 0) {
                out.write(0xC0);
                out.write(0x80);
            } else if (point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE) {
                out.write(0xED);
                out.write(0x80 | ((point >> 6) & 0x3F));
                out.write(0x80 | (point & 0x3F));
            } else {
                out.writeBytes(Character.toString(point).getBytes(UTF_8));
            }
        });
        return out.toByteArray();
    }

    /** The inverse of {@link #bytes}. */
    public static String string(byte[] bytes, int offset, int length) {
        String plain = new String(bytes, offset, length, UTF_8);
        if (plain.indexOf('\uFFFD') < 0) return plain;
        var text = new StringBuilder(length);
        int start = offset;
        int end = offset + length;
        for (int at = offset; at < end - 1; at++) {
            boolean zero = bytes[at] == (byte) 0xC0 && bytes[at + 1] == (byte) 0x80;
            boolean surrogate = bytes[at] == (byte) 0xED && (bytes[at + 1] & 0xE0) == 0xA0 && at + 2 < end;
            if (at >= start && (zero || surrogate)) {
                text.append(new String(bytes, start, at - start, UTF_8));
                text.append(zero ? '\0' : (char) (0xD000 | ((bytes[at + 1] & 0x3F) << 6) | (bytes[at + 2] & 0x3F)));
                start = at + (zero ? 2 : 3);
            }
        }
        return text.append(new String(bytes, start, end - start, UTF_8)).toString();
    }
}
