package dev.starlane.client.internal.hydra;

import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.vocabulary.RDF;
import org.apache.jena.vocabulary.VOID;

/** The terms in which fragments describe themselves. */
final class Vocabulary {
    private static final String HYDRA = "http://www.w3.org/ns/hydra/core#";
    private static final String VOID = "http://rdfs.org/ns/void#";
    private static final String SD = "http://www.w3.org/ns/sparql-service-description#";

    static final Node SEARCH = NodeFactory.createURI(HYDRA + "search");
    static final Node TEMPLATE = NodeFactory.createURI(HYDRA + "template");
    static final Node MAPPING = NodeFactory.createURI(HYDRA + "mapping");
    static final Node VARIABLE = NodeFactory.createURI(HYDRA + "variable");
    static final Node PROPERTY = NodeFactory.createURI(HYDRA + "property");
    static final Node MEMBER = NodeFactory.createURI(HYDRA + "member");
    static final Node NEXT = NodeFactory.createURI(HYDRA + "next");
    static final Node NEXT_PAGE = NodeFactory.createURI(HYDRA + "nextPage");
    static final Node TOTAL_ITEMS = NodeFactory.createURI(HYDRA + "totalItems");
    static final Node TRIPLES = NodeFactory.createURI(VOID + "triples");
    static final Node SUBSET = NodeFactory.createURI(VOID + "subset");
    static final Node GRAPH = NodeFactory.createURI(SD + "graph");
    static final Node DEFAULT_GRAPH = NodeFactory.createURI(SD + "defaultGraph");

    private Vocabulary() {}

    /** Whether a statement is made in one of these vocabularies. */
    static boolean isUsedBy(Quad statement) {
        Node term = statement.getPredicate().equals(RDF.Nodes.type) ? statement.getObject() : statement.getPredicate();
        return term.isURI() && Stream.of(HYDRA, VOID, SD).anyMatch(term.getURI()::startsWith);
    }
}
