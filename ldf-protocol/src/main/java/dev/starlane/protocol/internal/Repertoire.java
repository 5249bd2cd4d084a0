package dev.starlane.protocol.internal;

import java.util.function.Function;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.engine.binding.Binding;

/**
 * The characters that a result format can hold. A term may have others, which Jena's writers would turn into a question
 * mark or into a document that is not well formed.
 */
public final class Repertoire {
    private final boolean xml;
    private final Function<String, RuntimeException> refusal;

    private Repertoire(boolean xml, Function<String, RuntimeException> refusal) {
        this.xml = xml;
        this.refusal = refusal;
    }

    /** XML 1.0, which has no escape for most control characters. {@code refusal} makes the failure from its message. */
    public static Repertoire ofXml(Function<String, RuntimeException> refusal) {
        return new Repertoire(true, refusal);
    }

    /** All but half of a surrogate pair, which UTF-8 cannot encode. */
    public static Repertoire ofUtf8(Function<String, RuntimeException> refusal) {
        return new Repertoire(false, refusal);
    }

    public Binding checked(Binding row) {
        row.forEach((variable, term) -> check(term));
        return row;
    }

    public Triple checked(Triple triple) {
        check(triple.getSubject());
        check(triple.getPredicate());
        check(triple.getObject());
        return triple;
    }

    /** A blank node is written under another label. */
    private void check(Node term) {
        if (term.isTripleTerm()) checked(term.getTriple());
        if (term.isURI()) check(term.getURI());
        if (term.isLiteral()) {
            check(term.getLiteralLexicalForm());
            check(term.getLiteralDatatypeURI());
        }
    }

    private void check(String text) {
        for (int at = 0; at < text.length(); ) {
            int point = text.codePointAt(at);
            if (isSurrogate(point)
                    || (xml && (point < ' ' ? "\t\n\r".indexOf(point) < 0 : point == 0xFFFE || point == 0xFFFF))) {
                throw refusal.apply(
                        "The answer has the character U+%04X, which %s cannot hold; ask for another format, such as TSV"
                                .formatted(point, xml ? "XML" : "UTF-8"));
            }
            at += Character.charCount(point);
        }
    }

    static boolean isSurrogate(int point) {
        return point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE;
    }
}
