package dev.starlane.store.internal;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.starlane.family.internal.Thresholds;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.Subgraph;
import dev.starlane.hdt.internal.TermDictionary;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/** A store's named graphs, by number from 1. Safe to share between threads. */
final class NamedGraphs {
    /** Extracted graphs are kept up to this many bytes of HDT, and take about three times as much heap. */
    private static final long CACHED_BYTES = 32 << 20;

    /** The heap that an extracted graph takes however small it is, in the same measure. */
    private static final int BYTES_FOR_A_GRAPH = 2048;

    /** Larger graphs are extracted one at a time, so that many requests at once do not fill the heap. */
    private static final int MOST_TRIPLES_SIDE_BY_SIDE = 100_000;

    private final Object largeExtraction = new Object();
    private final Path versionDirectory;
    private final Thresholds thresholds;
    private final Optional<StoredGraph> quads;
    private final Map<Integer, StoredGraph> withFiles = new HashMap<>();
    private final Map<Node, Integer> numbersWithFiles = new HashMap<>();

    /** Made on first use, since loading the cache's classes would slow the start of every command. */
    private @Nullable Cache<Integer, StoredGraph> extracted;

    NamedGraphs(Manifest manifest, Path versionDirectory, List<StoredGraph> tables, Optional<StoredGraph> quads) {
        this.versionDirectory = versionDirectory;
        this.thresholds = manifest.thresholds();
        this.quads = quads;
        for (StoredGraph table : tables) {
            Node name = table.name();
            if (name == null) continue;
            withFiles.put(table.index(), table);
            numbersWithFiles.put(name, table.index());
        }
    }

    /** Whether a graph has every triple of the quads, whose files then serve as its own. */
    static boolean isWhole(IndexedGraph quads, int number) {
        return quads.tripleCount(number) == quads.tripleCount();
    }

    Optional<StoredGraph> quads() {
        return quads;
    }

    StoredGraph graph(int number) {
        StoredGraph table = tableOf(number);
        return table.triples().hasGraphColumn() ? cache().get(number, this::extract) : table;
    }

    StoredGraph tableOf(int number) {
        StoredGraph own = withFiles.get(number);
        if (own != null) return own;
        StoredGraph all = quads.orElseThrow();
        return isWhole(all.triples(), number) ? cache().get(number, this::extract) : all;
    }

    private synchronized Cache<Integer, StoredGraph> cache() {
        if (extracted == null) {
            extracted = Caffeine.newBuilder()
                    .executor(Runnable::run)
                    .maximumWeight(CACHED_BYTES)
                    .<Integer, StoredGraph>weigher(
                            (number, graph) -> (int) Math.min(CACHED_BYTES, BYTES_FOR_A_GRAPH + graph.heapBytes()))
                    .build();
        }
        return extracted;
    }

    private StoredGraph extract(int number) {
        StoredGraph all = quads.orElseThrow();
        // What is worked out for a graph, such as its partitions' names, is kept with the object.
        if (isWhole(all.triples(), number)) return all.as(number, name(number));
        if (tripleCount(number) <= MOST_TRIPLES_SIDE_BY_SIDE) return copy(all, number);
        synchronized (largeExtraction) {
            return copy(all, number);
        }
    }

    private StoredGraph copy(StoredGraph all, int number) {
        var hdt = new ByteArrayOutputStream();
        try {
            Subgraph.ofNamedGraph(all.triples(), number).writeTo(hdt);
        } catch (IOException e) {
            throw Failures.io("extract the graph " + name(number), e);
        }
        return StoredGraph.onHeap(
                number, name(number), GraphFiles.of(versionDirectory, number), hdt.toByteArray(), thresholds);
    }

    Node name(int number) {
        StoredGraph own = withFiles.get(number);
        if (own != null) return requireNonNull(own.name());
        TermDictionary dictionary = quads.orElseThrow().triples().dictionary();
        return dictionary.reader().node(dictionary.graphTerm(number));
    }

    int tripleCount(int number) {
        StoredGraph own = withFiles.get(number);
        return own != null
                ? own.triples().tripleCount()
                : quads.orElseThrow().triples().tripleCount(number);
    }

    /** Returns -1 if no graph has the name. */
    int numberOf(Node name) {
        if (quads.isEmpty() || !(name.isURI() || name.isBlank())) return numbersWithFiles.getOrDefault(name, -1);
        TermDictionary dictionary = quads.get().triples().dictionary();
        int number = dictionary.graphNumber(dictionary.reader().locate(name));
        return number == 0 ? -1 : number;
    }
}
