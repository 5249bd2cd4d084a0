package dev.starlane.workload.internal.replication;

import dev.starlane.family.internal.Catalog;
import dev.starlane.shard.internal.End;
import dev.starlane.shard.internal.Layout;
import dev.starlane.shard.internal.Replica;
import dev.starlane.workload.internal.method.Job;
import dev.starlane.workload.internal.method.Placement;
import dev.starlane.workload.internal.method.PredicateScan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.graph.NodeFactory;

/**
 * Chooses a full copy, an ID-only copy or none for the border triples. The offers are ranked by benefit for cost,
 * whatever the budget, and the budget buys the head of that list. So more space only ever adds to a layout.
 */
public final class Replication {
    /** Each offer costs a pass over a predicate's triples, so only the most engaged are weighed. */
    private static final int MOST_OFFERS = 1024;

    /** An ID-only copy saves a request only if the query does not read the object; otherwise it trims the bindings. */
    private static final double ID_ONLY_BENEFIT = 0.25;

    private record Offer(Replica replica, double benefitPerByte) {}

    /** Copies, and the bytes that they add. */
    public record Chosen(Copies copies, long addedBytes) {}

    private final int shards;
    private final Borders borders;
    private final SpaceEstimate space;
    private final boolean mayCopyIds;

    private Replication(Job job, Placement placement) {
        var triples = new PredicateScan(job.graphs().get(0));
        this.shards = job.shards();
        Placement.Homes homes = placement.homes().apply(0);
        this.borders = new Borders(triples, homes, shards);
        this.space = new SpaceEstimate(triples, homes, borders, shards);
        this.mayCopyIds = IntStream.rangeClosed(1, triples.predicates())
                .noneMatch(number -> triples.iri(number).startsWith(Replica.ID_NAMESPACE));
    }

    /**
     * Fills a budget.
     *
     * @param layout the placement's, without replicas
     * @param addedBytes measures exactly what some copies add, which is slow
     */
    public static Chosen within(
            long budgetBytes, Job job, Placement placement, Layout layout, ToLongFunction<Copies> addedBytes) {
        var replication = new Replication(job, placement);
        List<Replica> ranked = replication.rank(GlobalQueryGraph.engagementLevels(job, layout));
        ToLongFunction<Replica> tally = replication.space.tally();
        long[] estimates = ranked.stream()
                .mapToLong(tally)
                .takeWhile(total -> total <= budgetBytes)
                .toArray();
        // Finds the longest head that really fits. Each measurement corrects the estimates, so few are needed.
        var chosen = new Chosen(Copies.none(job.shards()), 0);
        for (int fits = 0, tooMany = estimates.length + 1, count = estimates.length; fits + 1 < tooMany; ) {
            Copies copies = replication.copies(ranked.subList(0, count));
            long added = addedBytes.applyAsLong(copies);
            if (added <= budgetBytes) {
                chosen = new Chosen(copies, added);
                fits = count;
            } else {
                tooMany = count;
            }
            double affordable = (double) estimates[count - 1] * budgetBytes / Math.max(1, added);
            count = (int) Math.max(
                    fits + 1,
                    Math.min(
                            tooMany - 1,
                            Arrays.stream(estimates)
                                    .filter(total -> total <= affordable)
                                    .count()));
        }
        return chosen;
    }

    /** The copies that some replicas come to in changed data. One that has lost a predicate is dropped. */
    public static Copies keep(List<Replica> replicas, Job job, Placement placement) {
        if (replicas.isEmpty()) return Copies.none(job.shards());
        var replication = new Replication(job, placement);
        Catalog catalog = job.data().tables().get(0).stored().catalog();
        return replication.copies(replicas.stream()
                .filter(replica -> replication.mayCopyIds || !replica.idOnly())
                .filter(replica -> Stream.concat(
                                Stream.of(replica.anchor()),
                                replica.hops().stream().map(Replica.Hop::feature))
                        .allMatch(feature -> catalog.predicateIndex(NodeFactory.createURI(feature.predicate())) >= 0))
                .toList());
    }

    /** The benefit is the engagement level divided by the depth, the distance from the border. */
    private List<Replica> rank(Map<Replica, Long> engagement) {
        ToDoubleFunction<Replica> benefit = replica ->
                (double) engagement.getOrDefault(replica, 0L) / replica.hops().size();
        Map<Replica, Double> ratios = new HashMap<>();
        List<Offer> offers = new ArrayList<>();
        // A path's first hop is more engaged than the path, so it is weighed first.
        for (Replica full : engagement.keySet().stream()
                .sorted(Comparator.comparingDouble(benefit).reversed())
                .limit(MOST_OFFERS)
                .toList()) {
            // The end of a path is of no use before its start is there.
            double ceiling = ratios.getOrDefault(
                    new Replica(full.anchor(), full.hops().subList(0, 1), false), Double.POSITIVE_INFINITY);
            double ratio = Math.min(ceiling, benefit.applyAsDouble(full) / cost(full));
            ratios.put(full, ratio);
            offers.add(new Offer(full, ratio));
            if (mayCopyIds
                    && full.lastHop().to() == End.SUBJECT
                    && full.lastHop().feature().object() == null) {
                var ids = new Replica(full.anchor(), full.hops(), true);
                double idRatio = Math.min(ceiling, ID_ONLY_BENEFIT * benefit.applyAsDouble(full) / cost(ids));
                if (idRatio > ratio) offers.add(new Offer(ids, idRatio));
            }
        }
        return offers.stream()
                .sorted(Comparator.comparingDouble(Offer::benefitPerByte).reversed())
                .map(Offer::replica)
                .toList();
    }

    private double cost(Replica replica) {
        return 1.0 + space.tally().applyAsLong(replica);
    }

    private Copies copies(List<Replica> bought) {
        return Copies.of(
                bought.stream()
                        .filter(replica -> !replica.idOnly()
                                || !bought.contains(new Replica(replica.anchor(), replica.hops(), false)))
                        .toList(),
                borders,
                shards);
    }
}
