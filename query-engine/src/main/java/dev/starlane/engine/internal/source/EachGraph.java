package dev.starlane.engine.internal.source;

import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.plan.PlanNode.InGraph;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.sparql.PartOperator;
import java.util.List;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;

/** Answers quad patterns for a dataset that has no {@linkplain DatasetSource#quads quads}, from one graph after another. */
record EachGraph(DatasetSource dataset, QueryContext context) implements GraphSource {
    /** Takes a pattern as {@link QuadJoins.Patterns#match} does. */
    @Override
    public Rows match(Subplan pattern, Batch keys) {
        Node graph = pattern.match().quads().get(0).getGraph();
        var triple = new Match(pattern.patterns(), List.of());
        var each = new InGraph(graph, triple);
        return PartOperator.solutions(pattern.with(each), keys, dataset, context);
    }

    @Override
    public long estimate(Triple pattern) {
        return dataset.graphNames().stream()
                .mapToLong(name -> dataset.namedGraph(name).estimate(pattern))
                .sum();
    }
}
