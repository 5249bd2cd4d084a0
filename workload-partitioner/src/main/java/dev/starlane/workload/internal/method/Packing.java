package dev.starlane.workload.internal.method;

import static java.util.Objects.requireNonNull;

import dev.starlane.shard.internal.Feature;
import dev.starlane.shard.internal.Rule;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Features on their way onto shards of about equal size. */
public final class Packing {
    /** Features that are used together may make a shard this many times the average. */
    private static final double IMBALANCE = 1.2;

    private final FeatureTable table;
    private final Map<Feature, Integer> homes = new HashMap<>();
    private final long[] loads;

    public Packing(FeatureTable table, int shards, Map<Feature, Integer> start) {
        this.table = table;
        this.loads = new long[shards];
        start.forEach(this::put);
    }

    /**
     * Places clusters, the largest first, each beside those it is most used with if there is room. A cluster that is
     * larger than the average shard first sheds the features that are least used for their size.
     */
    static Map<Feature, Integer> pack(FeatureTable table, int shards, Collection<List<Feature>> clusters) {
        var packing = new Packing(table, shards, Map.of());
        var together = new CoOccurrence(table.needs());
        List<List<Feature>> pieces = new ArrayList<>();
        for (List<Feature> cluster : clusters) {
            List<Feature> rest = new ArrayList<>(cluster);
            rest.sort(Comparator.comparingDouble(feature -> (double) table.size(feature) / together.uses(feature)));
            while (rest.size() > 1 && packing.size(rest) * shards > table.triples()) {
                pieces.add(List.of(rest.remove(rest.size() - 1)));
            }
            pieces.add(rest);
        }
        pieces.sort(Comparator.comparingLong(piece -> -packing.size(piece)));
        for (List<Feature> piece : pieces) {
            int shard = packing.closest(piece, together);
            piece.forEach(feature -> packing.put(feature, shard));
        }
        return packing.homes;
    }

    private int closest(List<Feature> piece, CoOccurrence together) {
        long[] affinity = new long[loads.length];
        for (Feature feature : piece) {
            together.neighbours(feature).forEach((other, weight) -> {
                Integer home = homes.get(other);
                if (home != null) affinity[home] += weight;
            });
        }
        int best = lightest(loads);
        double fits = capacity() - size(piece);
        for (int shard = 0; shard < loads.length; shard++) {
            if (affinity[shard] > affinity[best] && loads[shard] <= fits) best = shard;
        }
        return best;
    }

    /** Places the features that have no shard yet, the largest first, each on the smallest shard. */
    public Packing fill() {
        largestFirst(table.features()).stream()
                .filter(feature -> !homes.containsKey(feature))
                .forEachOrdered(feature -> put(feature, lightest()));
        return this;
    }

    public List<Feature> largestFirst(Collection<Feature> features) {
        return features.stream()
                .sorted(Comparator.comparingLong(feature -> -table.size(feature)))
                .toList();
    }

    /** Places or moves a feature. */
    public void put(Feature feature, int shard) {
        Integer before = homes.put(feature, shard);
        if (before != null) loads[before] -= table.size(feature);
        loads[shard] += table.size(feature);
    }

    public int homeOf(Feature feature) {
        return requireNonNull(homes.get(feature));
    }

    public long load(int shard) {
        return loads[shard];
    }

    /** The size up to which a shard counts as balanced. */
    public double capacity() {
        return IMBALANCE * table.triples() / loads.length;
    }

    public int lightest() {
        return lightest(loads);
    }

    static int lightest(long[] loads) {
        int best = 0;
        for (int shard = 1; shard < loads.length; shard++) {
            if (loads[shard] < loads[best]) best = shard;
        }
        return best;
    }

    private long size(List<Feature> features) {
        return features.stream().mapToLong(table::size).sum();
    }

    /** Lists a PO feature only if it is apart from the rest of its predicate. */
    public Rule toRule() {
        return new Rule(
                Rule.Kind.FEATURE,
                loads.length,
                List.of(),
                table.features().stream()
                        .filter(feature ->
                                feature.object() == null || homeOf(feature) != homeOf(Feature.of(feature.predicate())))
                        .map(feature -> new Rule.Home(feature, homeOf(feature)))
                        .toList());
    }
}
