package dev.starlane.server.internal.fragments;

import dev.starlane.server.internal.Parameters;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.jspecify.annotations.Nullable;

/**
 * What a request selects, in stored terms. A position that the request leaves open is a variable named after it.
 *
 * @param patterns one triple pattern, or a star
 * @param graph {@link #DEFAULT_GRAPH}, a graph's name, or a variable for all graphs
 * @param onlyNamed whether a variable stands for the named graphs alone
 * @param inTripleTerms whether the table of triple terms takes the place of the default graph
 * @param bindings null if the request has none
 */
public record Selector(
        Kind kind,
        List<Triple> patterns,
        Node graph,
        boolean onlyNamed,
        boolean inTripleTerms,
        @Nullable Bindings bindings) {
    /** Stands for the default graph in requests; the same IRI as in Server.js. */
    public static final Node DEFAULT_GRAPH = NodeFactory.createURI("urn:ldf:defaultGraph");

    /** The interface that a request uses. */
    public enum Kind {
        TPF,
        BRTPF,
        SPF;

        static Kind of(Parameters parameters) {
            if (parameters.get("star") != null || parameters.get("triples") != null) return SPF;
            return parameters.get("values") == null ? TPF : BRTPF;
        }
    }

    /**
     * Rows of values, of which a match must agree with at least one.
     *
     * @param columns for each column, the variable or constant of the pattern that it restricts
     * @param rows with {@link Node#ANY} for UNDEF
     */
    public record Bindings(List<Node> columns, List<Node[]> rows) {}

    /** Whether it is one pattern without bindings or a repeated variable, whose pages have numbers. */
    public boolean isRange() {
        if (kind != Kind.TPF) return false;
        Triple pattern = patterns.get(0);
        Set<Node> seen = new HashSet<>();
        for (Node node : List.of(pattern.getSubject(), pattern.getPredicate(), pattern.getObject(), graph)) {
            if (node.isVariable() && !seen.add(node)) return false;
        }
        return true;
    }

    /** Whether the matching starts from given terms, and so is likely to be cheap. */
    boolean isAnchored() {
        return bindings != null || patterns.get(0).getSubject().isConcrete();
    }

    /** Whether it can match nothing because it reads only the default graph, and all the data is in named graphs. */
    public boolean missesNamedGraphs(Store store) {
        return graph.equals(DEFAULT_GRAPH) && !inTripleTerms && store.tripleCount(0) == 0 && store.graphCount() > 1;
    }

    /** The tables to look in. That of the quads comes last. */
    List<StoredGraph> tablesOf(Store store) {
        if (inTripleTerms) return store.tripleTerms().stream().toList();
        if (graph.isVariable()) return onlyNamed ? store.tablesOfNamedGraphs() : allTablesOf(store);
        int number = graph.equals(DEFAULT_GRAPH) ? 0 : store.indexOf(graph);
        return number < 0 ? List.of() : List.of(store.tableOf(number));
    }

    /** The tables of a request for all graphs. */
    public static List<StoredGraph> allTablesOf(Store store) {
        return Stream.concat(Stream.of(store.defaultGraph()), store.tablesOfNamedGraphs().stream())
                .toList();
    }
}
