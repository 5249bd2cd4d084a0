package dev.starlane.server.internal.star;

import dev.starlane.cost.Strategy;
import dev.starlane.cost.internal.Plan;
import dev.starlane.family.internal.PartitionKey;
import java.util.List;
import java.util.function.Function;

/**
 * A plan as JSON, for people and for other clients.
 *
 * @param expires in milliseconds since 1970
 */
public record PlanDocument(String version, String strategy, long expires, List<Entry> steps) {
    /** One step; its partitions are URLs relative to the plan's own. */
    public record Entry(
            List<String> patterns, String site, List<String> partitions, long estimatedRows, String reason) {}

    public static PlanDocument of(Plan plan, Strategy strategy, String version, Function<PartitionKey, String> urls) {
        List<Entry> steps = plan.steps().stream()
                .map(step -> new Entry(
                        step.star().describe(),
                        step.site().label(),
                        step.partitions().stream().map(urls).toList(),
                        Math.round(step.estimatedRows()),
                        step.reason()))
                .toList();
        return new PlanDocument(
                version,
                strategy.label(),
                System.currentTimeMillis() + plan.lifetime().toMillis(),
                steps);
    }
}
