package dev.starlane.experiments;

import dev.starlane.experiments.internal.process.Cores;
import dev.starlane.experiments.internal.process.WorkDirectory;
import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Row;
import dev.starlane.experiments.internal.report.Summary;
import dev.starlane.experiments.internal.system.Contender;
import dev.starlane.experiments.internal.system.RunningServer;
import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.net.URLConnection;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** {@code store-size}: the store on disk while partitions are asked for until the server evicts some. */
final class StoreSize implements Experiment {
    private static final int PREDICATES = 20;
    /** A cache that is still growing at this many times the HDT's size has missed its target anyway. */
    private static final int GIVE_UP_RATIO = 8;
    /** The cache of a smaller graph has a fixed budget. */
    private static final int SMALL_HDT_BYTES = 2 << 20;

    @Override
    public void measure(Lab lab, Results results) throws IOException {
        Path directory = lab.data().store();
        Store store = Store.open(directory);
        StoredGraph graph = store.graphs().get(0);
        RunningServer server = lab.server(Contender.ServerKind.STARLANE, lab.options.cores(Cores.SHARED));
        server.emptyPartitionCache();
        long empty = WorkDirectory.bytesIn(directory);
        long peak = empty;
        int fetched = 0;
        boolean full = false;
        for (PartitionKey key : largestFirst(graph.catalog())) {
            URLConnection connection = URI.create(
                            server.uri() + "/" + Routes.partition(store.version(), graph.index(), key))
                    .toURL()
                    .openConnection();
            connection.setRequestProperty("Accept", Routes.HDT_TYPE);
            connection.setRequestProperty("Accept-Encoding", "zstd");
            try (InputStream in = connection.getInputStream()) {
                in.transferTo(OutputStream.nullOutputStream());
            }
            fetched++;
            long size = WorkDirectory.bytesIn(directory);
            full = size < peak;
            peak = Math.max(peak, size);
            if (full || peak > GIVE_UP_RATIO * Math.max(graph.hdtBytes(), SMALL_HDT_BYTES)) break;
        }
        server.emptyPartitionCache();
        results.add(size("HDT", graph.hdtBytes(), 0));
        results.add(size("store, cache empty", empty, 0));
        results.add(size("store, cache full", peak, fetched).put("evicted", Boolean.toString(full)));
    }

    private static Row size(String job, long bytes, int partitions) {
        return new Row()
                .put("job", job)
                .put("disk_mb", bytes / CellRows.MEGABYTE)
                .put("partitions", partitions)
                .put("evicted", "");
    }

    /** The partitions for one, two or three of the largest predicates. */
    private static List<PartitionKey> largestFirst(Catalog catalog) {
        int[] large = IntStream.range(0, catalog.predicates().size())
                .boxed()
                .sorted(Comparator.comparingInt(
                        index -> -catalog.predicates().get(index).triples()))
                .limit(PREDICATES)
                .mapToInt(Integer::intValue)
                .sorted()
                .toArray();
        Map<PartitionKey, Double> bytes = new LinkedHashMap<>();
        for (int a = 0; a < large.length; a++) {
            for (int b = a; b < large.length; b++) {
                for (int c = b; c < large.length; c++) {
                    PartitionKey key = PartitionKey.of(IntStream.of(large[a], large[b], large[c])
                            .distinct()
                            .toArray());
                    if (catalog.defines(key)) bytes.computeIfAbsent(key, catalog::compressedBytes);
                }
            }
        }
        return bytes.entrySet().stream()
                .sorted(Map.Entry.<PartitionKey, Double>comparingByValue().reversed())
                .flatMap(entry -> catalog.slicing().slices(entry.getKey()).stream())
                .toList();
    }

    @Override
    public void summarize(List<Row> rows, Summary page) throws IOException {
        Row full = new Row().sibling(rows, "job", "store, cache full");
        double ratio = full.number("disk_mb") / full.sibling(rows, "job", "HDT").number("disk_mb");
        // A cache that never filled proves a miss, but no success.
        page.atMost("store with a full cache / HDT", full.is("evicted", "true") || ratio > 4 ? ratio : Double.NaN, 4);
        page.table(rows, "job disk_mb partitions evicted run");
        page.bars(rows, "disk_mb", "data", "job");
    }
}
