package dev.starlane.server.internal.fragments;

import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.IdPattern;
import dev.starlane.hdt.internal.QuadCursor;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.server.internal.Parameters;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import java.util.List;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.jspecify.annotations.Nullable;

/** The numbered pages of a plain triple or quad pattern. Each takes the same time if the fragment {@link #isCounted}. */
final class RangePages {
    /** Where the index cannot count a pattern's quads, this many are counted one by one, which takes a millisecond or two. */
    private static final int MOST_COUNTED = 20_000;

    private final Selector selector;
    private final List<StoredGraph> tables;

    /** The matches in the table of quads, which is the last if it is among the tables. */
    private final @Nullable QuadRange quads;

    RangePages(Store store, Selector selector) {
        this.selector = selector;
        List<StoredGraph> all = selector.tablesOf(store);
        this.tables =
                all.stream().filter(table -> !table.triples().hasGraphColumn()).toList();
        this.quads = tables.size() == all.size() ? null : new QuadRange(all.get(tables.size()));
    }

    /** If not, the count is an estimate, and a page is reached by reading all before it. */
    boolean isCounted() {
        return quads == null || quads.isCounted;
    }

    /** {@code giveWay} runs often while a fragment that is not counted is read. */
    Paging fill(Parameters parameters, Items items, Runnable giveWay) {
        long page = parameters.integer("page", 1, 1);
        long skip = parameters.integer("skip", 0, 0);
        if (skip >= items.capacity()) throw Failures.badInput("The parameter 'skip' must be below the page size");
        long start = (page - 1) * items.capacity() + skip;
        long room = items.capacity() - skip;
        long count = 0;
        for (StoredGraph table : tables) {
            int[] ids = ids(table);
            TripleCursor cursor = table.triples().cursor().open(ids[0], ids[1], ids[2]);
            long passed = start + items.list().size() - count;
            int matches = cursor.count();
            count += matches;
            if (passed < 0 || passed >= matches) continue;
            cursor.skip(passed);
            Items.Source source = items.from(table);
            while (items.list().size() < room && !items.isFull() && cursor.next()) {
                source.add(new int[] {cursor.subject(), cursor.predicate(), cursor.object()}, IdPattern.NO_GRAPH);
            }
        }
        boolean more = start + items.list().size() < count;
        if (quads != null) {
            if (!more) more = quads.read(start + items.list().size() - count, room, items, giveWay);
            count += quads.count;
        }
        long position = start + items.list().size();
        String next = items.list().size() == room
                ? "page=" + (page + 1)
                : "page=" + page + "&skip=" + position % items.capacity();
        return new Paging(
                more ? Math.max(count, position + 1) : count,
                isCounted(),
                page > 1 ? "page=" + (page - 1) : null,
                more ? next : null);
    }

    /** The subject, predicate, object and, in a table of quads, graph. */
    private int[] ids(StoredGraph table) {
        TermDictionary.Reader terms = table.triples().dictionary().reader();
        Triple pattern = selector.patterns().get(0);
        return new int[] {
            id(pattern.getSubject(), terms),
            id(pattern.getPredicate(), terms),
            id(pattern.getObject(), terms),
            table.triples().hasGraphColumn() ? id(selector.graph(), terms) : TripleCursor.ANY
        };
    }

    private static int id(Node node, TermDictionary.Reader terms) {
        return node.isVariable() ? TripleCursor.ANY : IdPattern.orAbsent(terms.locate(node));
    }

    private final class QuadRange {
        final long count;
        final boolean isCounted;
        private final StoredGraph table;
        private final int[] ids;

        QuadRange(StoredGraph table) {
            this.table = table;
            this.ids = ids(table);
            QuadCursor cursor = open();
            long estimate = cursor.estimate();
            boolean exact = cursor.isEstimateExact();
            int steps = exact || estimate > MOST_COUNTED ? MOST_COUNTED : 0;
            long found = 0;
            for (; steps < MOST_COUNTED && cursor.nextCandidate(); steps++) {
                if (cursor.matches()) found++;
            }
            this.isCounted = exact || steps < MOST_COUNTED;
            this.count = steps < MOST_COUNTED ? found : Math.max(found, estimate);
        }

        private QuadCursor open() {
            return table.triples().quadCursor().open(ids[0], ids[1], ids[2], ids[3]);
        }

        /** Adds the matches after the first {@code passed} until the page has {@code room} items; true if more follow. */
        boolean read(long passed, long room, Items items, Runnable giveWay) {
            QuadCursor cursor = open();
            long toPass = isCounted ? 0 : passed;
            if (isCounted) cursor.skip(passed);
            Items.Source source = items.from(table);
            for (long steps = 1; cursor.nextCandidate(); steps++) {
                if (steps % MOST_COUNTED == 0) giveWay.run();
                if (!cursor.matches() || toPass-- > 0) continue;
                if (items.list().size() == room || items.isFull()) return true;
                source.add(new int[] {cursor.subject(), cursor.predicate(), cursor.object()}, cursor.graph());
            }
            return false;
        }
    }
}
