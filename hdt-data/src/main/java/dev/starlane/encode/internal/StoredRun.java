package dev.starlane.encode.internal;

import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.QuadCursor;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TermList;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.sort.internal.Scratch;
import dev.starlane.sort.internal.Spool;
import dev.starlane.sort.internal.TupleSorter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Makes a run of a table that is stored already. Its terms need no sorting, its IDs can stay as they are, and its
 * statements are read where they lie.
 */
final class StoredRun implements Statements {
    private static final int ANY = TripleCursor.ANY;

    private final IndexedGraph graph;
    private final TermDictionary dictionary;
    private final Table table;

    /** The removed statements, in the order of the table's files. */
    private final Spool removed;

    private long remaining;

    private StoredRun(IndexedGraph graph, Scratch scratch) {
        this.graph = graph;
        this.dictionary = graph.dictionary();
        this.table = graph.hasGraphColumn() ? Table.QUADS : Table.DEFAULT;
        this.removed = new Spool(scratch);
        this.remaining = graph.hasGraphColumn() ? graph.quadCount() : graph.tripleCount();
    }

    /** A run of all but the removed statements. Tells {@code tripleTerms} each triple term that they still have. */
    static EndedRun of(IndexedGraph graph, Removals removals, Scratch scratch, Consumer<byte[]> tripleTerms) {
        var run = new StoredRun(graph, scratch);
        var lostUses = new TupleSorter(scratch, 2, 2);
        removals.forEach((subject, predicate, object, name) -> {
            run.remaining--;
            for (int term : new int[] {subject, predicate, object, name}) run.removed.putInt(term);
            lostUses.add(subject, Roles.SUBJECT);
            lostUses.add(predicate, Roles.PREDICATE);
            lostUses.add(object, Roles.OBJECT);
            if (name != 0) lostUses.add(name, Roles.GRAPH);
        });
        return new EndedRun(
                graph.dictionary().maxId(), run.terms(lostUses.sorted(), scratch, tripleTerms), Map.of(run.table, run));
    }

    private List<SortedTerms> terms(TupleSorter.Cursor lost, Scratch scratch, Consumer<byte[]> tripleTerms) {
        List<SortedTerms> sections = new ArrayList<>();
        TermSource reader = dictionary.reader();
        boolean more = lost.next();
        for (int id = 1, last = 0; id <= dictionary.maxId(); id++) {
            int roles = rolesOf(id);
            while (more && lost.get(0) == id) {
                int role = lost.get(1);
                long times = 0;
                for (; more && lost.get(0) == id && lost.get(1) == role; more = lost.next()) times++;
                if (!hasMoreUses(id, role, times)) roles &= ~role;
            }
            if (roles == 0) continue;
            if (last == 0 || !dictionary.areInByteOrder(last, id)) sections.add(new SortedTerms(scratch));
            int length = reader.read(id);
            sections.get(sections.size() - 1).add(reader.bytes(), 0, length, id, Roles.in(table, roles), 0);
            if (Terms.kind(reader.bytes(), 0, length) == Terms.Kind.TRIPLE_TERM) tripleTerms.accept(reader.term(id));
            last = id;
        }
        sections.forEach(SortedTerms::seal);
        return sections;
    }

    /** None for the ID in the predicates' or the names' section of a term that has an earlier one. */
    private int rolesOf(int id) {
        int roles = id <= dictionary.subjectCount() ? Roles.SUBJECT : 0;
        if (id <= dictionary.sharedCount() || (roles == 0 && id <= dictionary.nodeCount())) roles |= Roles.OBJECT;
        if (dictionary.predicateNumber(id) != 0) roles |= Roles.PREDICATE;
        int number = dictionary.graphNumber(id);
        return number != 0 && dictionary.graphTerm(number) == id ? roles | Roles.GRAPH : roles;
    }

    private boolean hasMoreUses(int term, int role, long than) {
        int subject = role == Roles.SUBJECT ? term : ANY;
        int predicate = role == Roles.PREDICATE ? term : ANY;
        int object = role == Roles.OBJECT ? term : ANY;
        return graph.hasGraphColumn()
                ? graph.quadCursor()
                        .open(subject, predicate, object, role == Roles.GRAPH ? term : ANY)
                        .skip(than)
                        .next()
                : graph.cursor().open(subject, predicate, object).count() > than;
    }

    @Override
    public boolean isEmpty() {
        return remaining == 0;
    }

    @Override
    public void forEach(boolean last, Visitor visitor) {
        var kept = new Sieve(removed.read(), visitor);
        if (graph.hasGraphColumn()) {
            for (QuadCursor all = graph.quadCursor().open(ANY, ANY, ANY, ANY); all.next(); ) {
                kept.visit(all.subject(), all.predicate(), all.object(), all.graph());
            }
            return;
        }
        TermList predicates = graph.list(TermList.Level.PREDICATES_OF_SUBJECT);
        TermList objects = graph.list(TermList.Level.OBJECTS_OF_PAIR);
        for (int subject = 1; subject <= dictionary.subjectCount(); subject++) {
            predicates.open(subject, ANY, ANY);
            for (long pair = predicates.start(); pair < predicates.end(); pair++) {
                int predicate = predicates.term(pair);
                objects.openBelow(predicates, pair);
                for (long at = objects.start(); at < objects.end(); at++) {
                    kept.visit(subject, predicate, objects.term(at), 0);
                }
            }
        }
    }

    /** Passes on the statements that are not removed. Both come in the same order. */
    private static final class Sieve {
        private final Spool.Reader removed;
        private final Visitor visitor;
        private final int[] next = new int[4];

        Sieve(Spool.Reader removed, Visitor visitor) {
            this.removed = removed;
            this.visitor = visitor;
            advance();
        }

        void visit(int subject, int predicate, int object, int graph) {
            if (subject == next[0] && predicate == next[1] && object == next[2] && graph == next[3]) {
                advance();
            } else {
                visitor.visit(subject, predicate, object, graph);
            }
        }

        private void advance() {
            for (int place = 0; place < next.length; place++) next[place] = removed.hasMore() ? removed.getInt() : 0;
        }
    }
}
