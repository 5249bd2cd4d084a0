package dev.starlane.engine.internal.source;

import static java.util.Objects.requireNonNull;

import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.QueryContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/** A dataset that a query has put together from the graphs of another. */
public final class ChosenDataset implements DatasetSource {
    private final DatasetSource whole;
    private final GraphSource defaultGraph;

    /** Null for all. Whoever asks the {@link #quads()} must keep to these. */
    private final @Nullable Set<Node> named;

    private ChosenDataset(DatasetSource whole, GraphSource defaultGraph, @Nullable Set<Node> named) {
        this.whole = whole;
        this.defaultGraph = defaultGraph;
        this.named = named;
    }

    /** The dataset of FROM and FROM NAMED. A graph that {@code whole} lacks is empty. */
    public static DatasetSource of(Set<Node> from, Set<Node> named, DatasetSource whole, QueryContext context) {
        Map<Boolean, List<Node>> alone = from.stream()
                .collect(Collectors.partitioningBy(name -> whole.quads().isEmpty() || whole.isSeparate(name)));
        List<GraphSource> graphs = new ArrayList<>();
        requireNonNull(alone.get(true)).forEach(name -> graphs.add(graphOf(whole, name)));
        List<Node> together = requireNonNull(alone.get(false));
        if (!together.isEmpty()) graphs.add(QuadView.of(whole.quads().orElseThrow(), together, context));
        return new ChosenDataset(whole, MergedSource.of(graphs, context), named);
    }

    /** The same named graphs, and those of FROM as the default graph. */
    public static DatasetSource withDefault(Set<Node> from, DatasetSource whole, QueryContext context) {
        return new ChosenDataset(whole, of(from, Set.of(), whole, context).defaultGraph(), null);
    }

    /** The same named graphs, and as the default graph the union of all graphs. */
    public static DatasetSource withUnionDefault(DatasetSource whole, QueryContext context) {
        Stream<GraphSource> namedGraphs = whole.quads()
                .map(Stream::of)
                .orElseGet(() -> whole.graphNames().stream().map(whole::namedGraph));
        List<GraphSource> graphs = Stream.concat(Stream.of(whole.defaultGraph()), namedGraphs)
                .filter(graph -> !graph.isKnownEmpty())
                .toList();
        return new ChosenDataset(whole, MergedSource.of(graphs, context), null);
    }

    private static GraphSource graphOf(DatasetSource whole, Node name) {
        return whole.quads().isPresent() || whole.graphNames().contains(name)
                ? whole.namedGraph(name)
                : GraphSource.EMPTY;
    }

    @Override
    public GraphSource defaultGraph() {
        return defaultGraph;
    }

    @Override
    public Optional<GraphSource> quads() {
        return whole.quads();
    }

    @Override
    public boolean isSeparate(Node name) {
        return whole.isSeparate(name);
    }

    @Override
    public Optional<GraphSource> tripleTerms() {
        return whole.tripleTerms();
    }

    @Override
    public Set<Node> graphNames() {
        return named != null ? named : whole.graphNames();
    }

    @Override
    public GraphSource namedGraph(Node name) {
        return graphOf(whole, name);
    }
}
