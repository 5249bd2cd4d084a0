package dev.starlane.update.internal;

import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.hdt.internal.Terms;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Quad;

/** Checks Jena's quads, and hands them on in the stored form. */
final class Quads {
    private Quads() {}

    /** Whether each term is of a kind that RDF allows in its place. */
    static boolean isRdf(Quad quad) {
        return isResource(quad.getGraph()) && isRdf(quad.asTriple());
    }

    private static boolean isRdf(Triple triple) {
        Node object = triple.getObject();
        return isResource(triple.getSubject())
                && triple.getPredicate().isURI()
                && (object.isTripleTerm() ? isRdf(object.getTriple()) : isResource(object) || object.isLiteral());
    }

    private static boolean isResource(Node term) {
        return term.isURI() || term.isBlank();
    }

    static void send(Quad quad, DatasetBuffer.StatementReceiver receiver) {
        receiver.accept(
                quad.isDefaultGraph() ? null : Terms.encode(quad.getGraph()),
                Terms.encode(quad.getSubject()),
                Terms.encode(quad.getPredicate()),
                Terms.encode(quad.getObject()));
    }
}
