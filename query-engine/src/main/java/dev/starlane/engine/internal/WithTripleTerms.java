package dev.starlane.engine.internal;

import java.util.Optional;
import java.util.Set;
import org.apache.jena.graph.Node;

/** Some graphs and the table of their triple terms. */
record WithTripleTerms(DatasetSource graphs, Lazy<Optional<GraphSource>> table) implements DatasetSource {
    @Override
    public GraphSource defaultGraph() {
        return graphs.defaultGraph();
    }

    @Override
    public Optional<GraphSource> quads() {
        return graphs.quads();
    }

    @Override
    public boolean isSeparate(Node name) {
        return graphs.isSeparate(name);
    }

    @Override
    public Set<Node> graphNames() {
        return graphs.graphNames();
    }

    @Override
    public GraphSource namedGraph(Node name) {
        return graphs.namedGraph(name);
    }

    @Override
    public Optional<GraphSource> tripleTerms() {
        return table.get();
    }
}
