package dev.starlane.experiments;

import dev.starlane.client.StarlaneClient;
import dev.starlane.experiments.internal.data.BenchQuery;
import dev.starlane.experiments.internal.data.QuerySet;
import dev.starlane.experiments.internal.data.Tally;
import dev.starlane.experiments.internal.process.WorkDirectory;
import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Row;
import dev.starlane.experiments.internal.report.Summary;
import dev.starlane.experiments.internal.system.SparkCluster;
import dev.starlane.shard.internal.ShardMap;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** {@code spark}: hash shards built on a cluster, also while it loses a worker, beside those from one machine. */
final class SparkBuild implements Experiment {
    /** Enough tasks that some are done and some are not when a worker dies. */
    private static final int SPLITS = 12;

    @Override
    public void measure(Lab lab, Results results) throws IOException {
        lab.stopServer();
        WorkDirectory work = lab.work;
        Path ntriples = WorkDirectory.inMemory(lab.data().ntriples());
        List<QuerySet> workloads = lab.inputs().measured("stress-0");
        Path local = work.scratch();
        double seconds = work.run(work.ldf(
                        List.of("-Xmx2g"),
                        "shard",
                        ntriples,
                        "--method",
                        "hash",
                        "--shards",
                        ShardServers.COUNT,
                        "--out",
                        local))
                .seconds();
        results.add(checked(lab, "ldf shard", seconds, local, local, workloads));
        try (var cluster = new SparkCluster(work)) {
            for (boolean killing : List.of(false, true)) {
                Path out = work.scratch().resolve("shards");
                Object[] arguments = {
                    "build",
                    ntriples,
                    "--shards",
                    ShardServers.COUNT,
                    "--split-bytes",
                    Files.size(ntriples) / SPLITS + 1,
                    "--out",
                    out
                };
                long started = System.nanoTime();
                if (killing) {
                    cluster.runLosingAWorker(arguments);
                } else {
                    work.run(cluster.job(arguments));
                }
                results.add(checked(
                        lab,
                        killing ? "spark, a worker killed" : "spark",
                        (System.nanoTime() - started) / 1e9,
                        out,
                        local,
                        workloads));
            }
        }
    }

    /** A map names the digests of its stores, so equal maps mean equal bytes. */
    private static Row checked(
            Lab lab, String system, double seconds, Path shards, Path local, List<QuerySet> workloads)
            throws IOException {
        if (!ShardMap.read(shards).equals(ShardMap.read(local))) {
            throw new IOException(system + " built other shards than ldf shard");
        }
        int queries = 0;
        try (StarlaneClient client = StarlaneClient.builder().source(shards).build()) {
            for (QuerySet workload : workloads) {
                for (BenchQuery query : workload.queries()) {
                    var tally = new Tally();
                    tally.addAll(client.select(query.text()));
                    if (!tally.matches(query.expected(), false)) {
                        throw new IOException("The shards of " + system + " answer " + query.name() + " wrongly");
                    }
                    queries++;
                }
            }
        }
        lab.say("  " + system + ": " + queries + " right answers");
        return new Row()
                .put("job", "N-Triples to shards")
                .put("system", system)
                .put("seconds", seconds)
                .put("right_answers", queries);
    }

    @Override
    public void summarize(List<Row> rows, Summary page) throws IOException {
        page.table(rows, "job system seconds right_answers run");
    }
}
