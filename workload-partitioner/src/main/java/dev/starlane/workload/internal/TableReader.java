package dev.starlane.workload.internal;

import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.QuadCursor;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.workload.internal.method.SourceData;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/** Decodes the triples of one table to statements. For one thread. */
final class TableReader {
    private static final int ANY = TripleCursor.ANY;

    private final IndexedGraph table;
    private final byte @Nullable [] name;
    private final @Nullable QuadCursor quads;
    private final byte[][] predicates;
    private final Position subjects;
    private final Position objects;
    private final Position graphs;

    /** A term often repeats in its position, or follows the one before in the dictionary. */
    private static final class Position {
        private final TermSource terms;
        private int id;
        private byte[] term = new byte[0];

        Position(IndexedGraph table) {
            this.terms = table.dictionary().reader();
        }

        byte[] term(int wanted) {
            if (wanted != id) term = terms.term(wanted);
            id = wanted;
            return term;
        }
    }

    TableReader(SourceData.Table source) {
        this.table = source.stored().triples();
        this.subjects = new Position(table);
        this.objects = new Position(table);
        this.graphs = new Position(table);
        Node graph = source.stored().name();
        this.name = graph == null ? null : Terms.encode(graph);
        this.quads = graph == null && !source.isDefaultGraph() ? table.quadCursor() : null;
        TermSource terms = table.dictionary().reader();
        this.predicates = IntStream.rangeClosed(1, table.dictionary().predicateCount())
                .mapToObj(number -> terms.term(table.dictionary().predicateTerm(number)))
                .toArray(byte[][]::new);
    }

    /** Gives all statements, subject by subject, and calls {@code onTriple} after each triple. */
    void forEach(Consumer<Statement> receiver, Runnable onTriple) {
        for (TripleCursor all = table.cursor().open(ANY, ANY, ANY); all.next(); ) {
            forEach(all.subject(), table.dictionary().predicateNumber(all.predicate()), all.object(), receiver);
            onTriple.run();
        }
    }

    /** Gives a triple once for each graph that has it. The predicate is given by its number. */
    void forEach(int subject, int predicate, int object, Consumer<Statement> receiver) {
        byte[] s = subjects.term(subject);
        byte[] p = predicates[predicate - 1];
        byte[] o = objects.term(object);
        if (quads == null) {
            receiver.accept(new Statement(name, s, p, o));
            return;
        }
        for (quads.open(subject, table.dictionary().predicateTerm(predicate), object, ANY); quads.next(); ) {
            receiver.accept(new Statement(graphs.term(quads.graph()), s, p, o));
        }
    }

    byte[] subject(int id) {
        return subjects.term(id);
    }
}
