package dev.starlane.workload.internal;

import static java.util.Objects.requireNonNull;

import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.Json;
import dev.starlane.hdt.internal.QuadCursor;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.rdf.internal.TextFiles;
import dev.starlane.shard.internal.Layout;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The counts of each named graph of a shard. A client that reads only map format 1 needs them, so a map has them if it has
 * the room.
 */
public final class GraphListing {
    /** No graph's entry is shorter, so a great many need not be measured. */
    private static final int LEAST_BYTES = 75;

    /** Writing a map and reading it back takes up to this many times its size in heap. */
    private static final int HEAP_FOR_A_BYTE = 12;

    private GraphListing() {}

    /** The bytes that the listings may add to a map, within its own limit and this process's heap. */
    public static long room(ShardMap map) {
        return Math.min(TextFiles.MAX_CHARS, Runtime.getRuntime().maxMemory() / HEAP_FOR_A_BYTE) - map.toBytes().length;
    }

    /** The map with the named graphs of its stores, or as it is if it would grow too large. */
    static ShardMap addedTo(ShardMap map, List<Store> stores) {
        long room = room(map);
        if (LEAST_BYTES
                        * stores.stream()
                                .mapToLong(store -> store.graphCount() - 1)
                                .sum()
                > room) {
            return map;
        }
        for (Store store : stores) {
            room -= bytes(store, room);
            if (room < 0) return map;
        }
        return map.with(IntStream.range(0, stores.size())
                .mapToObj(shard -> map.layout()
                        .shards()
                        .get(shard)
                        .listing(of(stores.get(shard)).toList()))
                .toList());
    }

    /** What a store's named graphs add to a map, or any larger number if that is beyond a limit. */
    public static long bytes(Store store, long limit) {
        long bytes = 0;
        for (int number = 1; number < store.graphCount() && bytes <= limit; number++) {
            bytes += Json.write(counts(store, number)).length + 1;
        }
        return bytes;
    }

    /** The named graphs of a store that has a table of quads, in order. Each is counted when it is reached. */
    public static Stream<Layout.GraphCounts> of(Store store) {
        return IntStream.range(1, store.graphCount()).mapToObj(number -> counts(store, number));
    }

    /** Counting the distinct objects would take memory, and plans need only a bound. */
    private static Layout.GraphCounts counts(Store store, int number) {
        StoredGraph table = store.quads().orElseThrow();
        TermDictionary dictionary = table.triples().dictionary();
        Map<Integer, Tally> tallies = new TreeMap<>();
        QuadCursor quads = table.triples()
                .quadCursor()
                .open(TripleCursor.ANY, TripleCursor.ANY, TripleCursor.ANY, dictionary.graphTerm(number));
        while (quads.next()) {
            tallies.computeIfAbsent(dictionary.predicateNumber(quads.predicate()), predicate -> new Tally())
                    .add(quads.subject());
        }
        List<Layout.Count> counts = new ArrayList<>();
        tallies.forEach((predicate, tally) -> {
            Catalog.PredicateStatistics all = table.catalog().predicates().get(predicate - 1);
            counts.add(
                    new Layout.Count(all.iri(), tally.triples, tally.subjects, Math.min(tally.triples, all.objects())));
        });
        return new Layout.GraphCounts(Terms.text(requireNonNull(store.graphName(number))), counts);
    }

    private static final class Tally {
        private int triples;
        private int subjects;
        private int lastSubject;

        void add(int subject) {
            triples++;
            if (subject != lastSubject) subjects++;
            lastSubject = subject;
        }
    }
}
