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

    /** Visits them, once, in the order of the table's files. */
    void forEach(Statements.Visitor visitor) {
        for (TupleSorter.Cursor sorted = sorter.sorted(); sorted.next(); ) {
            int graph = sorted.get(3) == 0 ? 0 : dictionary.graphTerm(sorted.get(3));
            visitor.visit(sorted.get(0), dictionary.predicateTerm(sorted.get(1)), sorted.get(2), graph);
        }
    }
}
