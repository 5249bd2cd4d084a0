package dev.starlane.engine.internal;

import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.source.QuadJoins;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.jena.graph.Node;

/** An RDF dataset as one query sees it. */
public interface DatasetSource {
    GraphSource defaultGraph();

    /**
     * All named graphs at once. Each pattern that this source is given has a term or a variable for its graph, in {@link
     * Match#quads()}; a subplan without any asks about the union of the named graphs. A source that can answer just one
     * quad pattern at a time gets the rest from {@link QuadJoins}.
     *
     * @return empty if the graphs must be asked one by one. Otherwise no named graph is empty.
     */
    default Optional<GraphSource> quads() {
        return Optional.empty();
    }

    /** Whether the dataset has this graph, and it is better asked by itself than through {@link #quads()}. */
    default boolean isSeparate(Node name) {
        return false;
    }

    /** This may be slow and large. A query does not ask for it if there are {@link #quads()}. */
    Set<Node> graphNames();

    /** The graph with one of the {@link #graphNames()}. If there are {@link #quads()}, any other name gives an empty graph. */
    GraphSource namedGraph(Node name);

    /**
     * The triple of every triple term in the dataset, at any depth, and perhaps of others. Empty if the source has no such
     * table, but may have triple terms.
     */
    default Optional<GraphSource> tripleTerms() {
        return Optional.empty();
    }

    /** This dataset with a table of triple terms, which is opened when a query first needs it. */
    default DatasetSource withTripleTerms(Supplier<Optional<GraphSource>> open) {
        return new WithTripleTerms(this, new Lazy<>(open));
    }

    static DatasetSource of(GraphSource defaultGraph, Set<Node> names, Function<Node, GraphSource> open) {
        Map<Node, GraphSource> opened = new HashMap<>();
        return new DatasetSource() {
            @Override
            public GraphSource defaultGraph() {
                return defaultGraph;
            }

            @Override
            public Set<Node> graphNames() {
                return names;
            }

            @Override
            public GraphSource namedGraph(Node name) {
                return opened.computeIfAbsent(name, open);
            }
        };
    }
}
