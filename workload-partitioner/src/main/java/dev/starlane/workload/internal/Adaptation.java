package dev.starlane.workload.internal;

import dev.starlane.Progress;
import dev.starlane.family.internal.Workload;
import dev.starlane.shard.internal.Layout;
import dev.starlane.shard.internal.Rule;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.workload.internal.method.FeatureMethod;
import dev.starlane.workload.internal.method.Job;
import dev.starlane.workload.internal.method.Migration;
import dev.starlane.workload.internal.method.Placement;
import dev.starlane.workload.internal.method.ShardMethod;
import dev.starlane.workload.internal.method.SourceData;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * The way from a directory's layout to one for a new workload.
 *
 * @param received for each shard, the triples that it lacks now
 * @param dropped for each shard, those that it no longer needs
 */
public record Adaptation(OldShards old, Design design, List<Long> received, List<Long> dropped) {
    /** The mean seconds of a query on each layout, as {@link Trial} measures them, and whether the new one was taken. */
    public record Outcome(double secondsBefore, double secondsAfter, boolean switched) {}

    /** Works out the moves, and changes nothing. The job is for the old shards' data. */
    public static Adaptation plan(
            OldShards old, ShardMethod method, Job job, double replication, ShardWorkspace workspace) {
        return towards(
                old,
                Design.of(method, job, () -> placement(old, method, job), replication, workspace),
                workspace.progress());
    }

    private static Placement placement(OldShards old, ShardMethod method, Job job) {
        Layout layout = old.map().layout();
        Rule rule = layout.rule();
        if (method instanceof FeatureMethod byFeature && method.needsWorkload() && rule.kind() == Rule.Kind.FEATURE) {
            return Placement.of(Migration.adapt(rule, byFeature, job), job);
        }
        if (!method.name().equals(layout.method())) return method.place(job);
        return rule.kind() == Rule.Kind.SUBJECT
                ? Placement.bySubject(
                        job,
                        job.data().tables().stream().map(old::homesOfSubjects).toList(),
                        "")
                : Placement.of(rule, job);
    }

    /** Compares a design for the old shards' data with what they hold. */
    public static Adaptation towards(OldShards old, Design design, Progress progress) {
        SourceData data = design.contents().job().data();
        long[] received = new long[old.stores().size()];
        long[] dropped = new long[received.length];
        var onTriple = new TripleProgress("Finding what moves", data, progress);
        if (data.stores().equals(old.stores())) {
            design.contents()
                    .forEach((table, shard) -> shard != table.store(), onTriple, table -> (shard, statement) -> {
                        received[shard]++;
                        dropped[table.store()]++;
                    });
        } else {
            Arrays.setAll(dropped, old::statementCount);
            List<Predicate<Statement>> holdings =
                    IntStream.range(0, received.length).mapToObj(old::holdings).toList();
            design.contents().forEach((table, shard) -> true, onTriple, table -> (shard, statement) -> {
                if (holdings.get(shard).test(statement)) {
                    dropped[shard]--;
                } else {
                    received[shard]++;
                }
            });
        }
        return new Adaptation(
                old,
                design,
                Arrays.stream(received).boxed().toList(),
                Arrays.stream(dropped).boxed().toList());
    }

    public long moved() {
        return received.stream().mapToLong(Long::longValue).sum();
    }

    /** Those that must be written. A map does not mix stores that have a table of quads with those that lack theirs. */
    public List<Integer> changedShards() {
        return IntStream.range(0, received.size())
                .filter(shard -> received.get(shard) + dropped.get(shard) > 0
                        || !SourceData.keepsQuads(old.stores().get(shard)))
                .boxed()
                .toList();
    }

    /** Whether the new layout is the old one. */
    public boolean isIdle() {
        Layout before = old.map().layout();
        return moved() == 0
                && dropped.stream().allMatch(count -> count == 0)
                && design.layout().with(before.shards()).equals(before);
    }

    /**
     * Writes the shards that change, runs the workload on both layouts, and switches unless the new one is worse.
     *
     * @param compact whether to leave the named graphs out of a map that lists them now
     */
    public Outcome apply(ShardSwitch change, boolean compact, ShardWorkspace workspace) {
        List<Integer> changed = changedShards();
        ShardSwitch.Staged next = change.stage(
                new ShardMap(old.map().locations(), old.map().versions(), design.layout()),
                design.contents().spools(changed, workspace),
                changed,
                compact || !old.map().layout().listsGraphs(),
                workspace);
        Workload workload = design.contents().job().workload();
        boolean asQuads = old.map().layout().hasQuads();
        double before = Trial.meanSeconds(old.map().layout(), old.stores(), workload, asQuads, workspace.progress());
        double after = Trial.meanSeconds(next.map().layout(), next.stores(), workload, asQuads, workspace.progress());
        if (after <= before) change.commit(next.map());
        return new Outcome(before, after, after <= before);
    }
}
