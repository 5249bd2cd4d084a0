package dev.starlane.encode.internal;

import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.sort.internal.Scratch;
import dev.starlane.sort.internal.TupleSorter;

/** Statements of a stored table that its next version leaves out. For one thread. */
public final class Removals {
    private final TermDictionary dictionary;
    private final TupleSorter sorter;

    public Removals(IndexedGraph table, Scratch scratch) {
        this.dictionary = table.dictionary();
        this.sorter = new TupleSorter(scratch, 4, 4);
    }

    /** Adds, once, a statement that the table has, as term IDs. The graph is 0 in a table without a graph column. */
    public void add(int subject, int predicate, int object, int graph) {
        sorter.add(subject, dictionary.predicateNumber(predicate), object, dictionary.graphNumber(graph));
    }

    /** In the order of the table's files. */
    TupleSorter.Cursor sorted() {
        return sorter.sorted();
    }

    static boolean isAt(
            TupleSorter.Cursor sorted, TermDictionary dictionary, int subject, int predicate, int object, int graph) {
        return sorted.get(0) == subject
                && sorted.get(2) == object
                && sorted.get(1) == dictionary.predicateNumber(predicate)
                && sorted.get(3) == dictionary.graphNumber(graph);
    }
}
