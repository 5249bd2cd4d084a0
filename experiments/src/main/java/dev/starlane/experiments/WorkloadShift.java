package dev.starlane.experiments;

import static java.util.Objects.requireNonNull;

import dev.starlane.Progress;
import dev.starlane.experiments.internal.data.BenchQuery;
import dev.starlane.experiments.internal.data.QuerySet;
import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Row;
import dev.starlane.experiments.internal.report.Summary;
import dev.starlane.family.internal.Workload;
import dev.starlane.shard.internal.Rule;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.store.internal.Store;
import dev.starlane.workload.internal.Adaptation;
import dev.starlane.workload.internal.Assessment;
import dev.starlane.workload.internal.Design;
import dev.starlane.workload.internal.OldShards;
import dev.starlane.workload.internal.ShardSwitch;
import dev.starlane.workload.internal.ShardWorkspace;
import dev.starlane.workload.internal.method.Job;
import dev.starlane.workload.internal.method.Linkage;
import dev.starlane.workload.internal.method.Placement;
import dev.starlane.workload.internal.method.PredicateScan;
import dev.starlane.workload.internal.method.ShardMethod;
import dev.starlane.workload.internal.method.SourceData;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;

/** {@code adaptation}: shards designed for half of the query shapes, before and after adapting to the other half. */
final class WorkloadShift implements Experiment {
    private static final String BEFORE = "before";
    private static final String AFTER = "after";

    private record Start(String method, int shards, double replication) {
        String label() {
            return method + ", " + shards + " shards" + (replication > 0 ? ", replicas" : "");
        }
    }

    private static final List<Start> STARTS =
            List.of(new Start("wawpart", 3, 0), new Start("wawpart", 9, 0), new Start("hash", 3, 0.1));

    @Override
    public void measure(Lab lab, Results results) throws IOException {
        lab.stopServer();
        List<QuerySet> training = lab.inputs().training();
        Set<Set<Node>> oldShapes = halfOfTheShapes(training);
        List<QuerySet> oldQueries = only(training, oldShapes::contains);
        Workload old = ShardServers.read(ShardServers.folderOf(oldQueries, lab.work));
        Workload shifted =
                ShardServers.read(ShardServers.folderOf(only(training, shape -> !oldShapes.contains(shape)), lab.work));
        List<QuerySet> heldOut = only(lab.inputs().heldOut(), shape -> !oldShapes.contains(shape));
        Store store = Store.open(lab.data().store());
        Map<String, Path> layouts = new LinkedHashMap<>();
        for (Start start : STARTS) {
            Path out = lab.work.scratch();
            try (var change = new ShardSwitch(out, Progress.NONE);
                    var workspace = new ShardWorkspace(out, Progress.NONE)) {
                change.write(
                        Design.of(
                                ShardMethod.named(start.method),
                                job(SourceData.of(store), start, old),
                                start.replication,
                                workspace),
                        ShardMap.localLocations(start.shards),
                        false,
                        workspace);
            }
            layouts.put(start.label(), out);
        }
        Workload judge = ShardServers.read(ShardServers.folderOf(heldOut, lab.work));
        try (var servers = new ShardServers(lab, layouts, oldQueries)) {
            for (Start start : STARTS) {
                for (String state : List.of(BEFORE, AFTER)) {
                    var row = new Row()
                            .put("system", start.label())
                            .put("state", state)
                            .put("moved", "")
                            .put("moved_starting_over", "")
                            .put("shards_rewritten", "");
                    if (state.equals(AFTER)) adapt(requireNonNull(layouts.get(start.label())), start, shifted, row);
                    row.put(
                            "distributed_joins",
                            Assessment.of(servers.map(start.label()).layout(), judge)
                                    .distributedJoins());
                    results.add(servers.measure(start.label(), heldOut, row));
                }
            }
        }
    }

    private static Job job(SourceData data, Start start, Workload workload) {
        return new Job(data, start.shards, workload, Linkage.AVERAGE, false, 1);
    }

    private static void adapt(Path directory, Start start, Workload workload, Row row) {
        try (var change = new ShardSwitch(directory, Progress.NONE);
                var workspace = new ShardWorkspace(directory, Progress.NONE)) {
            OldShards old = OldShards.open(change.directory());
            ShardMethod method = ShardMethod.named(start.method);
            Job job = job(old.source(false).whole(workspace), start, workload);
            Adaptation adaptation = Adaptation.plan(old, method, job, start.replication, workspace);
            row.put("moved_starting_over", (double)
                    movedStartingOver(old, Design.of(method, job, start.replication, workspace)));
            boolean switched = !adaptation.isIdle()
                    && adaptation.apply(change, false, workspace).switched();
            row.put("moved", switched ? (double) adaptation.moved() : 0)
                    .put(
                            "shards_rewritten",
                            switched ? adaptation.changedShards().size() : 0);
        }
    }

    /** A new layout by features may number its shards in any way, and gets the numbering that moves least. */
    private static long movedStartingOver(OldShards old, Design fresh) {
        Rule rule = old.map().layout().rule();
        if (rule.kind() != Rule.Kind.FEATURE) {
            return Adaptation.towards(old, fresh, Progress.NONE).moved();
        }
        Job job = fresh.contents().job();
        var scan = new PredicateScan(job.graphs().get(0));
        Placement.Homes before = Placement.of(rule, job).homes().apply(0);
        Placement.Homes after = fresh.contents().placement().homes().apply(0);
        long[][] shared = new long[job.shards()][job.shards()];
        IntStream.rangeClosed(1, scan.predicates())
                .forEach(predicate -> scan.forEach(
                        predicate,
                        (subject, object, ordinal) ->
                                shared[after.of(subject, predicate, object)][before.of(subject, predicate, object)]++));
        // For each set of old shards, the most that stays if the first new ones take their numbers.
        long[] staying = new long[1 << job.shards()];
        for (int taken = 1; taken < staying.length; taken++) {
            for (int shard = 0; shard < job.shards(); shard++) {
                if ((taken & (1 << shard)) != 0) {
                    staying[taken] = Math.max(
                            staying[taken], staying[taken - (1 << shard)] + shared[Integer.bitCount(taken) - 1][shard]);
                }
            }
        }
        return scan.graph().tripleCount() - staying[staying.length - 1];
    }

    /** Grows a set of shapes from the commonest, always by the one with the fewest new predicates, to half the queries. */
    private static Set<Set<Node>> halfOfTheShapes(List<QuerySet> workloads) {
        Map<Set<Node>, Long> left = workloads.stream()
                .flatMap(workload -> workload.queries().stream())
                .collect(Collectors.groupingBy(WorkloadShift::shapeOf, LinkedHashMap::new, Collectors.counting()));
        long wanted = left.values().stream().mapToLong(Long::longValue).sum() / 2;
        Set<Set<Node>> chosen = new HashSet<>();
        Set<Node> predicates = new HashSet<>();
        while (wanted > 0 && left.size() > 1) {
            Map.Entry<Set<Node>, Long> next = Collections.min(
                    left.entrySet(),
                    Comparator.comparingLong((Map.Entry<Set<Node>, Long> shape) -> chosen.isEmpty()
                                    ? 0
                                    : shape.getKey().stream()
                                            .filter(predicate -> !predicates.contains(predicate))
                                            .count())
                            .thenComparingLong(shape -> -shape.getValue()));
            wanted -= next.getValue();
            chosen.add(next.getKey());
            predicates.addAll(next.getKey());
            left.remove(next.getKey());
        }
        return chosen;
    }

    /** A query's shape is its set of predicates. */
    private static Set<Node> shapeOf(BenchQuery query) {
        return BenchQuery.patternsOf(query.text()).stream()
                .map(Triple::getPredicate)
                .collect(Collectors.toSet());
    }

    private static List<QuerySet> only(List<QuerySet> workloads, Predicate<Set<Node>> wanted) {
        return workloads.stream()
                .map(workload -> new QuerySet(
                        workload.name(),
                        workload.queries().stream()
                                .filter(query -> wanted.test(shapeOf(query)))
                                .toList()))
                .toList();
    }

    @Override
    public void summarize(List<Row> rows, Summary page) throws IOException {
        for (Row after : Experiment.where(rows, "state", AFTER)) {
            Row before = after.sibling(rows, "state", BEFORE);
            page.atLeast(
                    after.text("system") + ": cut in the mean time",
                    1 - after.ifComplete("mean_ms") / before.number("mean_ms"),
                    0.63);
            page.figure(
                    after.text("system") + ": the cut that would reach the floor",
                    1 - before.number("floor_ms") / before.number("mean_ms"));
            page.figure(
                    after.text("system") + ": triples moved / starting over",
                    after.number("moved") / after.number("moved_starting_over"));
        }
        page.table(
                rows,
                "system state distributed_joins mean_ms median_ms floor_ms requests moved moved_starting_over shards_rewritten correct queries run");
        page.bars(rows, "mean_ms", "system", "state");
    }
}
