package dev.starlane.client.internal;

import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.GraphSource;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/** A dataset that finds out about its named graphs only if the query asks for them. */
public final class LazyDataset implements DatasetSource {
    private final GraphSource defaultGraph;
    private final Supplier<DatasetSource> open;
    private @Nullable DatasetSource named;

    public LazyDataset(GraphSource defaultGraph, Supplier<DatasetSource> withNamedGraphs) {
        this.defaultGraph = defaultGraph;
        this.open = withNamedGraphs;
    }

    @Override
    public GraphSource defaultGraph() {
        return defaultGraph;
    }

    @Override
    public Optional<GraphSource> quads() {
        return named().quads();
    }

    @Override
    public boolean isSeparate(Node name) {
        return named().isSeparate(name);
    }

    @Override
    public Set<Node> graphNames() {
        return named().graphNames();
    }

    @Override
    public GraphSource namedGraph(Node name) {
        return named().namedGraph(name);
    }

    private DatasetSource named() {
        if (named == null) named = open.get();
        return named;
    }
}
