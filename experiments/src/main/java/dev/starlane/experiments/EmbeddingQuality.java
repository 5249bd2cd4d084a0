package dev.starlane.experiments;

import dev.starlane.Progress;
import dev.starlane.embedding.internal.Embedding;
import dev.starlane.embedding.internal.ResourceGraph;
import dev.starlane.embedding.internal.SkipGram;
import dev.starlane.embedding.internal.WalkSettings;
import dev.starlane.experiments.internal.embedding.Divergence;
import dev.starlane.experiments.internal.embedding.LinkPrediction;
import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Row;
import dev.starlane.experiments.internal.report.Summary;
import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.util.List;

/** {@code embedding}: link prediction and divergence, with and without partitions. */
final class EmbeddingQuality implements Experiment {
    static final List<Integer> PARTITIONS = List.of(1, 10);

    @Override
    public void measure(Lab lab, Results results) throws IOException {
        lab.stopServer();
        ResourceGraph whole = ResourceGraph.of(Store.open(lab.data().store()));
        var links = new LinkPrediction(whole.graph(), lab.options.seed);
        var divergence = new Divergence(links.training());
        for (int partitions : PARTITIONS) {
            Embedding embedding = Embedding.of(
                    new ResourceGraph(links.training(), whole.names()), partitions, true, WalkSettings.DEFAULTS);
            for (int dimensions : lab.options.dimensions) {
                long started = System.nanoTime();
                float[][] vectors = embedding.train(
                        new SkipGram.Settings(dimensions, SkipGram.Settings.DEFAULTS.window(), lab.options.seed),
                        batch -> {},
                        Progress.NONE);
                Row row = new Row()
                        .put("job", dimensions + " dimensions")
                        .put("system", label(partitions))
                        .put("seconds", (System.nanoTime() - started) / 1e9)
                        .put("nodes", whole.graph().nodeCount())
                        .put("edges", whole.graph().edgeCount())
                        .put("auc", links.auc(vectors))
                        .put("cosine_auc", links.cosineAuc(vectors))
                        .put("divergence", divergence.of(vectors));
                lab.say("  " + row.text("system") + ", " + row.text("job") + ": AUC " + row.text("auc"));
                results.add(row);
            }
        }
    }

    static String label(int partitions) {
        return partitions == 1 ? "unpartitioned" : partitions + " partitions";
    }

    @Override
    public void summarize(List<Row> rows, Summary page) throws IOException {
        for (Row row : Experiment.where(rows, "job", SkipGram.Settings.DEFAULTS.dimensions() + " dimensions")) {
            page.atLeast(row.text("system") + ": AUC", row.number("auc"), 0.85);
            if (row.is("system", label(1))) continue;
            page.atMost(
                    row.text("system") + ": difference in AUC",
                    Math.abs(row.number("auc")
                            - row.sibling(rows, "system", label(1)).number("auc")),
                    0.02);
        }
        page.table(rows, "job system nodes edges auc cosine_auc divergence seconds run");
        page.bars(rows, "divergence", "job", "system");
    }
}
