package dev.starlane.experiments;

import dev.starlane.Progress;
import dev.starlane.experiments.internal.data.QuerySet;
import dev.starlane.experiments.internal.process.Child;
import dev.starlane.experiments.internal.process.WorkDirectory;
import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Row;
import dev.starlane.experiments.internal.report.Summary;
import dev.starlane.family.internal.Workload;
import dev.starlane.shard.internal.ShardDirectory;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.store.internal.Store;
import dev.starlane.workload.internal.Assessment;
import dev.starlane.workload.internal.Design;
import dev.starlane.workload.internal.ShardWorkspace;
import dev.starlane.workload.internal.method.Job;
import dev.starlane.workload.internal.method.Linkage;
import dev.starlane.workload.internal.method.ShardMethod;
import dev.starlane.workload.internal.method.SourceData;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;

/** {@code sharding} and {@code replication}: layouts designed for some workloads, and measured on others. */
record Sharding(boolean replication) implements Experiment {
    private static final List<String> HEAP = List.of("-Xmx2g");
    private static final List<Integer> BUDGETS = List.of(0, 3, 10, 50);
    private static final String RANDOM = "random";
    private static final int RANDOM_DRAWS = 20;

    @Override
    public void measure(Lab lab, Results results) throws IOException {
        lab.stopServer();
        WorkDirectory work = lab.work;
        List<QuerySet> training = lab.inputs().training();
        List<QuerySet> heldOut = lab.inputs().heldOut();
        Path queries = ShardServers.folderOf(training, work);
        Workload judge = ShardServers.read(ShardServers.folderOf(heldOut, work));
        Path hdt = lab.data().copyHdt(work.scratch());
        double build = work.run(work.ldf(
                        HEAP, "build", WorkDirectory.inMemory(lab.data().ntriples()), "--out", work.scratch()))
                .seconds();
        Map<String, Path> layouts = new LinkedHashMap<>();
        List<Row> rows = new ArrayList<>();
        for (String label : replication
                ? BUDGETS.stream().map(budget -> "hash " + budget + "%").toList()
                : ShardMethod.all().stream().map(ShardMethod::name).toList()) {
            String[] words = label.split(" ", -1);
            String budget = replication ? words[1] : "0%";
            Path out = work.scratch();
            Function<Path, Object[]> command = source -> new Object[] {
                "shard",
                source,
                "--method",
                words[0],
                "--shards",
                ShardServers.COUNT,
                "--workload",
                queries,
                "--replicate",
                budget,
                "--out",
                out
            };
            Child.Cost cost = work.run(work.ldf(
                    HEAP, command.apply(WorkDirectory.inMemory(lab.data().store()))));
            lab.say(cost.output());
            double fromHdt = replication
                    ? Double.NaN
                    : work.run(work.ldf(HEAP, command.apply(hdt))).seconds();
            layouts.put(label, out);
            ShardMap map = ShardMap.read(out);
            Assessment assessment = Assessment.of(map.layout(), judge);
            rows.add(new Row()
                    .put("system", label)
                    .put("budget", map.layout().replication())
                    .put("sharding_s", cost.seconds())
                    .put("from_hdt_s", fromHdt)
                    .put("build_s", build)
                    .put(
                            "hdt_mb",
                            new ShardDirectory(out)
                                            .open(map).stream()
                                                    .mapToLong(store -> store.graphs()
                                                            .get(0)
                                                            .hdtBytes())
                                                    .sum()
                                    / CellRows.MEGABYTE)
                    .put("gini", assessment.gini())
                    .put("distributed_joins", assessment.distributedJoins())
                    .put("mean_over_seeds", label.equals(RANDOM) ? randomJoins(lab, judge) : Double.NaN));
        }
        try (var servers = new ShardServers(lab, layouts, training)) {
            for (Row row : rows) results.add(servers.measure(row.text("system"), heldOut, row));
        }
    }

    /** One random placement may be lucky or not. */
    private static double randomJoins(Lab lab, Workload judge) throws IOException {
        SourceData data = SourceData.of(Store.open(lab.data().store()));
        try (var workspace = new ShardWorkspace(lab.work.scratch(), Progress.NONE)) {
            return IntStream.rangeClosed(1, RANDOM_DRAWS)
                    .mapToObj(seed -> Design.of(
                            ShardMethod.named(RANDOM),
                            new Job(data, ShardServers.COUNT, Workload.NONE, Linkage.AVERAGE, false, seed),
                            0,
                            workspace))
                    .mapToDouble(design -> Assessment.of(design.layout(), judge).distributedJoins())
                    .average()
                    .orElseThrow();
        }
    }

    @Override
    public void summarize(List<Row> rows, Summary page) throws IOException {
        if (replication) {
            for (int i = 1; i < rows.size(); i++) {
                Row row = rows.get(i);
                page.atMost(
                        row.text("system") + ": space for replicas",
                        row.number("hdt_mb") / rows.get(0).number("hdt_mb") - 1,
                        row.number("budget"));
                page.atMost(
                        row.text("system") + ": requests / those with less space",
                        row.ifComplete("requests") / rows.get(i - 1).number("requests"),
                        1);
            }
        } else {
            double best = rows.stream()
                    .filter(row -> ShardMethod.named(row.text("system")).needsWorkload())
                    .mapToDouble(row -> row.number("distributed_joins"))
                    .min()
                    .orElse(Double.NaN);
            page.atMost(
                    "distributed joins: best with a workload / random",
                    best
                            / new Row()
                                    .put("mbit", rows.get(0).text("mbit"))
                                    .sibling(rows, "system", RANDOM)
                                    .number("mean_over_seeds"),
                    0.5);
            for (Row row : rows) {
                page.atMost(
                        row.text("system") + ": sharding a store / building",
                        row.number("sharding_s") / row.number("build_s"),
                        1);
                page.atMost(
                        row.text("system") + ": sharding an HDT file / building",
                        row.number("from_hdt_s") / row.number("build_s"),
                        1);
            }
        }
        page.table(
                rows,
                "system gini distributed_joins mean_over_seeds mean_ms median_ms floor_ms requests mb_down server_cpu_s hdt_mb sharding_s from_hdt_s build_s correct queries run");
        page.bars(rows, "mean_ms", "mbit", "system");
    }
}
