package dev.starlane.server.internal.fragments;

import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.IdPattern;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.server.internal.Parameters;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import java.util.function.Consumer;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;

/** Pages of a plain triple pattern, each reached by its number in the same time. */
final class RangePages {
    private RangePages() {}

    static Paging fill(Store store, Selector selector, Parameters parameters, Items items) {
        long page = parameters.integer("page", 1, 1);
        long skip = parameters.integer("skip", 0, 0);
        if (skip >= items.capacity()) throw Failures.badInput("The parameter 'skip' must be below the page size");
        long start = (page - 1) * items.capacity() + skip;
        long end = page * items.capacity();
        Triple pattern = selector.patterns().get(0);
        long count = 0;
        long position = start;
        for (StoredGraph graph : selector.graphsOf(store)) {
            TermDictionary.Reader terms = graph.triples().dictionary().reader();
            TripleCursor cursor = graph.triples()
                    .cursor()
                    .open(
                            id(pattern.getSubject(), terms),
                            id(pattern.getPredicate(), terms),
                            id(pattern.getObject(), terms));
            long before = count;
            count += cursor.count();
            if (position < before || position >= count) continue;
            cursor.skip(position - before);
            Consumer<int[]> add = items.from(graph);
            for (; position < end && !items.isFull() && cursor.next(); position++) {
                add.accept(new int[] {cursor.subject(), cursor.predicate(), cursor.object()});
            }
        }
        String next = position == end ? "page=" + (page + 1) : "page=" + page + "&skip=" + position % items.capacity();
        return new Paging(count, page > 1 ? "page=" + (page - 1) : null, position < count ? next : null);
    }

    private static int id(Node node, TermDictionary.Reader terms) {
        return node.isVariable() ? TripleCursor.ANY : IdPattern.orAbsent(terms.locate(node));
    }
}
