package dev.starlane.workload.internal;

import dev.starlane.cost.internal.ShardPlanner;
import dev.starlane.cost.internal.ShardedGraph;
import dev.starlane.family.internal.Workload;
import dev.starlane.shard.internal.Layout;
import java.util.Arrays;
import java.util.List;

/**
 * What a layout's map alone says of its worth. The last three are means over a workload's queries.
 *
 * @param gini 0 if the shards own equally many triples, and near 1 if one owns all
 * @param distributedJoins the joins that the client makes between sub-queries
 * @param requests the shards that its sub-queries are expected to go to
 * @param undistributed the share of the queries with no distributed join
 */
public record Assessment(
        List<Long> triples, double gini, double distributedJoins, double requests, double undistributed) {
    public static Assessment of(Layout layout, Workload workload) {
        ShardedGraph graph = ShardedGraph.ofAll(layout);
        double joins = 0;
        double requests = 0;
        double undistributed = 0;
        for (Workload.Entry entry : workload.entries()) {
            List<List<ShardPlanner.Stage>> plans = entry.patterns().stream()
                    .map(patterns -> ShardPlanner.plan(graph, patterns))
                    .toList();
            int own = plans.stream()
                    .mapToInt(plan -> Math.max(0, plan.size() - 1))
                    .sum();
            double weight = (double) entry.frequency() / workload.queries();
            joins += weight * own;
            requests +=
                    weight * plans.stream().mapToDouble(ShardPlanner::requests).sum();
            if (own == 0) undistributed += weight;
        }
        List<Long> triples = layout.shards().stream().map(Layout.Shard::triples).toList();
        return new Assessment(triples, gini(triples), joins, requests, undistributed);
    }

    static double gini(List<Long> sizes) {
        long[] ascending = sizes.stream().mapToLong(Long::longValue).sorted().toArray();
        double total = (double) Arrays.stream(ascending).sum();
        if (total == 0) return 0;
        double weighted = 0;
        for (int i = 0; i < ascending.length; i++) weighted += (2.0 * i + 1 - ascending.length) * ascending[i];
        return weighted / (ascending.length * total);
    }
}
