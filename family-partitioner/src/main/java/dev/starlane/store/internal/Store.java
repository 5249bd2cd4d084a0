package dev.starlane.store.internal;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.encode.internal.GraphCopy;
import dev.starlane.encode.internal.Table;
import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.Thresholds;
import dev.starlane.hdt.internal.GraphInColumn;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.ScannableGraph;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.AbstractList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.sys.JenaSystem;
import org.jspecify.annotations.Nullable;

/**
 * One version of a dataset, opened from its directory. Everything is verified and mapped or read on opening, so it
 * keeps answering after the directory is built again. Safe to share between threads, and needs no closing.
 *
 * <p>Graphs are numbered: 0 is the default graph, and the named graphs follow in the order of their names. The
 * {@link #quads} and the {@link #tripleTerms} have the next two numbers.
 */
public final class Store {
    private final Path directory;
    private final Manifest manifest;
    private final List<StoredGraph> tables;
    private final NamedGraphs named;
    private final Optional<StoredGraph> tripleTerms;
    private final StoredGraph ownDefault;

    /** Empty if it would need a table that the store was not built with. */
    private final Optional<StoredGraph> union;

    private final boolean unionDefault;

    private Store(Path directory, Manifest manifest, Progress progress) {
        this.directory = directory;
        this.manifest = manifest;
        this.unionDefault = manifest.unionDefault();
        Path files = directory.resolve(manifest.version());
        Map<String, StoredGraph> opened = new LinkedHashMap<>();
        for (Manifest.TableEntry entry : manifest.tables()) {
            opened.put(
                    entry.directory(),
                    StoredGraph.open(manifest.numberOf(entry), GraphFiles.of(files, entry), entry, progress));
        }
        Function<Table, Optional<StoredGraph>> table = kind -> Optional.ofNullable(opened.get(GraphFiles.nameOf(kind)));
        this.tables = List.copyOf(opened.values());
        this.ownDefault = tables.get(0);
        this.tripleTerms = table.apply(Table.TRIPLE_TERMS);
        this.named = new NamedGraphs(manifest, files, tables, table.apply(Table.QUADS));
        if (manifest.namedGraphs() == 0) {
            this.union = Optional.of(ownDefault);
        } else if (ownDefault.triples().tripleCount() == 0) {
            this.union = named.quads().map(quads -> quads.as(0, null));
        } else {
            this.union = table.apply(Table.UNION);
        }
    }

    private Store(Store plain) {
        this.directory = plain.directory;
        this.manifest = plain.manifest;
        this.tables = plain.tables;
        this.named = plain.named;
        this.tripleTerms = plain.tripleTerms;
        this.ownDefault = plain.ownDefault;
        this.union = plain.union;
        this.unionDefault = true;
    }

    /** Opens a store. A damaged index or catalog is derived again; any other damage is a failure that names the file. */
    public static Store open(Path directory) {
        return open(directory, Progress.NONE);
    }

    /** As {@link #open(Path)}, with a warning for each repair. */
    public static Store open(Path directory, Progress progress) {
        // If one of Jena's vocabularies is the first of its classes to be used, some of its constants stay null.
        JenaSystem.init();
        Manifest manifest = Manifest.read(directory);
        while (true) {
            try {
                return new Store(directory, manifest, progress);
            } catch (StarlaneException e) {
                // A build may have replaced the version that was being opened.
                Manifest current = Manifest.read(directory);
                if (current.version().equals(manifest.version())) throw e;
                manifest = current;
            }
        }
    }

    /** Whether a directory is a store, even a damaged or unfinished one. */
    public static boolean isStore(Path directory) {
        return Files.exists(directory.resolve(Manifest.FILE_NAME))
                || Files.exists(directory.resolve(BuildLock.FILE_NAME));
    }

    /** The version that a store's manifest names, without opening the store; empty if there is no manifest. */
    public static Optional<String> versionAt(Path directory) {
        return Files.exists(directory.resolve(Manifest.FILE_NAME))
                ? Optional.of(Manifest.read(directory).version())
                : Optional.empty();
    }

    /**
     * Makes a store's version that of another, which is whole at every moment and keeps a user's files. The files are
     * shared where possible, and none is mapped, so that Windows lets the first store be deleted afterwards.
     */
    public static void copy(Path directory, Path out) {
        copy(directory, out, null, Progress.NONE);
    }

    /** The same for a caller that may have the lock of {@code out} already. */
    public static void copy(Path directory, Path out, @Nullable BuildLock held, Progress progress) {
        Manifest manifest = Manifest.read(directory);
        StorePublisher.publishAmongOtherFiles(out, held, progress, files -> {
            for (Manifest.TableEntry entry : manifest.tables()) {
                GraphFiles table = GraphFiles.of(directory.resolve(manifest.version()), entry);
                table.verify(entry);
                table.copyTo(GraphFiles.of(files, entry), entry);
            }
            return manifest;
        });
    }

    /** The same data with the union of all graphs for its default graph, if the store's own files can show that. */
    Optional<Store> withUnionDefault() {
        if (unionDefault || manifest.namedGraphs() == 0) return Optional.of(this);
        return union.map(present -> new Store(this));
    }

    /** Sixteen hex digits that depend only on the graphs, their names and their catalogs. */
    public String version() {
        return unionDefault == manifest.unionDefault()
                ? manifest.version()
                : manifest.withUnionDefault().version();
    }

    /** What {@link #versionAt} gave when the store was opened. It differs from the version only for a union that was not built in. */
    public String storedVersion() {
        return manifest.version();
    }

    /** The default graph as queries see it, even if it is empty. */
    public StoredGraph defaultGraph() {
        return unionDefault ? union.orElseThrow() : ownDefault;
    }

    /** Whether the default graph is the union of {@link #ownDefaultGraph} and the named graphs. */
    public boolean hasUnionDefault() {
        return unionDefault;
    }

    /** The triples that the input has in no named graph. */
    public StoredGraph ownDefaultGraph() {
        return ownDefault;
    }

    /** The distinct triples of the named graphs, with a graph column. Empty if there are none, and in format 1. */
    public Optional<StoredGraph> quads() {
        return named.quads();
    }

    /** The triples that the triple terms of all graphs stand for, at any depth. Empty if there are none. */
    public Optional<StoredGraph> tripleTerms() {
        return tripleTerms;
    }

    /** The graph or table with a number, if there is one. A small named graph is extracted from the quads, and cached. */
    public Optional<StoredGraph> graph(int number) {
        if (number == 0) return Optional.of(defaultGraph());
        if (number > 0 && number < graphCount()) return Optional.of(named.graph(number));
        return Stream.concat(quads().stream(), tripleTerms.stream())
                .filter(table -> table.index() == number)
                .findFirst();
    }

    /** The default graph, then the named graphs. Each is made when it is asked for, so going through a million is slow. */
    public List<StoredGraph> graphs() {
        return new AbstractList<>() {
            @Override
            public StoredGraph get(int number) {
                return graph(Objects.checkIndex(number, size())).orElseThrow();
            }

            @Override
            public int size() {
                return graphCount();
            }
        };
    }

    /** Where a graph can be read without extracting it: in its own files, or else in the {@link #quads}. */
    public StoredGraph tableOf(int number) {
        return number == 0 ? defaultGraph() : named.tableOf(number);
    }

    /** The tables that together have each statement of the named graphs once. */
    public List<StoredGraph> tablesOfNamedGraphs() {
        return quads().map(List::of).orElseGet(() -> graphs().subList(1, graphCount()));
    }

    /** The tables that together have each statement of the input once. */
    public List<StoredGraph> inputTables() {
        return Stream.concat(Stream.of(ownDefault), tablesOfNamedGraphs().stream())
                .toList();
    }

    /** A graph to read through, which takes no memory. Number 0 is the {@link #ownDefaultGraph}. */
    public ScannableGraph inputGraph(int number) {
        IndexedGraph table = (number == 0 ? ownDefault : named.tableOf(number)).triples();
        return table.hasGraphColumn() ? new GraphInColumn(table, number) : table;
    }

    /** The statements of the {@link #ownDefaultGraph} and of all named graphs. */
    public long statementCount() {
        return inputTables().stream()
                .map(StoredGraph::triples)
                .mapToLong(table -> table.hasGraphColumn() ? table.quadCount() : table.tripleCount())
                .sum();
    }

    /** One more than the named graphs. */
    public int graphCount() {
        return manifest.namedGraphs() + 1;
    }

    /** The name of a graph; null for the default graph. */
    public @Nullable Node graphName(int number) {
        return number == 0 ? null : named.name(number);
    }

    public int tripleCount(int number) {
        return number == 0 ? defaultGraph().triples().tripleCount() : named.tripleCount(number);
    }

    /** The number of the graph with a name, or -1. */
    public int indexOf(Node name) {
        return named.numberOf(name);
    }

    /** All that has files: the default graph, the quads, the triple terms, the union, and the large named graphs. */
    public List<StoredGraph> tables() {
        return tables;
    }

    /** The prefixes that the input files declare, in order of name. */
    public Map<String, String> prefixes() {
        return manifest.prefixes();
    }

    /** The thresholds that the store was built with. */
    public Thresholds thresholds() {
        if (manifest.hasThresholds()) return manifest.thresholds();
        Catalog largest = Collections.max(
                        tables, Comparator.comparingInt(table -> table.triples().tripleCount()))
                .catalog();
        return Thresholds.behind(largest.pruning(), largest.totals().triples());
    }

    public Path directory() {
        return directory;
    }

    /** Thirty-two bytes that every copy of this version shares, and that cannot be computed from the version. */
    public byte[] secret() {
        return (unionDefault ? manifest.withUnionDefault() : manifest).secret();
    }

    /** The bad statements that a lenient build left out. */
    public long skippedStatements() {
        return manifest.skippedStatements();
    }

    /** Adds every statement and prefix to a buffer, as the input had them. */
    public void copyTo(DatasetBuffer buffer) {
        prefixes().forEach(buffer::prefix);
        GraphCopy.triples(ownDefault.triples(), null, buffer);
        if (quads().isPresent()) {
            GraphCopy.quads(quads().get().triples(), buffer);
        } else {
            tables.stream()
                    .filter(table -> table.name() != null)
                    .forEach(graph -> GraphCopy.triples(graph.triples(), graph.name(), buffer));
        }
    }
}
