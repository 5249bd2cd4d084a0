package dev.starlane.store.internal;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.CatalogBuilder;
import dev.starlane.family.internal.CatalogJson;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.family.internal.Spans;
import dev.starlane.family.internal.StampWriter;
import dev.starlane.family.internal.Stamps;
import dev.starlane.family.internal.Thresholds;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.HdtFile;
import dev.starlane.hdt.internal.IndexWriter;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.sort.internal.Scratch;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/** One graph or table of an open {@link Store}. Safe to share between threads. */
public final class StoredGraph {
    private final int index;
    private final @Nullable Node name;
    private final GraphFiles files;
    private final IndexedGraph triples;
    private final Sizes sizes;
    private final StoredCatalog catalog;

    /** The HDT file of a graph that has none on the disk. */
    private final byte @Nullable [] hdt;

    /** What is known of the files, with the digest of those that hold the data. */
    private record Sizes(long hdt, long graphColumn, long others, String digest) {}

    private StoredGraph(
            int index,
            @Nullable Node name,
            GraphFiles files,
            IndexedGraph triples,
            Sizes sizes,
            StoredCatalog catalog,
            byte @Nullable [] hdt) {
        this.index = index;
        this.name = name;
        this.files = files;
        this.triples = triples;
        this.sizes = sizes;
        this.catalog = catalog;
        this.hdt = hdt;
    }

    /** Reads each file once, to verify it. */
    static StoredGraph open(int index, GraphFiles files, Manifest.TableEntry entry, Progress progress) {
        files.verify(entry);
        HdtFile hdt = HdtFile.openVerified(files.hdt(), entry.graphColumn() == null ? null : files.graphColumn());
        IndexedGraph triples = openIndex(files, hdt, entry.dataDigest(), progress);
        byte[] json = readCatalog(files, entry, triples, progress);
        long column = files.graphColumn().toFile().length();
        long others = files.index().toFile().length() + files.stamps().toFile().length() + column + json.length;
        return new StoredGraph(
                index,
                entry.name() == null ? null : Terms.node(entry.name()),
                files,
                triples,
                new Sizes(entry.hdt().bytes(), column, others, entry.dataDigest()),
                new StoredCatalog(files, () -> json),
                null);
    }

    /** A graph that has no files; {@code files} is where they would be. */
    static StoredGraph onHeap(int index, Node name, GraphFiles files, byte[] hdt, Thresholds thresholds) {
        IndexedGraph triples = IndexedGraph.of(HdtFile.open("the graph " + name, hdt));
        var catalog = new StoredCatalog(
                files,
                () -> CatalogJson.write(CatalogBuilder.build(triples, thresholds.forGraph(triples.tripleCount()))));
        return new StoredGraph(index, name, files, triples, new Sizes(hdt.length, 0, 0, ""), catalog, hdt);
    }

    /** The same triples and files as a plain graph with another number and name. */
    StoredGraph as(int otherIndex, @Nullable Node otherName) {
        return new StoredGraph(otherIndex, otherName, files, triples.withoutGraphColumn(), sizes, catalog, hdt);
    }

    private static IndexedGraph openIndex(GraphFiles files, HdtFile hdt, String digest, Progress progress) {
        try {
            return IndexedGraph.open(hdt, files.index(), digest);
        } catch (StarlaneException e) {
            AtomicFiles.Content index = out -> {
                try (var scratch = Scratch.in(files.directory())) {
                    IndexWriter.write(hdt, digest, scratch, progress, out);
                }
            };
            return repair(files, files.index(), e, index, progress)
                    ? IndexedGraph.open(hdt, files.index(), digest)
                    : IndexedGraph.of(hdt);
        }
    }

    private static byte[] readCatalog(
            GraphFiles files, Manifest.TableEntry entry, IndexedGraph triples, Progress progress) {
        StarlaneException fault;
        try {
            byte[] json = Files.readAllBytes(files.catalog());
            if (entry.catalog().matches(json)) return json;
            fault = Failures.damaged(files.catalog(), "its checksum does not match the manifest");
        } catch (IOException e) {
            fault = Failures.io("read " + files.catalog(), e);
        }
        Catalog catalog = CatalogBuilder.build(triples, entry.pruning());
        byte[] plain = CatalogJson.write(catalog);
        // A small graph has no spans, and neither has one of format 1.
        byte[] derived = entry.catalog().matches(plain)
                ? plain
                : CatalogJson.write(new StampWriter(triples, catalog, Spans.SLICE_WEIGHT).addSpans());
        repair(files, files.catalog(), fault, out -> out.write(derived), progress);
        return derived;
    }

    /** Writes a derived file again, and returns whether that was possible. */
    private static boolean repair(
            GraphFiles files, Path file, StarlaneException fault, AtomicFiles.Content content, Progress progress) {
        // The fault is no damage if a build is removing this version.
        if (!Files.exists(files.hdt())) throw fault;
        try {
            AtomicFiles.write(file, content);
            progress.warn(fault.getMessage() + "; it was derived again");
            return true;
        } catch (StarlaneException e) {
            progress.warn(fault.getMessage() + "; it was derived again, but only in memory. " + e.getMessage());
            return false;
        }
    }

    /** The number by which {@link Store#graph} finds it. */
    public int index() {
        return index;
    }

    /** An IRI or a blank node; null for the default graph, and for a table that is no single graph. */
    public @Nullable Node name() {
        return name;
    }

    public IndexedGraph triples() {
        return triples;
    }

    /** The catalog, parsed on first use. */
    public Catalog catalog() {
        return catalog.parsed();
    }

    /** The catalog as {@link CatalogJson} writes it. Not to be changed. */
    public byte[] catalogJson() {
        return catalog.json();
    }

    /** Whether the graph has an {@link #hdtFile}. A small named graph has none. */
    public boolean hasFiles() {
        return hdt == null;
    }

    /** The graph's HDT file. Unlike the rest of this object, it goes when the store is built again. */
    public Path hdtFile() {
        return files.hdt();
    }

    /** Opens the graph as standard HDT, from its file if it has one. The caller closes the channel. */
    public SeekableByteChannel openHdt() throws IOException {
        return hdt == null ? FileChannel.open(files.hdt()) : new SeekableInMemoryByteChannel(hdt);
    }

    public long hdtBytes() {
        return sizes.hdt;
    }

    /** The size of the HDT file and any graph column. */
    public long dataBytes() {
        return sizes.hdt + sizes.graphColumn;
    }

    /** Opens the sums of the graph's partitions. Those of the quads are of no use to a plain graph that shares their files. */
    Stamps stamps() {
        return new Stamps(
                triples,
                catalog(),
                files.stamps(),
                Stamps.binding(sharesFilesOfQuads() ? "" : sizes.digest, catalogJson()));
    }

    /** The file of a partition that the build cut ahead. */
    Optional<Path> materialized(PartitionKey key) {
        return Optional.of(files.partition(key))
                .filter(file -> !sharesFilesOfQuads() && file.toFile().isFile());
    }

    private boolean sharesFilesOfQuads() {
        return sizes.graphColumn > 0 && !triples.hasGraphColumn();
    }

    /** The size of the other files: the index, the catalog, the stamps and any graph column. */
    public long derivedBytes() {
        return sizes.others;
    }

    long heapBytes() {
        return hdt == null ? 0 : hdt.length;
    }

    /** The files of the typed or the untyped partitions that the build cut ahead. */
    public List<Path> materialized(boolean typed) {
        return AtomicFiles.list(files.partitions(typed));
    }

    GraphFiles files() {
        return files;
    }
}
