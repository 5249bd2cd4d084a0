package dev.starlane.server.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.server.internal.fragments.PublicTerms;
import java.util.List;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;

/** Makes the links that follow a term to the triples that have it. */
record TermLinks(Frame frame, PublicTerms terms) {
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

    /** Links a term to the fragment that has it in one position, and that has the {@code other} parameters. */
    Term link(Node node, String position, String... other) {
        String text = typed(node);
        boolean fits = text.getBytes(UTF_8).length <= MAX_LINKED_BYTES
                && UTF_8.newEncoder().canEncode(text);
        String[] parameters =
                Stream.concat(Stream.of(position, text), Stream.of(other)).toArray(String[]::new);
        String href = fits ? frame.fragment(parameters) : null;
        if (!node.isTripleTerm()) return Term.of(node, href);
        Triple triple = node.getTriple();
        return Term.triple(
                List.of(
                        link(triple.getSubject(), "subject"),
                        link(triple.getPredicate(), "predicate"),
                        link(triple.getObject(), "object")),
                href);
    }

    /** Links an object to what its graph says about it or, if that is nothing, to all that point at it. */
    Term object(Node node, IndexedGraph graph) {
        int id = node.isLiteral() ? 0 : graph.dictionary().reader().locate(node);
        return link(node, id > 0 && id <= graph.dictionary().subjectCount() ? "subject" : "object");
    }
}
