package dev.starlane.encode.internal;

import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.QuadCursor;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.sort.internal.IntArray;
import dev.starlane.sort.internal.Scratch;
import dev.starlane.sort.internal.Spool;
import dev.starlane.sort.internal.TupleSorter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Makes a run of a table that is stored already, whose terms need no sorting and whose IDs can stay as they are. */
final class StoredRun {
    private static final int ANY = TripleCursor.ANY;

    private final TermDictionary dictionary;
    private final Table table;
    private final Spool statements;
    private final IntArray roles;
    private final TupleSorter.Cursor removed;
    private boolean hasRemoved;

    private StoredRun(IndexedGraph graph, Removals removals, IntArray roles, Scratch scratch) {
        this.dictionary = graph.dictionary();
        this.table = graph.hasGraphColumn() ? Table.QUADS : Table.DEFAULT;
        this.statements = new Spool(scratch);
        this.roles = roles;
        this.removed = removals.sorted();
        this.hasRemoved = removed.next();
    }

    /** Spools all but the removed statements, and tells {@code tripleTerms} each triple term that they still have. */
    static SpooledRun of(IndexedGraph graph, Removals removals, Scratch scratch, Consumer<byte[]> tripleTerms) {
        try (var roles = new IntArray(scratch, graph.dictionary().maxId() + 1)) {
            var run = new StoredRun(graph, removals, roles, scratch);
            if (graph.hasGraphColumn()) {
                for (QuadCursor all = graph.quadCursor().open(ANY, ANY, ANY, ANY); all.next(); ) {
                    run.add(all.subject(), all.predicate(), all.object(), all.graph());
                }
            } else {
                for (TripleCursor all = graph.cursor().open(ANY, ANY, ANY); all.next(); ) {
                    run.add(all.subject(), all.predicate(), all.object(), 0);
                }
            }
            return new SpooledRun(
                    graph.dictionary().maxId(),
                    run.terms(scratch, tripleTerms),
                    Map.of(run.table, run.statements.seal()));
        }
    }

    private void add(int subject, int predicate, int object, int graph) {
        if (hasRemoved && Removals.isAt(removed, dictionary, subject, predicate, object, graph)) {
            hasRemoved = removed.next();
            return;
        }
        add(subject, Roles.SUBJECT);
        add(predicate, Roles.PREDICATE);
        add(object, Roles.OBJECT);
        if (table == Table.QUADS) add(graph, Roles.GRAPH);
    }

    private void add(int term, int role) {
        statements.putInt(term);
        roles.set(term, roles.get(term) | role);
    }

    private List<SortedTerms> terms(Scratch scratch, Consumer<byte[]> tripleTerms) {
        List<SortedTerms> sections = new ArrayList<>();
        TermSource reader = dictionary.reader();
        for (int id = 1, last = 0; id <= dictionary.maxId(); id++) {
            if (roles.get(id) == 0) continue;
            if (last == 0 || !dictionary.areInByteOrder(last, id)) sections.add(new SortedTerms(scratch));
            int length = reader.read(id);
            sections.get(sections.size() - 1).add(reader.bytes(), 0, length, id, Roles.in(table, roles.get(id)), 0);
            if (Terms.kind(reader.bytes(), 0, length) == Terms.Kind.TRIPLE_TERM) tripleTerms.accept(reader.term(id));
            last = id;
        }
        sections.forEach(SortedTerms::seal);
        return sections;
    }
}
