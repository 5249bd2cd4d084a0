package dev.starlane.hdt.internal;

import java.util.BitSet;
import java.util.stream.IntStream;

/** One named graph of a table with a graph column, read in place. */
public record GraphInColumn(IndexedGraph table, int number) implements ScannableGraph {
    @Override
    public TermDictionary dictionary() {
        return table.dictionary();
    }

    @Override
    public Scan scan() {
        int any = TripleCursor.ANY;
        return table.quadCursor().open(any, any, any, dictionary().graphTerm(number));
    }

    @Override
    public IntStream predicates() {
        var numbers = new BitSet();
        for (Scan all = scan(); all.next(); ) numbers.set(dictionary().predicateNumber(all.predicate()));
        return numbers.stream().map(dictionary()::predicateTerm);
    }
}
