package dev.starlane.store.internal;

import static java.util.Objects.requireNonNull;

import dev.starlane.Progress;
import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.CatalogBuilder;
import dev.starlane.family.internal.CatalogJson;
import dev.starlane.family.internal.PartitionCutter;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.family.internal.Pruning;
import dev.starlane.files.internal.SafeWrites;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.DatasetBuffer;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.HdtFile;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.rdf.internal.Input;
import dev.starlane.rdf.internal.RdfReader;
import dev.starlane.rdf.internal.ReadOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Builds a store.
 *
 * @param pruning the thresholds for a graph with so many triples
 * @param ahead the partitions to cut now, for a graph with this catalog
 */
public record StoreWriter(
        ReadOptions options,
        IntFunction<Pruning> pruning,
        Function<Catalog, Set<PartitionKey>> ahead,
        Progress progress) {
    /** A writer with the default thresholds that leaves all partitions to be cut on demand. */
    public static StoreWriter plain(ReadOptions options, Progress progress) {
        return new StoreWriter(options, Pruning::defaults, catalog -> Set.of(), progress);
    }

    public void write(List<Input> inputs, Path out) {
        StorePublisher.publish(out, progress, directory -> fill(inputs, directory));
    }

    /** Writes statements that are in memory already, using up the buffer. */
    public void write(DatasetBuffer dataset, Path out) {
        StorePublisher.publish(
                out,
                progress,
                directory -> deriveAll(
                        new RdfReader.Result(RdfReader.write(dataset, progress, hdtFilesIn(directory)), 0), directory));
    }

    Manifest fill(List<Input> inputs, Path directory) {
        return deriveAll(RdfReader.toHdt(inputs, options, progress, hdtFilesIn(directory)), directory);
    }

    private static IntFunction<Path> hdtFilesIn(Path directory) {
        return graph -> GraphFiles.of(directory, graph).hdt();
    }

    private Manifest deriveAll(RdfReader.Result read, Path directory) {
        List<Manifest.GraphEntry> graphs = new ArrayList<>();
        for (int i = 0; i <= read.graphNames().size(); i++) {
            progress.update(
                    "Indexing",
                    i,
                    read.graphNames().isEmpty() ? 0 : read.graphNames().size() + 1);
            graphs.add(derive(i == 0 ? null : Terms.text(read.graphNames().get(i - 1)), GraphFiles.of(directory, i)));
        }
        return Manifest.of(graphs, read.skipped());
    }

    private Manifest.GraphEntry derive(@Nullable String name, GraphFiles files) {
        Manifest.FileEntry hdt = Manifest.FileEntry.of(files.hdt());
        IndexedGraph graph = IndexedGraph.of(HdtFile.open(files.hdt()));
        create(files.index(), out -> graph.writeIndex(out, hdt.sha256()));
        Catalog catalog = CatalogBuilder.build(graph, pruning.apply(graph.tripleCount()));
        create(files.catalog(), out -> out.write(CatalogJson.write(catalog)));
        cutAhead(graph, catalog, files);
        return new Manifest.GraphEntry(name, hdt, Manifest.FileEntry.of(files.catalog()), catalog.pruning());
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
