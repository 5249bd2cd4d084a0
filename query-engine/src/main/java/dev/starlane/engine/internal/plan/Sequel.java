package dev.starlane.engine.internal.plan;

import dev.starlane.engine.internal.plan.PlanNode.Group;
import dev.starlane.engine.internal.plan.PlanNode.InGraph;
import dev.starlane.engine.internal.plan.PlanNode.Order;
import dev.starlane.engine.internal.plan.PlanNode.Part;
import dev.starlane.engine.internal.plan.PlanNode.Service;
import dev.starlane.engine.internal.plan.PlanNode.Slice;
import java.util.List;
import java.util.Optional;
import org.apache.jena.sparql.core.Var;

/**
 * The whole plan of which a subplan is the first part. A source that answers that part at once may go on with the rest,
 * and so spare the caller round trips, or rows that it would only count.
 *
 * @param outputs the variables that the query needs
 */
public record Sequel(PlanNode plan, List<Var> outputs) {
    /** Longer plans are not worth sending on the chance that they finish soon. */
    private static final int MOST_OPERATORS = 1024;

    /** The sequel of a query's first part; empty if a server could not run it, or would save nothing. */
    public static Optional<Sequel> of(PlanNode plan, List<Var> outputs) {
        List<PlanNode> nodes = plan.nodes();
        boolean saves = nodes.stream().filter(Part.class::isInstance).count() > 1
                || nodes.stream()
                        .anyMatch(node -> node instanceof Group
                                || (node instanceof InGraph graph
                                        && graph.name().isVariable())
                                || (node instanceof Slice slice
                                        && (slice.start() > 0 || slice.plan() instanceof Order)));
        return saves && isPortable(plan) ? Optional.of(new Sequel(plan, outputs)) : Optional.empty();
    }

    /** Whether few rows come of it, however many its first part has. */
    public boolean reduces() {
        return plan.nodes().stream()
                .anyMatch(node ->
                        node instanceof Group || (node instanceof Order order && order.limit() != Subplan.NO_LIMIT));
    }

    /** Whether a server may run a plan for any client. */
    public static boolean isPortable(PlanNode plan) {
        List<PlanNode> nodes = plan.nodes();
        return nodes.size() <= MOST_OPERATORS
                && Cutter.depth(plan) <= Cutter.MOST_OPERATORS
                && nodes.stream().allMatch(node -> !(node instanceof Service) && Cutter.isPortable(node));
    }
}
