package dev.starlane.engine.internal;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.apache.jena.graph.Node;

/** An RDF dataset as one query sees it. */
public interface DatasetSource {
    GraphSource defaultGraph();

    Set<Node> graphNames();

    /** The graph with one of the {@link #graphNames()}. */
    GraphSource namedGraph(Node name);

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
