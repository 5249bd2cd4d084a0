package dev.starlane.workload.internal.method;

import static java.util.Objects.requireNonNull;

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
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Changes a layout by features as little as a new workload allows (AWAPart, and 3DFed's redistribution). The method
 * lays out the new workload, and each of its shards is matched with the old one that has most of its triples. Of the moves
 * to that layout, only those are made that save a join or make room.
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
        Map<Feature, Integer> targets = migration.matched(new Packing(migration.table, old.shards(), wanted).fill());
        targets.forEach((feature, shard) -> {
            if (wanted.containsKey(feature)) migration.packing.put(feature, shard);
        });
        migration.makeRoom(targets);
        migration.undoIdleMoves();
        return migration.joins() < joinsBefore ? migration.packing.toRule() : old;
    }

    /** A fresh layout, with its shards numbered like the old ones that they share most with. */
    private Map<Feature, Integer> matched(Packing fresh) {
        long[][] overlap = new long[shards][shards];
        table.features()
                .forEach(feature -> overlap[fresh.homeOf(feature)][before.applyAsInt(feature)] += table.size(feature));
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
        return table.features().stream()
                .collect(Collectors.toMap(feature -> feature, feature -> matched[fresh.homeOf(feature)]));
    }

    /** Unused features go to their targets too, the smallest first, for as long as their shard is too large. */
    private void makeRoom(Map<Feature, Integer> targets) {
        List<Feature> staying = new ArrayList<>(packing.largestFirst(table.features()));
        Collections.reverse(staying);
        staying.removeIf(feature -> packing.homeOf(feature) == requireNonNull(targets.get(feature)));
        while (true) {
            Optional<Feature> leaving = staying.stream()
                    .filter(feature -> packing.load(packing.homeOf(feature)) > capacity)
                    .findFirst();
            if (leaving.isEmpty()) return;
            staying.remove(leaving.get());
            packing.put(leaving.get(), requireNonNull(targets.get(leaving.get())));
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
