package dev.starlane.cost.internal;

import dev.starlane.family.internal.Catalog;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Var;

/** Splits a basic graph pattern into few sub-queries, each of which shards can answer whole, and orders them. */
public final class ShardPlanner {
    /** A sub-query may return this many times the rows of the best order of single patterns, to save a round trip. */
    private static final int TOLERATED_GROWTH = 10;

    private ShardPlanner() {}

    /**
     * One sub-query of a plan.
     *
     * @param estimatedRows the solutions once it is joined to those before it
     * @param requests the shards that it is expected to go to
     */
    public record Stage(SubQuery subQuery, double estimatedRows, double requests) {}

    /** Plans; there are no stages if the layout shows that there is no solution. */
    public static List<Stage> plan(ShardedGraph graph, Demand demand) {
        List<Triple> patterns = demand.patterns().stream().distinct().toList();
        if (patterns.stream().anyMatch(pattern -> graph.homes(pattern).isEmpty())) return List.of();
        Map<Star, Estimate> known = new HashMap<>();
        Function<Star, Estimate> estimates = star ->
                known.computeIfAbsent(star, key -> graph.estimate(key.patterns().get(0), demand));
        StarOrder order = StarOrder.byJoinedRows(
                Star.singly(patterns), Estimate.unique(demand.bindings(), demand.inputs()), estimates);
        // A larger group may have a root that any shard can own, where the first pattern's shard is known.
        List<Stage> largest =
                plan(graph, demand, order, estimates, left -> Colocation.largestWith(graph, left.get(0), left));
        List<Stage> rootedAtStart =
                plan(graph, demand, order, estimates, left -> new Colocation(graph, left.get(0), left));
        return requests(rootedAtStart) < requests(largest) ? rootedAtStart : largest;
    }

    public static double requests(List<Stage> plan) {
        return plan.stream().mapToDouble(Stage::requests).sum();
    }

    /** Plans with {@code grouping}, which gives a colocation that has the first of some patterns. */
    private static List<Stage> plan(
            ShardedGraph graph,
            Demand demand,
            StarOrder order,
            Function<Star, Estimate> estimates,
            Function<List<Triple>, Colocation> grouping) {
        Estimate soFar = order.joined().get(0);
        double tolerated = Math.max(
                Work.FIRST_PAGE_ROWS,
                TOLERATED_GROWTH
                        * order.joined().stream()
                                .mapToDouble(Estimate::rows)
                                .max()
                                .orElseThrow());
        List<Triple> left = new ArrayList<>(patternsOf(order.stars()));
        List<Stage> stages = new ArrayList<>();
        while (!left.isEmpty()) {
            Colocation group = grouping.apply(left);
            StarOrder within = StarOrder.smallestFirst(Star.singly(group.patterns()), soFar, estimates);
            int size = within.stars().size();
            if (size < left.size() && within.rowsAfter(size - 1) > tolerated) {
                // The patterns that would narrow it down are elsewhere, so those that widen it wait for them.
                while (size > 1 && within.rowsAfter(size - 1) > tolerated) size--;
                group = grouping.apply(patternsOf(within.stars().subList(0, size)));
            }
            SubQuery subQuery = group.toSubQuery(left, pattern -> isUnread(pattern, demand));
            left.removeAll(subQuery.patterns());
            int shards = subQuery.shards().size();
            double keys = soFar.rows();
            double requests = graph.routingKey(subQuery.root())
                    .filter(soFar.variables()::containsKey)
                    .map(key -> Math.min(shards, Math.max(1, Catalog.distinctAmong(keys, shards))))
                    .orElse((double) shards);
            for (Triple pattern : subQuery.patterns()) soFar = soFar.join(graph.estimate(pattern, demand));
            stages.add(new Stage(subQuery, soFar.rows(), requests));
        }
        return stages;
    }

    /** Plans a pattern all of whose variables are wanted, with no bindings to start from. */
    public static List<Stage> plan(ShardedGraph graph, List<Triple> patterns) {
        return plan(graph, new Demand(patterns, List.of(), 1, List.copyOf(Star.variablesOf(patterns)), Long.MAX_VALUE));
    }

    private static boolean isUnread(Triple pattern, Demand demand) {
        return pattern.getObject() instanceof Var object
                && !demand.inputs().contains(object)
                && !demand.outputs().contains(object)
                && demand.patterns().stream()
                                .flatMap(
                                        other -> Stream.of(other.getSubject(), other.getPredicate(), other.getObject()))
                                .filter(object::equals)
                                .count()
                        == 1;
    }

    private static List<Triple> patternsOf(List<Star> singles) {
        return singles.stream().map(star -> star.patterns().get(0)).toList();
    }
}
