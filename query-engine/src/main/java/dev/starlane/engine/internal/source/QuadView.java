package dev.starlane.engine.internal.source;

import dev.starlane.cost.internal.Site;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.Placement;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.plan.Cutter;
import dev.starlane.engine.internal.plan.PlanNode;
import dev.starlane.engine.internal.plan.PlanNode.Sequence;
import dev.starlane.engine.internal.plan.PlanNode.Table;
import dev.starlane.engine.internal.plan.QuadRewriter;
import dev.starlane.engine.internal.plan.Sequel;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.plan.Variables;
import dev.starlane.engine.internal.sparql.PartOperator;
import java.util.List;
import java.util.Optional;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;
import org.jspecify.annotations.Nullable;

/** One named graph, seen through a source of {@linkplain DatasetSource#quads quads}. */
record QuadView(GraphSource quads, Node name, QueryContext context) implements GraphSource {
    /** The union of some named graphs. Each triple pattern is one question, however many they are. */
    static GraphSource of(GraphSource quads, List<Node> names, QueryContext context) {
        if (names.size() == 1) return new QuadView(quads, names.get(0), context);
        var patterns = new QuadJoins.Patterns() {
            @Override
            public Rows match(Subplan pattern, Batch keys) {
                Var graph = Var.alloc(pattern.match().quads().get(0).getGraph());
                Subplan each = pattern.with(new Sequence(List.of(Table.of(graph, names), pattern.plan())));
                return Cutter.isRunnable(each.plan())
                        ? PartOperator.answer(each, keys, quads, context)
                        : PartOperator.solutions(
                                each, keys, new QuadDataset(GraphSource.EMPTY, quads, context), context);
            }

            @Override
            public long estimate(Quad pattern) {
                return quads.estimate(pattern.asTriple());
            }
        };
        return new QuadJoins(
                patterns, Site.MERGED, "its triples may be in any of " + names.size() + " graphs", context);
    }

    @Override
    public Rows match(Subplan subplan, Batch keys) {
        return quads.match(subplan.with(subplan.match().in(name)), keys);
    }

    @Override
    public Placement place(Subplan subplan, Batch keys, @Nullable Sequel sequel) {
        Optional<PlanNode> plan = new QuadRewriter(new Variables.Analysis(), context.hidden())
                .inGraph(subplan.plan(), name, subplan.inputs())
                .filter(Cutter::isRunnable);
        if (plan.isEmpty()) return GraphSource.super.place(subplan, keys, null);
        Placement placement = quads.place(subplan.with(plan.get()), keys, null);
        return placement instanceof Placement.Declined declined
                ? new Placement.Declined(declined.reason(), new QuadView(declined.patterns(), name, context))
                : placement;
    }

    @Override
    public long estimate(Triple pattern) {
        return quads.estimate(pattern);
    }
}
