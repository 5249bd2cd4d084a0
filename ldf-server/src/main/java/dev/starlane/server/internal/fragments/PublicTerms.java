package dev.starlane.server.internal.fragments;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.server.internal.Dataset;
import dev.starlane.server.internal.Parameters;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import org.apache.jena.datatypes.BaseDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;

/**
 * Translates between stored terms and those on pages, both in the form of {@link Terms}. A blank node becomes a skolem
 * IRI. An IRI that strict parsers refuse even when escaped gets an alias, unless the client asks for exact IRIs.
 */
public final class PublicTerms {
    private static final String ALIAS = "urn:starlane:iri:";
    private static final HexFormat HEX = HexFormat.of().withUpperCase();

    private final String skolem;
    private final boolean exact;

    PublicTerms(String root, Dataset dataset, boolean exact) {
        this.skolem = root + ".well-known/genid/" + dataset.pathSegment() + "/";
        this.exact = exact;
    }

    /** The term as a page shows it, which is mostly the same array. */
    public byte[] published(byte[] term) {
        if (Terms.isBlank(term, 0, term.length)) return (skolem + encoded(term, 2, term.length)).getBytes(UTF_8);
        if (exact) return term;
        if (!Terms.isLiteral(term, 0, term.length)) {
            return isSound(term, 0, term.length) ? term : (ALIAS + encoded(term, 0, term.length)).getBytes(UTF_8);
        }
        int end = term.length - 1;
        if (term[end] != '>') return term;
        int start = PageBuffer.closingQuote(term) + 4;
        if (isSound(term, start, end)) return term;
        return Terms.bytes(Terms.string(term, 0, start) + ALIAS + encoded(term, start, end) + ">");
    }

    /** The stored term that a client means. */
    Node stored(Node term) {
        if (term.isURI() && term.getURI().startsWith(skolem)) {
            return NodeFactory.createBlankNode(decoded(term.getURI().substring(skolem.length())));
        }
        if (term.isURI()) return NodeFactory.createURI(unaliased(term.getURI()));
        if (term.isLiteral() && term.getLiteralDatatypeURI().startsWith(ALIAS)) {
            return NodeFactory.createLiteralDT(
                    term.getLiteralLexicalForm(), new BaseDatatype(unaliased(term.getLiteralDatatypeURI())));
        }
        return term;
    }

    private static String unaliased(String iri) {
        return iri.startsWith(ALIAS) ? decoded(iri.substring(ALIAS.length())) : iri;
    }

    /** Whether an IRI has a scheme, and no character that Turtle forbids. */
    private static boolean isSound(byte[] iri, int from, int to) {
        int at = from;
        while (at < to && (isLetter(iri[at]) || (at > from && "0123456789+-.".indexOf(iri[at]) >= 0))) at++;
        return at > from && at < to && iri[at] == ':' && PageBuffer.fitsIri(iri, at, to);
    }

    private static boolean isLetter(byte value) {
        return (value | 0x20) >= 'a' && (value | 0x20) <= 'z';
    }

    private static String encoded(byte[] bytes, int from, int to) {
        var text = new StringBuilder();
        for (int at = from; at < to; at++) {
            if (isLetter(bytes[at]) || "0123456789-_".indexOf(bytes[at]) >= 0) {
                text.append((char) bytes[at]);
            } else {
                text.append('%').append(HEX.toHexDigits(bytes[at]));
            }
        }
        return text.toString();
    }

    private static String decoded(String text) {
        try {
            byte[] bytes = URLDecoder.decode(text, StandardCharsets.ISO_8859_1).getBytes(StandardCharsets.ISO_8859_1);
            return Terms.string(bytes, 0, bytes.length);
        } catch (IllegalArgumentException e) {
            throw Failures.badInput("The IRI that ends in " + Parameters.quote(text) + " has a bad percent escape");
        }
    }
}
