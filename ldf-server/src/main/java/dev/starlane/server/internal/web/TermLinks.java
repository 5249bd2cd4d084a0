package dev.starlane.server.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.starlane.hdt.internal.Terms;
import dev.starlane.server.internal.fragments.PublicTerms;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.jspecify.annotations.Nullable;

/** Puts terms on a page with their labels, and links them to their own pages or to the triples that have them. */
record TermLinks(Frame frame, PublicTerms terms, Labels labels) {
    /** With no user name before the host, and nothing that a browser would drop or read as a slash. */
    private static final Pattern WEB_ADDRESS =
            Pattern.compile("(?i)https?://[^/?#@\\\\\\s\\p{C}]++([/?#][^\\\\\\p{C}]*+)?");
    /** Proxies refuse URLs that are much longer, once encoded. */
    private static final int MAX_LINKED_BYTES = 2000;

    /** A term as it is typed into a form. */
    String typed(Node node) {
        if (node.isVariable()) return node.getName().startsWith(" ") ? "?" : "?" + node.getName();
        if (node.isTripleTerm()) {
            Triple triple = node.getTriple();
            return "<<( " + typed(triple.getSubject()) + " " + typed(triple.getPredicate()) + " "
                    + typed(triple.getObject()) + " )>>";
        }
        byte[] published = terms.published(Terms.encode(node));
        String text = Terms.string(published, 0, published.length);
        return text.startsWith("?") || text.startsWith("<") ? "<" + text + ">" : text;
    }

    private static boolean fitsUrl(String text) {
        return text.getBytes(UTF_8).length <= MAX_LINKED_BYTES
                && UTF_8.newEncoder().canEncode(text);
    }

    /** The URL of the fragment that has a term in one position, and the {@code other} parameters; null if it is too long. */
    @Nullable
    String fragment(Node node, String position, String... other) {
        String[] parameters = Stream.concat(Stream.of(position, typed(node)), Stream.of(other))
                .toArray(String[]::new);
        return Stream.of(parameters).allMatch(TermLinks::fitsUrl) ? frame.fragment(parameters) : null;
    }

    /** Links a term to its {@link #fragment}. */
    Term link(Node node, String position, String... other) {
        return labelled(node, fragment(node, position, other));
    }

    /** Links an IRI or a blank node to its page, and any other term to the triples that have it. */
    Term resource(Node node) {
        if (!node.isURI() && !node.isBlank()) return link(node, "object");
        String text = typed(node);
        return labelled(node, fitsUrl(text) ? frame.resource(text) : null);
    }

    /** Links a predicate to its page or, if the dataset does not describe it, to its triples. */
    Term predicate(Node node) {
        return labels.lookup().isSubject(node) ? resource(node) : link(node, "predicate");
    }

    private Term labelled(Node node, @Nullable String href) {
        Term term = unlabelled(node, href);
        return node.isURI() || node.isBlank()
                ? labels.of(node).map(term::labelled).orElse(term)
                : term;
    }

    Term unlabelled(Node node, @Nullable String href) {
        if (!node.isTripleTerm()) {
            return Term.of(node, href, requireNonNull(frame.dataset()).prefixes());
        }
        Triple triple = node.getTriple();
        return Term.triple(
                List.of(resource(triple.getSubject()), resource(triple.getPredicate()), resource(triple.getObject())),
                href);
    }

    /** The http or https address that an IRI or an {@code xsd:anyURI} is; null for any other term. */
    static @Nullable String outside(Node node) {
        String text = node.isURI() ? node.getURI() : "";
        if (node.isLiteral() && node.getLiteralDatatypeURI().equals(XSDDatatype.XSDanyURI.getURI())) {
            text = node.getLiteralLexicalForm();
        }
        return WEB_ADDRESS.matcher(text).matches() ? text : null;
    }
}
