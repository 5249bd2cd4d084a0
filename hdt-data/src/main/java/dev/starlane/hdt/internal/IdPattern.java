package dev.starlane.hdt.internal;

import java.util.List;
import java.util.Objects;
import java.util.function.ToIntFunction;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Var;
import org.jspecify.annotations.Nullable;

/**
 * A triple or quad pattern on IDs. A position holds a term ID, or a variable's slot as a negative number.
 *
 * @param graph {@link #NO_GRAPH} unless the pattern is for a table with a graph column
 */
public record IdPattern(int subject, int predicate, int object, int graph) {
    public static final int NO_GRAPH = 0;
    /** Stands for a term that the graph lacks, in a pattern or a binding. It matches nothing. */
    public static final int ABSENT = Integer.MAX_VALUE;

    public IdPattern(int subject, int predicate, int object) {
        this(subject, predicate, object, NO_GRAPH);
    }

    /** Translates patterns; a variable's slot is its index in {@code variables}, which must list them all. */
    public static List<IdPattern> of(List<Triple> patterns, List<Var> variables, TermDictionary.Reader terms) {
        return of(patterns, null, variables, terms);
    }

    /** The same for patterns that are all in one named graph, or in none if it is null. */
    public static List<IdPattern> of(
            List<Triple> patterns, @Nullable Node graph, List<Var> variables, TermDictionary.Reader terms) {
        ToIntFunction<Node> id = node -> node instanceof Var variable
                ? ~Objects.checkIndex(variables.indexOf(variable), variables.size())
                : orAbsent(terms.locate(node));
        int name = graph == null ? NO_GRAPH : id.applyAsInt(graph);
        return patterns.stream()
                .map(t -> new IdPattern(
                        id.applyAsInt(t.getSubject()),
                        id.applyAsInt(t.getPredicate()),
                        id.applyAsInt(t.getObject()),
                        name))
                .toList();
    }

    /** Turns the dictionary's "not found" into {@link #ABSENT}, as 0 would match anything. */
    public static int orAbsent(int id) {
        return id == 0 ? ABSENT : id;
    }

    /** What {@code row}, in which 0 is unbound, makes of a position. */
    static int value(int position, int[] row) {
        return position < 0 ? row[~position] : position;
    }

    /** The positions that {@code row} leaves unbound: 1 for the subject, 2 for the predicate, 4 for the object, 8 for the graph. */
    int freePositions(int[] row) {
        return (value(subject, row) == 0 ? 1 : 0)
                | (value(predicate, row) == 0 ? 2 : 0)
                | (value(object, row) == 0 ? 4 : 0)
                | (graph < 0 && row[~graph] == 0 ? 8 : 0);
    }

    /** Copies the cursor's match to the free positions; false if a repeated variable would get two values. */
    boolean bind(TripleCursor cursor, int free, int[] row) {
        if ((free & 1) != 0) row[~subject] = cursor.subject();
        if ((free & 2) != 0) {
            if (predicate == subject && row[~subject] != cursor.predicate()) return false;
            row[~predicate] = cursor.predicate();
        }
        if ((free & 4) != 0) {
            if ((object == subject || object == predicate) && row[~object] != cursor.object()) return false;
            row[~object] = cursor.object();
        }
        return true;
    }

    /** The same for a quad. */
    boolean bind(QuadCursor cursor, int free, int[] row) {
        unbind(free, row);
        return ((free & 1) == 0 || assign(subject, cursor.subject(), row))
                && ((free & 2) == 0 || assign(predicate, cursor.predicate(), row))
                && ((free & 4) == 0 || assign(object, cursor.object(), row))
                && ((free & 8) == 0 || assign(graph, cursor.graph(), row));
    }

    private static boolean assign(int position, int id, int[] row) {
        if (row[~position] == 0) row[~position] = id;
        return row[~position] == id;
    }

    void unbind(int free, int[] row) {
        if ((free & 8) != 0) row[~graph] = 0;
        if ((free & 1) != 0) row[~subject] = 0;
        if ((free & 2) != 0) row[~predicate] = 0;
        if ((free & 4) != 0) row[~object] = 0;
    }
}
