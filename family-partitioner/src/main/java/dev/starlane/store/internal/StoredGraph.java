package dev.starlane.store.internal;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.CatalogBuilder;
import dev.starlane.family.internal.CatalogJson;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.HdtFile;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.Terms;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/** One graph of an open {@link Store}. Safe to share between threads. */
public final class StoredGraph {
    private final int index;
    private final @Nullable Node name;
    private final GraphFiles files;
    private final IndexedGraph triples;
    private final byte[] catalogJson;
    private final long hdtBytes;
    private final long indexBytes;
    private volatile @Nullable Catalog catalog;

    StoredGraph(int index, GraphFiles files, Manifest.GraphEntry entry, Progress progress) {
        this.index = index;
        this.name = entry.name() == null ? null : Terms.node(entry.name());
        this.files = files;
        entry.hdt().verify(files.hdt());
        this.triples = openIndex(files, entry.hdt().sha256(), progress);
        this.catalogJson = readCatalog(files, entry, triples, progress);
        this.hdtBytes = entry.hdt().bytes();
        this.indexBytes = files.index().toFile().length();
    }

    private static IndexedGraph openIndex(GraphFiles files, String hdtDigest, Progress progress) {
        HdtFile hdt = HdtFile.open(files.hdt());
        try {
            return IndexedGraph.open(hdt, files.index(), hdtDigest);
        } catch (StarlaneException e) {
            IndexedGraph derived = IndexedGraph.of(hdt);
            boolean saved = repair(files, files.index(), e, out -> derived.writeIndex(out, hdtDigest), progress);
            return saved ? IndexedGraph.open(hdt, files.index(), hdtDigest) : derived;
        }
    }

    private static byte[] readCatalog(
            GraphFiles files, Manifest.GraphEntry entry, IndexedGraph triples, Progress progress) {
        StarlaneException fault;
        try {
            byte[] json = Files.readAllBytes(files.catalog());
            if (entry.catalog().matches(json)) return json;
            fault = Failures.damaged(files.catalog(), "its checksum does not match the manifest");
        } catch (IOException e) {
            fault = Failures.io("read " + files.catalog(), e);
        }
        byte[] derived = CatalogJson.write(CatalogBuilder.build(triples, entry.pruning()));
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

    /** The place in {@link Store#graphs()}. */
    public int index() {
        return index;
    }

    /** An IRI or a blank node; null for the default graph. */
    public @Nullable Node name() {
        return name;
    }

    public IndexedGraph triples() {
        return triples;
    }

    /** The catalog, parsed on first use. */
    public Catalog catalog() {
        Catalog parsed = catalog;
        return parsed != null ? parsed : parseCatalog();
    }

    private synchronized Catalog parseCatalog() {
        if (catalog == null) catalog = CatalogJson.read(files.catalog().toString(), catalogJson);
        return catalog;
    }

    /** The catalog as {@link CatalogJson} writes it. Not to be changed. */
    public byte[] catalogJson() {
        return catalogJson;
    }

    /** The graph's HDT file. Unlike the rest of this object, it goes when the store is built again. */
    public Path hdtFile() {
        return files.hdt();
    }

    public long hdtBytes() {
        return hdtBytes;
    }

    /** The size of the index and the catalog. */
    public long derivedBytes() {
        return indexBytes + catalogJson.length;
    }

    /** The files of the typed or the untyped partitions that the build cut ahead. */
    public List<Path> materialized(boolean typed) {
        return AtomicFiles.list(files.partitions(typed));
    }

    GraphFiles files() {
        return files;
    }
}
