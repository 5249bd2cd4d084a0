package dev.starlane.workload.internal.method;

import dev.starlane.shard.internal.Feature;
import dev.starlane.shard.internal.Rule;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Changes a layout by features as little as a new workload allows (AWAPart, and 3DFed's redistribution). The method
 * clusters the new workload; each of its shards is matched with the old one that has most of its triples; features that
 * the workload does not use stay; and so does any whose move saves no join.
 */
public final class Migration {
    private final FeatureTable table;
    private final List<FeatureTable.Shape> needs;
    private final int shards;
    private final ToIntFunction<Feature> before;
    private final Packing packing;
    private final double capacity;

    private Migration(Rule old, FeatureMethod method, Job job) {
        this.before = old.featureHomes();
        this.table = new FeatureTable(
                job,
                method.splitsPredicates(),
                new LinkedHashSet<>(old.homes().stream().map(Rule.Home::feature).toList()));
        this.needs = table.needs();
        this.shards = old.shards();
        this.packing = new Packing(
                table,
                shards,
                table.features().stream().collect(Collectors.toMap(feature -> feature, before::applyAsInt)));
        this.capacity = Math.max(packing.capacity(), (double)
                IntStream.range(0, shards).mapToLong(packing::load).max().orElseThrow());
    }

    public static Rule adapt(Rule old, FeatureMethod method, Job job) {
        var migration = new Migration(old, method, job);
        long joinsBefore = migration.joins();
        Map<Feature, Integer> wanted = method.assign(migration.table, job);
        migration.follow(wanted);
        migration.rebalance(wanted.keySet());
        migration.undoIdleMoves();
        return migration.joins() < joinsBefore ? migration.packing.toRule() : old;
    }

    private void follow(Map<Feature, Integer> wanted) {
        long[][] overlap = new long[shards][shards];
        wanted.forEach((feature, shard) -> overlap[shard][before.applyAsInt(feature)] += table.size(feature));
        int[] matched = new int[shards];
        Arrays.fill(matched, -1);
        var taken = new BitSet();
        int[] pairs = IntStream.range(0, shards * shards).toArray();
        IntArrays.stableSort(
                pairs, (a, b) -> Long.compare(overlap[b / shards][b % shards], overlap[a / shards][a % shards]));
        for (int pair : pairs) {
            if (matched[pair / shards] >= 0 || taken.get(pair % shards)) continue;
            matched[pair / shards] = pair % shards;
            taken.set(pair % shards);
        }
        wanted.forEach((feature, shard) -> packing.put(feature, matched[shard]));
    }

    /** Unused features leave a shard that has grown too large, the smallest first. */
    private void rebalance(Set<Feature> used) {
        List<Feature> unused = new ArrayList<>(packing.largestFirst(table.features()));
        unused.removeAll(used);
        Collections.reverse(unused);
        for (Feature feature : unused) {
            long load = packing.load(packing.homeOf(feature));
            int lightest = packing.lightest();
            if (load > capacity && packing.load(lightest) + table.size(feature) < load) packing.put(feature, lightest);
        }
    }

    private void undoIdleMoves() {
        for (Feature feature : packing.largestFirst(table.features())) {
            int moved = packing.homeOf(feature);
            int home = before.applyAsInt(feature);
            if (moved == home || packing.load(home) + table.size(feature) > capacity) continue;
            long joins = joins();
            packing.put(feature, home);
            if (joins() > joins) packing.put(feature, moved);
        }
    }

    /** For each query, the shards that it needs beyond the first. */
    private long joins() {
        return needs.stream()
                .mapToLong(shape -> shape.frequency()
                        * (shape.features().stream()
                                        .mapToInt(packing::homeOf)
                                        .distinct()
                                        .count()
                                - 1))
                .sum();
    }
}
