package dev.starlane.experiments;

import dev.starlane.embedding.internal.Embedding;
import dev.starlane.embedding.internal.ResourceGraph;
import dev.starlane.embedding.internal.WalkSettings;
import dev.starlane.experiments.internal.process.Child;
import dev.starlane.experiments.internal.process.WorkDirectory;
import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Row;
import dev.starlane.experiments.internal.report.Summary;
import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** {@code walks}: walks a second, and a whole {@code ldf embed} that only walks, in a 2 GB heap. */
final class WalkSpeed implements Experiment {
    private static final long TIMED_WALKS = 500_000;

    @Override
    public void measure(Lab lab, Results results) throws IOException {
        lab.stopServer();
        Path store = WorkDirectory.inMemory(lab.data().store());
        ResourceGraph resources = ResourceGraph.of(Store.open(store));
        int nodes = resources.graph().nodeCount();
        WalkSettings usual = WalkSettings.DEFAULTS;
        for (double q : List.of(1.0, 0.5)) {
            for (int partitions : EmbeddingQuality.PARTITIONS) {
                var settings = new WalkSettings(
                        (int) Math.min(usual.walksPerNode(), Math.max(1, TIMED_WALKS / nodes)),
                        usual.length(),
                        1 / q,
                        q,
                        usual.seed());
                Embedding embedding = Embedding.of(resources, partitions, true, settings);
                double seconds = 0;
                // The first pass compiles the code.
                for (int pass = 0; pass < 2; pass++) {
                    long started = System.nanoTime();
                    embedding.walks().forEach(batch -> {});
                    seconds = (System.nanoTime() - started) / 1e9;
                }
                results.add(row(
                                q == 1 ? "p = q = 1" : "p = 2, q = 0.5",
                                partitions,
                                embedding.walks().count(),
                                seconds)
                        .put(
                                "cut_share",
                                (double) embedding.cut().cutEdges()
                                        / resources.graph().edgeCount()));
            }
        }
        Child.Cost cost = lab.work.run(lab.work.ldf(List.of("-Xmx2g"), "embed", store, "--walks-out", "/dev/null"));
        results.add(row("the command, as text, in 2 GB", 10, (long) usual.walksPerNode() * nodes, cost.seconds())
                .put("peak_mb", cost.peakBytes() / CellRows.MEGABYTE));
    }

    private static Row row(String job, int partitions, long walks, double seconds) {
        return new Row()
                .put("job", job)
                .put("system", EmbeddingQuality.label(partitions))
                .put("walks", (double) walks)
                .put("seconds", seconds)
                .put("walks_per_second", walks / seconds)
                .put("cut_share", "")
                .put("peak_mb", "");
    }

    @Override
    public void summarize(List<Row> rows, Summary page) throws IOException {
        page.table(rows, "job system walks seconds walks_per_second cut_share peak_mb run");
        page.bars(rows, "walks_per_second", "job", "system");
    }
}
