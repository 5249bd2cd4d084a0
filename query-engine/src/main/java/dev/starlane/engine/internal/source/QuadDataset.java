package dev.starlane.engine.internal.source;

import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.Lazy;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.plan.QuadRewriter;
import dev.starlane.engine.internal.plan.Shortlist;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.sparql.PartOperator;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Var;
import org.jspecify.annotations.Nullable;

/** A dataset whose named graphs are known through their {@link #quads()}, and need not be listed. */
public final class QuadDataset implements DatasetSource {
    private final GraphSource defaultGraph;
    private final GraphSource quads;
    private final DatasetSource separate;
    private final Supplier<Set<Node>> names;
    private final QueryContext context;

    public QuadDataset(GraphSource defaultGraph, GraphSource quads, QueryContext context) {
        this(DatasetSource.of(defaultGraph, Set.of(), name -> GraphSource.EMPTY), quads, null, context);
    }

    /**
     * Adds quads to some graphs.
     *
     * @param separate the default graph, and those named graphs that can also be asked by themselves
     * @param names all names, if there is a cheaper way to them than through the quads
     */
    public QuadDataset(DatasetSource separate, GraphSource quads, @Nullable Set<Node> names, QueryContext context) {
        this.defaultGraph = separate.defaultGraph();
        this.quads = quads;
        this.separate = separate;
        this.context = context;
        this.names = new Lazy<>(() -> names != null ? names : listNames(quads, context));
    }

    private static Set<Node> listNames(GraphSource quads, QueryContext context) {
        Var graph = context.hidden().variable();
        var subplan = new Subplan(
                QuadRewriter.anyQuad(graph, context.hidden()),
                List.of(),
                List.of(graph),
                Subplan.NO_LIMIT,
                false,
                Shortlist.ALL,
                true);
        Set<Node> names = new LinkedHashSet<>();
        PartOperator.answer(subplan, Batch.unit(), quads, context)
                .forEach(batch -> Arrays.stream(batch.column(graph), 0, batch.size())
                        .forEach(id -> names.add(context.terms().node(id))));
        return names;
    }

    @Override
    public GraphSource defaultGraph() {
        return defaultGraph;
    }

    @Override
    public Optional<GraphSource> quads() {
        return Optional.of(quads);
    }

    @Override
    public boolean isSeparate(Node name) {
        return separate.graphNames().contains(name);
    }

    @Override
    public Set<Node> graphNames() {
        return names.get();
    }

    @Override
    public GraphSource namedGraph(Node name) {
        return isSeparate(name) ? separate.namedGraph(name) : QuadView.of(quads, List.of(name), context);
    }
}
