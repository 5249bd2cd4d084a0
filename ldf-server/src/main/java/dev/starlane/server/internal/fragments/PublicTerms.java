package dev.starlane.server.internal.fragments;

import static dev.starlane.protocol.internal.FragmentIris.ALIAS;
import static dev.starlane.protocol.internal.FragmentIris.NOT_BLANK;
import static dev.starlane.protocol.internal.FragmentIris.encoded;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import dev.starlane.protocol.internal.FragmentIris;
import dev.starlane.server.internal.Dataset;
import dev.starlane.server.internal.Parameters;
import java.util.Arrays;
import org.apache.commons.lang3.StringUtils;
import org.apache.jena.datatypes.BaseDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.jspecify.annotations.Nullable;

/**
 * Translates between stored terms and those on pages, both in the form of {@link Terms}. A blank node becomes a skolem
 * IRI. An IRI that strict parsers refuse even when escaped gets an alias, unless the client asks for exact IRIs.
 * The same goes for the terms inside a triple term.
 */
public final class PublicTerms {
    private static final String SKOLEM_PATH = "/.well-known/genid/";
    private static final byte[] ALIAS_BYTES = ALIAS.getBytes(UTF_8);

    private final String skolem;
    private final byte[] skolemBytes;
    private final boolean exact;

    public PublicTerms(String root, Dataset dataset, boolean exact) {
        this.skolem = root + SKOLEM_PATH.substring(1) + dataset.pathSegment() + "/";
        this.skolemBytes = skolem.getBytes(UTF_8);
        this.exact = exact;
    }

    /** The name of the dataset whose skolem IRI has this decoded path; null for any other path. */
    public static @Nullable String datasetOfSkolemPath(String path) {
        return path.startsWith(SKOLEM_PATH)
                ? StringUtils.substringBefore(path.substring(SKOLEM_PATH.length()), '/')
                : null;
    }

    /** The term as a page shows it, which is mostly the same array. */
    public byte[] published(byte[] term) {
        if (Terms.kind(term) == Terms.Kind.TRIPLE_TERM) return TripleTerms.mapLeaves(term, this::published);
        if (Terms.isBlank(term, 0, term.length)) return (skolem + encoded(term, 2, term.length)).getBytes(UTF_8);
        if (startsWith(term, 0, term.length, skolemBytes)) {
            return (skolem + NOT_BLANK + encoded(term, 0, term.length)).getBytes(UTF_8);
        }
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
    public Node stored(Node term) {
        if (term.isTripleTerm()) return TripleTerms.mapLeaves(term, this::stored);
        if (term.isURI() && term.getURI().startsWith(skolem)) {
            String rest = term.getURI().substring(skolem.length());
            return rest.startsWith(NOT_BLANK)
                    ? NodeFactory.createURI(decoded(rest.substring(1)))
                    : NodeFactory.createBlankNode(decoded(rest));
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

    /** Whether an IRI has a scheme and no character that Turtle forbids, and would not pass for an alias. */
    private static boolean isSound(byte[] iri, int from, int to) {
        if (startsWith(iri, from, to, ALIAS_BYTES)) return false;
        int at = from;
        while (at < to && (isLetter(iri[at]) || (at > from && "0123456789+-.".indexOf(iri[at]) >= 0))) at++;
        return at > from && at < to && iri[at] == ':' && PageBuffer.fitsIri(iri, at, to);
    }

    private static boolean isLetter(byte value) {
        return (value | 0x20) >= 'a' && (value | 0x20) <= 'z';
    }

    private static boolean startsWith(byte[] iri, int from, int to, byte[] prefix) {
        return to - from >= prefix.length && Arrays.equals(iri, from, from + prefix.length, prefix, 0, prefix.length);
    }

    private static String decoded(String text) {
        return FragmentIris.decoded(text)
                .orElseThrow(() -> Failures.badInput(
                        "The IRI that ends in " + Parameters.quote(text) + " has a bad percent escape"));
    }
}
