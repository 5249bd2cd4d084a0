package dev.starlane.cost.internal;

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

    /** A sub-query, and the solutions expected once it is joined to those before it. */
    public record Stage(SubQuery subQuery, double estimatedRows) {}

    /** Plans; there are no stages if the layout shows that there is no solution. */
    public static List<Stage> plan(ShardedGraph graph, Demand demand) {
        List<Triple> patterns = demand.patterns().stream().distinct().toList();
        if (patterns.stream().anyMatch(pattern -> graph.homes(pattern).isEmpty())) return List.of();
        Map<Star, Estimate> known = new HashMap<>();
        Function<Star, Estimate> estimates = star ->
                known.computeIfAbsent(star, key -> graph.estimate(key.patterns().get(0)));
        Estimate soFar = Estimate.unique(demand.bindings(), demand.inputs());
        StarOrder order = StarOrder.byJoinedRows(Star.singly(patterns), soFar, estimates);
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
            Colocation group = Colocation.largestWith(graph, left.get(0), left);
            StarOrder within = StarOrder.smallestFirst(Star.singly(group.patterns()), soFar, estimates);
            int size = within.stars().size();
            if (size < left.size() && within.rowsAfter(size - 1) > tolerated) {
                // The patterns that would narrow it down are elsewhere, so those that widen it wait for them.
                while (size > 1 && within.rowsAfter(size - 1) > tolerated) size--;
                List<Triple> narrow = patternsOf(within.stars().subList(0, size));
                group = Colocation.largestWith(graph, narrow.get(0), narrow);
            }
            SubQuery subQuery = group.toSubQuery(left, pattern -> isUnread(pattern, demand));
            left.removeAll(subQuery.patterns());
            for (Triple pattern : subQuery.patterns()) soFar = soFar.join(graph.estimate(pattern));
            stages.add(new Stage(subQuery, soFar.rows()));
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
