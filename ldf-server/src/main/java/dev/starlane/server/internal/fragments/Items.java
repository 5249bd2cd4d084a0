package dev.starlane.server.internal.fragments;

import dev.starlane.hdt.internal.IdPattern;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.store.internal.StoredGraph;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;

/** Collects the items of one page, up to a number and a size. */
final class Items {
    /** A page ends early once its terms take this much, which only very long literals cause. */
    private static final int PAGE_BYTES = 4 << 20;

    private final int capacity;
    private final LongConsumer memory;
    private final List<FragmentPage.Item> list = new ArrayList<>();
    private long bytes;

    Items(int capacity, LongConsumer memory) {
        this.capacity = capacity;
        this.memory = memory;
    }

    int capacity() {
        return capacity;
    }

    boolean isFull() {
        return list.size() == capacity || bytes >= PAGE_BYTES;
    }

    List<FragmentPage.Item> list() {
        return list;
    }

    /** Adds the items of one table. */
    interface Source {
        /**
         * Adds one.
         *
         * @param ids the subject, then each predicate and object
         * @param graph the term ID of the graph's name, or {@link IdPattern#NO_GRAPH} if the table is a single graph
         */
        void add(int[] ids, int graph);
    }

    Source from(StoredGraph table) {
        byte[] name = table.name() == null ? null : Terms.encode(table.name());
        TermDictionary dictionary = table.triples().dictionary();
        // A reader for each role, as a reader is fastest near the term it last read.
        TermSource[] readers = {dictionary.reader(), dictionary.reader(), dictionary.reader()};
        var known = new Int2ObjectOpenHashMap<byte[]>(2 * capacity);
        TermSource names = table.triples().hasGraphColumn() ? dictionary.reader() : readers[0];
        return (ids, graph) -> {
            byte[][] terms = new byte[ids.length][];
            long added = 0;
            for (int i = 0; i < ids.length; i++) {
                terms[i] = known.get(ids[i]);
                if (terms[i] == null) {
                    terms[i] = readers[i == 0 ? 0 : 2 - i % 2].term(ids[i]);
                    known.put(ids[i], terms[i]);
                }
                added += terms[i].length;
            }
            byte[] itsGraph = name;
            if (graph != IdPattern.NO_GRAPH) {
                itsGraph = known.computeIfAbsent(graph, names::term);
                added += itsGraph.length;
            }
            memory.accept(added);
            bytes += added;
            list.add(new FragmentPage.Item(terms, itsGraph));
        };
    }
}
