package dev.starlane.store.internal;

import static java.util.Objects.requireNonNull;

import dev.starlane.Progress;
import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.encode.internal.GraphCopy;
import dev.starlane.encode.internal.Table;
import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.CatalogBuilder;
import dev.starlane.family.internal.CatalogJson;
import dev.starlane.family.internal.PartitionCutter;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.family.internal.Spans;
import dev.starlane.family.internal.StampWriter;
import dev.starlane.family.internal.Thresholds;
import dev.starlane.files.internal.SafeWrites;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.HdtFile;
import dev.starlane.hdt.internal.IndexWriter;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.rdf.internal.Input;
import dev.starlane.rdf.internal.RdfReader;
import dev.starlane.rdf.internal.ReadOptions;
import dev.starlane.sort.internal.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Builds a store.
 *
 * @param ahead the partitions to cut now, for a table with this catalog
 * @param unionDefault whether queries are to see the union of all graphs as the default graph
 * @param scratch opens the room for sorting, given a directory beside the new store's files
 * @param sliceWeight as in {@link Spans}
 */
public record StoreWriter(
        ReadOptions options,
        Thresholds thresholds,
        Function<Catalog, Set<PartitionKey>> ahead,
        boolean unionDefault,
        Function<Path, Scratch> scratch,
        long sliceWeight,
        Progress progress) {
    /** A smaller named graph is extracted from the quads in about the time of a request. */
    private static final int SMALLEST_GRAPH_WITH_FILES = 100_000;

    /** No more named graphs than this get files of their own. */
    private static final int MOST_GRAPHS_WITH_FILES = 256;

    /** A writer with the default thresholds that leaves all partitions to be cut on demand. */
    public static StoreWriter plain(ReadOptions options, Progress progress) {
        return new StoreWriter(
                options, Thresholds.DEFAULTS, catalog -> Set.of(), false, Scratch::in, Spans.SLICE_WEIGHT, progress);
    }

    public StoreWriter withUnionDefault(boolean union) {
        return new StoreWriter(options, thresholds, ahead, union, scratch, sliceWeight, progress);
    }

    public StoreWriter withSliceWeight(long weight) {
        return new StoreWriter(options, thresholds, ahead, unionDefault, scratch, weight, progress);
    }

    /** A writer with the settings that a store was built with, but that cuts nothing ahead. */
    public static StoreWriter like(Store store, Progress progress) {
        return new StoreWriter(
                ReadOptions.DEFAULTS,
                store.thresholds(),
                catalog -> Set.of(),
                store.hasUnionDefault(),
                Scratch::in,
                Spans.SLICE_WEIGHT,
                progress);
    }

    public void write(List<Input> inputs, Path out) {
        StorePublisher.publish(out, progress, directory -> fill(inputs, directory));
    }

    /** Writes statements that are in a buffer already, using it up. All further sorting is in the buffer's scratch. */
    public void write(DatasetBuffer dataset, Path out) {
        write(dataset, 0, out);
    }

    void write(DatasetBuffer dataset, long skipped, Path out) {
        StorePublisher.publish(out, progress, directory -> fill(dataset, skipped, directory));
    }

    /** Writes another store's data in the present format, with the same labels for its blank nodes. */
    public void write(Store source, Scratch room, Path out) {
        StorePublisher.publish(out, progress, directory -> fill(source, room, directory));
    }

    Manifest fill(List<Input> inputs, Path directory) {
        try (Scratch room = scratch.apply(requireNonNull(directory.getParent()))) {
            DatasetBuffer dataset = DatasetBuffer.relabelling(room);
            RdfReader.Result read = RdfReader.read(
                    inputs,
                    options,
                    progress,
                    dataset,
                    GraphFiles.of(directory, Table.DEFAULT).hdt());
            return read.isCopy()
                    ? derive(List.of(Table.DEFAULT), dataset, 0, directory)
                    : fill(dataset, read.skipped(), directory);
        }
    }

    Manifest fill(Store source, Path directory) {
        try (Scratch room = scratch.apply(requireNonNull(directory.getParent()))) {
            return fill(source, room, directory);
        }
    }

    private Manifest fill(Store source, Scratch room, Path directory) {
        DatasetBuffer dataset = DatasetBuffer.keepingLabels(room);
        progress.update("Reading " + source.directory(), 0, 0);
        source.copyTo(dataset);
        return fill(dataset, source.skippedStatements(), directory);
    }

    private Manifest fill(DatasetBuffer dataset, long skipped, Path directory) {
        Set<Table> wanted = EnumSet.allOf(Table.class);
        if (!unionDefault) wanted.remove(Table.UNION);
        List<Table> written = new ArrayList<>();
        dataset.drain(wanted, progress, (table, hdt, graphColumn) -> {
            GraphFiles files = GraphFiles.of(directory, table);
            progress.update("Writing", 0, 0);
            // An input that was HDT has left its copy here.
            AtomicFiles.write(files.hdt(), hdt);
            if (graphColumn != null) create(files.graphColumn(), graphColumn);
            written.add(table);
        });
        return derive(written, dataset, skipped, directory);
    }

    private Manifest derive(List<Table> written, DatasetBuffer dataset, long skipped, Path directory) {
        List<Manifest.TableEntry> tables = new ArrayList<>();
        int namedGraphs = 0;
        for (Table table : written) {
            IndexedGraph graph =
                    derive(GraphFiles.of(directory, table), null, table == Table.QUADS, dataset.scratch(), tables);
            if (table != Table.QUADS) continue;
            namedGraphs = graph.dictionary().graphCount();
            writeLargeGraphs(graph, directory, dataset.scratch(), tables);
        }
        Manifest manifest = Manifest.of(tables, namedGraphs, thresholds, dataset.prefixes(), skipped);
        return unionDefault ? manifest.withUnionDefault() : manifest;
    }

    private void writeLargeGraphs(IndexedGraph quads, Path directory, Scratch room, List<Manifest.TableEntry> tables) {
        TermDictionary dictionary = quads.dictionary();
        int smallest = Math.max(SMALLEST_GRAPH_WITH_FILES, quads.quadCount() / MOST_GRAPHS_WITH_FILES + 1);
        for (int number = 1; number <= dictionary.graphCount(); number++) {
            if (quads.tripleCount(number) < smallest || NamedGraphs.isWhole(quads, number)) continue;
            String name = Terms.text(dictionary.reader().node(dictionary.graphTerm(number)));
            progress.update("Copying the graph " + name, 0, 0);
            DatasetBuffer buffer = DatasetBuffer.keepingLabels(room);
            GraphCopy.namedGraph(quads, number, buffer);
            GraphFiles files = GraphFiles.of(directory, number);
            buffer.drain(Set.of(Table.DEFAULT), progress, (table, hdt, none) -> create(files.hdt(), hdt));
            derive(files, name, false, room, tables);
        }
    }

    /** Writes a table's index, catalog and partitions, and adds its entry. */
    private IndexedGraph derive(
            GraphFiles files,
            @Nullable String name,
            boolean hasGraphColumn,
            Scratch room,
            List<Manifest.TableEntry> tables) {
        Manifest.FileEntry hdtEntry = Manifest.FileEntry.of(files.hdt());
        Manifest.FileEntry columnEntry = hasGraphColumn ? Manifest.FileEntry.of(files.graphColumn()) : null;
        String digest = Manifest.TableEntry.dataDigest(hdtEntry, columnEntry);
        HdtFile hdt = HdtFile.openVerified(files.hdt(), hasGraphColumn ? files.graphColumn() : null);
        create(files.index(), out -> IndexWriter.write(hdt, digest, room, progress, out));
        IndexedGraph graph = IndexedGraph.open(hdt, files.index(), digest);
        progress.update("Finding families", 0, 0);
        Catalog families = CatalogBuilder.build(graph, thresholds.forGraph(graph.tripleCount()));
        long dataBytes = hdtEntry.bytes() + (columnEntry == null ? 0 : columnEntry.bytes());
        Catalog catalog = StampWriter.isWorthwhile(dataBytes, sliceWeight)
                ? stamp(graph, families, digest, files, room)
                : families;
        create(files.catalog(), out -> out.write(CatalogJson.write(catalog)));
        cutAhead(graph, catalog, files);
        tables.add(new Manifest.TableEntry(
                String.valueOf(files.directory().getFileName()),
                name,
                hdtEntry,
                columnEntry,
                Manifest.FileEntry.of(files.catalog()),
                catalog.pruning()));
        return graph;
    }

    private Catalog stamp(IndexedGraph graph, Catalog catalog, String digest, GraphFiles files, Scratch room) {
        progress.update("Stamping partitions", 0, 0);
        try (var out = SafeWrites.create(files.stamps())) {
            return new StampWriter(graph, catalog, sliceWeight).write(digest, room, out);
        } catch (IOException e) {
            throw Failures.io("write " + files.stamps(), e);
        }
    }

    private void cutAhead(IndexedGraph graph, Catalog catalog, GraphFiles files) {
        List<PartitionKey> keys = ahead.apply(catalog).stream()
                .flatMap(key -> catalog.slicing().slices(key).stream())
                .toList();
        var cutter = new PartitionCutter(graph, catalog);
        for (int i = 0; i < keys.size(); i++) {
            progress.update("Cutting partitions", i, keys.size());
            PartitionKey key = keys.get(i);
            create(files.partition(key), out -> cutter.cut(key, out));
        }
    }

    /** Nothing is visible before the store is published, so a file needs no temporary name. */
    private static void create(Path file, AtomicFiles.Content content) {
        try {
            Path parent = requireNonNull(file.getParent());
            if (!Files.isDirectory(parent)) Files.createDirectory(parent);
            try (var out = SafeWrites.create(file)) {
                content.writeTo(out);
            }
        } catch (IOException e) {
            throw Failures.io("write " + file, e);
        }
    }
}
