package dev.starlane.encode.internal;

import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.QuadCursor;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleCursor;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/** Adds the statements of an indexed graph to a buffer. */
public final class GraphCopy {
    private static final int ANY = TripleCursor.ANY;

    private final DatasetBuffer buffer;

    /** A reader keeps its place, so each position has its own. */
    private final TermSource subjects;

    private final TermSource predicates;
    private final TermSource objects;

    private GraphCopy(IndexedGraph graph, DatasetBuffer buffer) {
        this.buffer = buffer;
        this.subjects = graph.dictionary().reader();
        this.predicates = graph.dictionary().reader();
        this.objects = graph.dictionary().reader();
    }

    /** Adds a graph's triples under a name, or to the default graph for null. */
    public static void triples(IndexedGraph graph, @Nullable Node name, DatasetBuffer buffer) {
        var copy = new GraphCopy(graph, buffer);
        byte[] stored = name == null ? null : Terms.encode(name);
        for (TripleCursor all = graph.cursor().open(ANY, ANY, ANY); all.next(); ) {
            copy.add(
                    stored == null ? DatasetBuffer.DEFAULT_GRAPH : buffer.term(stored),
                    all.subject(),
                    all.predicate(),
                    all.object());
        }
    }

    /** Adds the quads of a table with a graph column. */
    public static void quads(IndexedGraph table, DatasetBuffer buffer) {
        var copy = new GraphCopy(table, buffer);
        TermSource names = table.dictionary().reader();
        for (QuadCursor all = table.quadCursor().open(ANY, ANY, ANY, ANY); all.next(); ) {
            copy.add(buffer.term(names, all.graph()), all.subject(), all.predicate(), all.object());
        }
    }

    /** Adds the triples of one of such a table's graphs to the default graph. */
    public static void namedGraph(IndexedGraph table, int graphNumber, DatasetBuffer buffer) {
        var copy = new GraphCopy(table, buffer);
        for (QuadCursor all = table.quadCursor()
                        .open(ANY, ANY, ANY, table.dictionary().graphTerm(graphNumber));
                all.next(); ) {
            copy.add(DatasetBuffer.DEFAULT_GRAPH, all.subject(), all.predicate(), all.object());
        }
    }

    private void add(int graph, int subject, int predicate, int object) {
        buffer.add(
                graph,
                buffer.term(subjects, subject),
                buffer.term(predicates, predicate),
                buffer.term(objects, object));
    }
}
