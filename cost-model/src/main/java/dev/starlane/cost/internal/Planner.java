package dev.starlane.cost.internal;

import static java.util.Objects.requireNonNull;

import dev.starlane.cost.Strategy;
import dev.starlane.family.internal.PartitionKey;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.apache.jena.graph.Triple;

/** Plans one basic graph pattern. Each strategy is a policy for placing the same stars. */
public final class Planner {
    private final Demand demand;
    private final Cardinalities cardinalities;
    private final ClientState client;
    private final List<Star> stars;

    /**
     * A closer look at the whole pattern, from a planner that has the graph.
     *
     * @param steps the partial solutions on the way
     */
    public record Sample(double solutions, double steps) {}

    public Planner(Demand demand, Cardinalities cardinalities, ClientState client) {
        this.demand = demand;
        this.cardinalities = cardinalities;
        this.client = client;
        this.stars = Star.decompose(demand.patterns());
    }

    /** Plans with nothing but a count for each triple pattern, which is a hint and proves nothing. */
    public static Plan byCounts(Demand demand, Site site, ToLongFunction<Triple> counts, String reason) {
        Map<Star, Estimate> estimates = new HashMap<>();
        List<Star> patterns = Star.singly(demand.patterns());
        for (Star star : patterns) {
            estimates.put(
                    star,
                    Estimate.unique(
                            Math.max(0.1, (double)
                                    counts.applyAsLong(star.patterns().get(0))),
                            star.variables()));
        }
        return allAt(
                site,
                StarOrder.smallestFirst(patterns, input(demand), star -> requireNonNull(estimates.get(star))),
                reason);
    }

    /** Plans any strategy, on the server. */
    public Plan plan(Strategy strategy, ServerState server, Sample sample) {
        if (hasNoSolution()) return unfused(List.of());
        var published = new PublishedPlans(cardinalities, client, server, input(demand));
        String reason = "strategy " + strategy.label();
        return switch (strategy) {
            case AUTO -> new AutoPlacement(demand, order(stars), cardinalities, client, server, sample).plan(stars);
            case TPF -> allAt(Site.TPF, order(Star.singly(demand.patterns())), reason);
            case BRTPF -> allAt(Site.BRTPF, order(Star.singly(demand.patterns())), reason);
            case SPF -> allAt(Site.SERVER, order(stars), reason);
            case SMARTKG -> unfused(published.smartKg(stars, false));
            case SMARTKG_PLUS -> unfused(published.smartKg(stars, true));
            case WISEKG -> unfused(published.wiseKg(stars));
            case WISEKG_HEURISTIC -> unfused(published.wiseKgHeuristic(stars));
            case SHIP -> ship(reason);
            case SERVER -> new Plan(allAt(Site.SERVER, order(stars), reason).steps(), true, Plan.DEFAULT_LIFETIME);
        };
    }

    /** Runs every star on the client. This needs nothing of the server but its catalog. */
    public Plan ship(String reason) {
        if (hasNoSolution()) return unfused(List.of());
        Set<PartitionKey> held = new HashSet<>(client.cached());
        Map<Star, Shipment> pieces = new LinkedHashMap<>();
        // Narrow stars go first, so that wider ones can build on their partitions.
        for (Star star : stars.stream()
                .sorted(Comparator.comparingInt(star -> star.shape().size()))
                .toList()) {
            for (Shipment piece : Shipment.cover(star, cardinalities, held)) {
                pieces.put(piece.star(), piece);
                held.addAll(piece.partitions());
            }
        }
        StarOrder order = order(List.copyOf(pieces.keySet()));
        return unfused(IntStream.range(0, order.stars().size())
                .mapToObj(i -> requireNonNull(pieces.get(order.stars().get(i))).toStep(order.rowsAfter(i), reason))
                .toList());
    }

    private boolean hasNoSolution() {
        return stars.stream().anyMatch(star -> cardinalities.of(star).rows() == 0);
    }

    private StarOrder order(List<Star> parts) {
        return StarOrder.byJoinedRows(parts, input(demand), star -> demand.inGraphs(star, cardinalities.of(star)));
    }

    private static Estimate input(Demand demand) {
        return Estimate.unique(demand.bindings(), demand.inputs());
    }

    private static Plan allAt(Site site, StarOrder order, String reason) {
        return unfused(IntStream.range(0, order.stars().size())
                .mapToObj(i -> new Step(order.stars().get(i), site, List.of(), order.rowsAfter(i), 0, reason))
                .toList());
    }

    private static Plan unfused(List<Step> steps) {
        return new Plan(steps, false, Plan.DEFAULT_LIFETIME);
    }
}
