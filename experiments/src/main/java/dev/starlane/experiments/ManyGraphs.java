package dev.starlane.experiments;

import dev.starlane.cost.Strategy;
import dev.starlane.experiments.internal.data.QuadGenerator;
import dev.starlane.experiments.internal.data.QuerySet;
import dev.starlane.experiments.internal.process.Cores;
import dev.starlane.experiments.internal.process.WorkDirectory;
import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Row;
import dev.starlane.experiments.internal.report.Summary;
import dev.starlane.experiments.internal.run.Attempt;
import dev.starlane.experiments.internal.run.Fleet;
import dev.starlane.experiments.internal.run.Link;
import dev.starlane.experiments.internal.run.Outcome;
import dev.starlane.experiments.internal.system.Contender;
import dev.starlane.experiments.internal.system.RunningServer;
import dev.starlane.experiments.internal.system.Servers;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoreFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;

/** {@code graphs}: named graphs of five quads against the same triples in one graph, and like queries on each. */
final class ManyGraphs implements Experiment {
    private static final String QUADS = "nq";
    private static final String TRIPLES = "nt";
    private static final int HEAP_MEGABYTES = 1024;

    private static long triples(Lab lab) {
        return Objects.requireNonNullElse(lab.options.triples, 5_000_000L);
    }

    @Override
    public String dataName(Lab lab) {
        return "graphs-" + triples(lab) + "-" + lab.options.seed;
    }

    @Override
    public void measure(Lab lab, Results results) throws IOException {
        lab.stopServer();
        var generator = new QuadGenerator(triples(lab), lab.options.seed);
        for (String format : List.of(TRIPLES, QUADS)) {
            Path input = lab.work.scratch().resolve("data." + format);
            AtomicFiles.write(input, out -> generator.write(out, format.equals(QUADS)));
            Path store = lab.work.scratch().resolve("store");
            Row row = Jobs.row(
                            format,
                            Jobs.STARLANE,
                            lab.work.run(lab.work.ldf(
                                    List.of("-Xmx" + HEAP_MEGABYTES + "m"), "build", input, "--out", store)))
                    .put("graphs", Store.open(store).graphCount() - 1)
                    .put("files", StoreFiles.ALL.in(store).size())
                    .put("disk_mb", WorkDirectory.bytesIn(store) / CellRows.MEGABYTE);
            query(lab, generator.queries(format.equals(QUADS)), store, row);
            results.add(row);
            lab.work.discard(input);
            lab.work.discard(store);
        }
    }

    private static void query(Lab lab, QuerySet queries, Path store, Row row) throws IOException {
        try (RunningServer server = new Servers(lab.work, lab.cores, HEAP_MEGABYTES).starlane(store, Cores.SHARED);
                Fleet fleet = lab.fleet(Contender.of(Strategy.AUTO.label()), server, 1, Link.LOOPBACK)) {
            Outcome outcome = lab.run(fleet, List.of(queries), lab.options.limits());
            row.put("queries", queries.queries().size())
                    .put("correct", (double) outcome.count(Attempt.Verdict.CORRECT))
                    .put(
                            "most_requests",
                            outcome.attempts().stream()
                                    .mapToDouble(Attempt::requests)
                                    .max()
                                    .orElseThrow())
                    .put("query_s", outcome.seconds())
                    .put("mb_down", outcome.traffic().bytesDown() / CellRows.MEGABYTE);
        }
    }

    @Override
    public void summarize(List<Row> rows, Summary page) throws IOException {
        Row quads = rows.get(0).sibling(rows, "job", QUADS);
        Row triples = quads.sibling(rows, "job", TRIPLES);
        page.atMost("build time, named graphs / one graph", quads.number("seconds") / triples.number("seconds"), 2);
        page.atMost("store size, named graphs / one graph", quads.number("disk_mb") / triples.number("disk_mb"), 2);
        page.atMost("most requests for a query across graphs", quads.ifComplete("most_requests"), 2);
        page.table(rows, "job graphs seconds cpu_s disk_mb files queries correct most_requests query_s mb_down run");
    }
}
