package dev.starlane.experiments;

import dev.starlane.cost.Strategy;
import dev.starlane.experiments.internal.data.GraphGenerator;
import dev.starlane.experiments.internal.data.QuerySet;
import dev.starlane.experiments.internal.process.Cores;
import dev.starlane.experiments.internal.process.WorkDirectory;
import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Row;
import dev.starlane.experiments.internal.report.Summary;
import dev.starlane.experiments.internal.run.Attempt;
import dev.starlane.experiments.internal.run.Fleet;
import dev.starlane.experiments.internal.run.Limits;
import dev.starlane.experiments.internal.run.Link;
import dev.starlane.experiments.internal.run.Outcome;
import dev.starlane.experiments.internal.system.Contender;
import dev.starlane.experiments.internal.system.RunningServer;
import dev.starlane.experiments.internal.system.Servers;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** {@code scale} and {@code billion}: building and serving generated graphs, each ten times the size of the one before. */
final class Scale implements Experiment {
    private static final int BUILD_HEAP_MEGABYTES = 4096;
    private static final int SERVER_HEAP_MEGABYTES = 1024;
    private static final int WARM_UP_QUERIES = 2000;
    private static final int QUERIES = 1000;

    private final List<Integer> multiples;

    Scale(List<Integer> multiples) {
        this.multiples = multiples;
    }

    private static long triples(Lab lab) {
        return Objects.requireNonNullElse(lab.options.triples, 10_000_000L);
    }

    @Override
    public String dataName(Lab lab) {
        return "generated-" + triples(lab) + "-" + lab.options.seed;
    }

    @Override
    public void measure(Lab lab, Results results) throws IOException {
        lab.stopServer();
        for (int times : multiples) {
            var generator = new GraphGenerator(times * triples(lab), lab.options.seed);
            Path store = lab.work.scratch().resolve("store");
            ProcessBuilder build = lab.work.ldf(
                    List.of("-Xmx" + BUILD_HEAP_MEGABYTES + "m"), "build", "-", "--input-format", "nt", "--out", store);
            Row row = Jobs.row(times + "x", Jobs.STARLANE, lab.work.run(build, generator::write));
            IndexedGraph graph = Store.open(store).defaultGraph().triples();
            row.put("triples", graph.tripleCount())
                    .put("terms", graph.dictionary().maxId())
                    .put("disk_mb", WorkDirectory.bytesIn(store) / CellRows.MEGABYTE);
            serve(lab, generator, store, row);
            results.add(row);
            lab.work.discard(store);
        }
    }

    /** Over loopback, as a link's round trip would hide any difference. */
    private static void serve(Lab lab, GraphGenerator generator, Path store, Row row) throws IOException {
        QuerySet warmUp = generator.selective("warm-up", WARM_UP_QUERIES);
        QuerySet queries = generator.selective("selective", QUERIES);
        Contender auto = Contender.of(Strategy.AUTO.label());
        long started = System.nanoTime();
        try (RunningServer server =
                new Servers(lab.work, lab.cores, SERVER_HEAP_MEGABYTES).starlane(store, Cores.SHARED)) {
            row.put("open_s", (System.nanoTime() - started) / 1e9)
                    .put("open_read_mb", server.child().bytesRead() / CellRows.MEGABYTE);
            // Twice, or the smaller graph would be measured with this process still cold, and flatter the ratio.
            for (int round = 0; round < 2 && lab.options.warmUpSeconds > 0; round++) {
                run(
                        lab,
                        auto,
                        server,
                        warmUp,
                        lab.options.limits().cutOffAt(Options.duration(lab.options.warmUpSeconds / 2)));
            }
            lab.settle(auto, server);
            Outcome selective = run(lab, auto, server, queries, lab.options.limits());
            QuerySet wide = generator.wide();
            QuerySet shipped = generator.shipped();
            Outcome counted = run(lab, auto, server, wide, lab.options.limits());
            Outcome cut = run(lab, Contender.of(Strategy.SHIP.label()), server, shipped, lab.options.limits());
            row.put(
                            "queries",
                            QUERIES + wide.queries().size() + shipped.queries().size())
                    .put(
                            "correct",
                            Stream.of(selective, counted, cut)
                                    .mapToDouble(outcome -> outcome.count(Attempt.Verdict.CORRECT))
                                    .sum())
                    .put("query_ms", selective.millis(Attempt::seconds, 0.5))
                    .put("query_server_cpu_ms", selective.serverCpuSeconds() * 1000 / QUERIES)
                    .put("wide_s", counted.seconds())
                    .put("ship_s", cut.seconds());
        }
    }

    private static Outcome run(Lab lab, Contender contender, RunningServer server, QuerySet queries, Limits limits)
            throws IOException {
        try (Fleet fleet = lab.fleet(contender, server, 1, Link.LOOPBACK)) {
            return lab.run(fleet, List.of(queries), limits);
        }
    }

    @Override
    public void summarize(List<Row> rows, Summary page) throws IOException {
        List<Row> sizes = multiples.stream()
                .map(times -> rows.get(0).sibling(rows, "job", times + "x"))
                .toList();
        Row small = sizes.get(0);
        Row large = sizes.get(sizes.size() - 1);
        String ratio = ", " + multiples.get(multiples.size() - 1) + "x / ";
        page.atMost(
                "build time in a 4 GB heap" + ratio + multiples.get(multiples.size() - 2) + "x",
                large.number("seconds") / sizes.get(sizes.size() - 2).number("seconds"),
                13);
        page.atMost(
                "selective query, median time" + ratio + "1x",
                large.ifComplete("query_ms") / small.ifComplete("query_ms"),
                2);
        page.atMost(
                "selective query, server CPU" + ratio + "1x",
                large.ifComplete("query_server_cpu_ms") / small.ifComplete("query_server_cpu_ms"),
                2);
        // The differences leave out the program's own files.
        page.figure(
                "further bytes read on opening / further bytes of the store",
                (large.number("open_read_mb") - small.number("open_read_mb"))
                        / (large.number("disk_mb") - small.number("disk_mb")));
        page.table(
                rows,
                "job triples terms seconds cpu_s disk_mb open_s open_read_mb query_ms query_server_cpu_ms wide_s ship_s queries correct run");
        page.bars(rows, "seconds", "data", "job");
        page.bars(rows, "query_ms", "data", "job");
    }
}
