package dev.starlane.experiments;

import dev.starlane.experiments.internal.data.MuseumGenerator;
import dev.starlane.experiments.internal.process.Child;
import dev.starlane.experiments.internal.process.WorkDirectory;
import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Row;
import dev.starlane.experiments.internal.report.Summary;
import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** {@code small-heap}: building a graph with many terms in 512 MB, and with half of the machine's memory. */
final class SmallHeap implements Experiment {
    private static final String SMALL = "512 MB";
    private static final String LARGE = "half of the memory";

    private static long triples(Lab lab) {
        return Objects.requireNonNullElse(lab.options.triples, 50_000_000L);
    }

    @Override
    public String dataName(Lab lab) {
        return "museum-" + triples(lab) + "-" + lab.options.seed;
    }

    @Override
    public void measure(Lab lab, Results results) throws IOException {
        lab.stopServer();
        var generator = new MuseumGenerator(triples(lab), lab.options.seed);
        Set<String> versions = new HashSet<>();
        for (String heap : List.of(SMALL, LARGE)) {
            Path directory = lab.work.scratch().resolve("store");
            String limit = heap.equals(SMALL) ? "-Xmx512m" : "-XX:MaxRAMPercentage=50";
            Child.Cost cost = lab.work.run(
                    lab.work.ldf(List.of(limit), "build", "-", "--input-format", "nt", "--out", directory),
                    generator::write);
            Store store = Store.open(directory);
            Jobs.requireSame("triples", store.tripleCount(0), generator.triples());
            versions.add(store.version());
            results.add(Jobs.row(heap, Jobs.STARLANE, cost)
                    .put("triples", store.tripleCount(0))
                    .put("terms", store.defaultGraph().triples().dictionary().maxId())
                    .put("disk_mb", WorkDirectory.bytesIn(directory) / CellRows.MEGABYTE));
            lab.work.discard(directory);
        }
        if (versions.size() > 1) throw new IOException("The two heaps gave different stores: " + versions);
    }

    @Override
    public void summarize(List<Row> rows, Summary page) throws IOException {
        Row small = rows.get(0).sibling(rows, "job", SMALL);
        page.atMost(
                "build time, 512 MB heap / large heap",
                small.number("seconds") / small.sibling(rows, "job", LARGE).number("seconds"),
                1.5);
        page.table(rows, "job triples terms seconds cpu_s disk_mb run");
        page.bars(rows, "seconds", "data", "job");
    }
}
