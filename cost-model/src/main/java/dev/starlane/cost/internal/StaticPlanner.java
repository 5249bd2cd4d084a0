package dev.starlane.cost.internal;

import dev.starlane.family.internal.PartitionKey;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.jena.graph.Triple;

/** Plans for a file server, which has one partition for each predicate and none for a star. */
public final class StaticPlanner {
    private StaticPlanner() {}

    /** Joins single patterns on the client; {@code partitions} gives those that hold a pattern's matches. */
    public static Plan plan(
            Demand demand, Cardinalities cardinalities, Function<Triple, List<PartitionKey>> partitions) {
        List<Step> steps = new ArrayList<>();
        if (Star.decompose(demand.patterns()).stream().allMatch(star -> cardinalities.rowsOf(star) > 0)) {
            StarOrder order = StarOrder.byJoinedRows(
                    Star.singly(demand.patterns()),
                    Estimate.unique(demand.bindings(), demand.inputs()),
                    cardinalities::of);
            for (Star star : order.stars()) {
                steps.add(new Step(
                        star,
                        Site.CLIENT,
                        partitions.apply(star.patterns().get(0)),
                        order.rowsAfter(steps.size()),
                        0,
                        "the source is static files"));
            }
        }
        return new Plan(steps, false, Plan.DEFAULT_LIFETIME);
    }
}
