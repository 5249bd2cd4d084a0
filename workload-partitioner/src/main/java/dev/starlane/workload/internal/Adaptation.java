package dev.starlane.workload.internal;

import dev.starlane.Progress;
import dev.starlane.family.internal.Workload;
import dev.starlane.hdt.internal.Parallel;
import dev.starlane.shard.internal.Layout;
import dev.starlane.shard.internal.Rule;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.store.internal.StoredGraph;
import dev.starlane.workload.internal.method.FeatureMethod;
import dev.starlane.workload.internal.method.Job;
import dev.starlane.workload.internal.method.Migration;
import dev.starlane.workload.internal.method.Placement;
import dev.starlane.workload.internal.method.ShardMethod;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The way from a directory's layout to one for a new workload.
 *
 * @param received for each shard, the triples that it lacks now
 * @param dropped for each shard, those that it no longer needs
 */
public record Adaptation(Reassembly old, Design design, List<Long> received, List<Long> dropped) {
    /** The mean seconds of a query on each layout, as {@link Trial} measures them, and whether the new one was taken. */
    public record Outcome(double secondsBefore, double secondsAfter, boolean switched) {}

    /** Works out the moves, and changes nothing. The job is for the old layout's whole store. */
    public static Adaptation plan(Reassembly old, ShardMethod method, Job job, double replication, Progress progress) {
        progress.update("Placing triples by " + method.name(), 0, 0);
        return towards(old, Design.of(method, job, placement(old, method, job), replication, progress));
    }

    private static Placement placement(Reassembly old, ShardMethod method, Job job) {
        Layout layout = old.map().layout();
        Rule rule = layout.rule();
        if (method instanceof FeatureMethod byFeature && method.needsWorkload() && rule.kind() == Rule.Kind.FEATURE) {
            return Placement.of(Migration.adapt(rule, byFeature, job), job);
        }
        if (!method.name().equals(layout.method())) return method.place(job);
        return rule.kind() == Rule.Kind.SUBJECT
                ? Placement.bySubject(
                        job.shards(),
                        old.whole().graphs().stream().map(old::homesOfSubjects).toList(),
                        "")
                : Placement.of(rule, job);
    }

    /** Compares a design for the old layout's whole store with what the shards hold. */
    public static Adaptation towards(Reassembly old, Design design) {
        int shards = design.layout().shards().size();
        long[] received = new long[shards];
        long[] dropped = new long[shards];
        Parallel.forEach(shards, shard -> {
            for (StoredGraph graph : old.whole().graphs()) {
                BitSet full = old.held(shard, graph, false);
                BitSet ids = old.held(shard, graph, true);
                design.contents().forEach(shard, graph, (subject, predicate, object, ordinal, idOnly) -> {
                    BitSet unneeded = idOnly ? ids : full;
                    if (!unneeded.get(ordinal)) received[shard]++;
                    unneeded.clear(ordinal);
                });
                dropped[shard] += (long) full.cardinality() + ids.cardinality();
            }
        });
        return new Adaptation(
                old,
                design,
                Arrays.stream(received).boxed().toList(),
                Arrays.stream(dropped).boxed().toList());
    }

    public long moved() {
        return received.stream().mapToLong(Long::longValue).sum();
    }

    public List<Integer> changedShards() {
        return IntStream.range(0, received.size())
                .filter(shard -> received.get(shard) + dropped.get(shard) > 0)
                .boxed()
                .toList();
    }

    /** Whether the new layout is the old one. */
    public boolean isIdle() {
        return changedShards().isEmpty() && design.layout().equals(old.map().layout());
    }

    /** Writes the shards that change, runs the workload on both layouts, and switches unless the new one is worse. */
    public Outcome apply(ShardSwitch change, Progress progress) {
        List<String> versions = new ArrayList<>(old.map().versions());
        change.stage(design, changedShards()).forEach(versions::set);
        var map = new ShardMap(old.map().locations(), versions, design.layout());
        Workload workload = design.contents().job().workload();
        double before = Trial.meanSeconds(old.map().layout(), old.shards(), workload, progress);
        double after = Trial.meanSeconds(map.layout(), change.directory().open(map), workload, progress);
        if (after <= before) change.commit(map);
        return new Outcome(before, after, after <= before);
    }
}
