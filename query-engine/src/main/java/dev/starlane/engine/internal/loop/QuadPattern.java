package dev.starlane.engine.internal.loop;

import dev.starlane.engine.internal.plan.Variables;
import dev.starlane.hdt.internal.QuadCursor;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;

/** A quad pattern's cursor, opened for the terms in the current row. A position whose slot is unbound is free. */
final class QuadPattern {
    private static final int POSITIONS = 4;

    private final QuadCursor cursor;
    private final Frame frame;
    private final int[] slots;

    /** The positions that were free when it was opened, as bits. */
    private int free;

    /** Takes only some of the pattern's variables from the row, and treats the others as wildcards that bind nothing. */
    QuadPattern(Machine machine, Quad quad, Predicate<Var> heeded) {
        this.cursor = machine.quads().quadCursor();
        this.frame = machine.frame();
        this.slots = nodes(quad).stream()
                .mapToInt(node -> node instanceof Var variable && !heeded.test(variable) ? 0 : machine.slot(node))
                .toArray();
    }

    QuadPattern(Machine machine, Quad quad) {
        this(machine, quad, variable -> true);
    }

    static List<Node> nodes(Quad quad) {
        return List.of(quad.getSubject(), quad.getPredicate(), quad.getObject(), quad.getGraph());
    }

    static Set<Var> variables(Quad quad) {
        return Variables.among(quad.getSubject(), quad.getPredicate(), quad.getObject(), quad.getGraph());
    }

    QuadCursor open() {
        int[] row = frame.row;
        free = 0;
        for (int i = 0; i < POSITIONS; i++) {
            if (slots[i] != 0 && row[slots[i]] == 0) free |= 1 << i;
        }
        return cursor.open(row[slots[0]], row[slots[1]], row[slots[2]], row[slots[3]]);
    }

    private int term(int position) {
        return switch (position) {
            case 0 -> cursor.subject();
            case 1 -> cursor.predicate();
            case 2 -> cursor.object();
            default -> cursor.graph();
        };
    }

    /** Puts the cursor's quad in the row. False if a variable that stands twice would get two terms. */
    boolean bind() {
        int[] row = frame.row;
        for (int i = 0; i < POSITIONS; i++) {
            if ((free & 1 << i) == 0) continue;
            int term = term(i);
            if (row[slots[i]] != 0 && row[slots[i]] != term) return false;
            row[slots[i]] = term;
        }
        return true;
    }

    void unbind() {
        for (int i = 0; i < POSITIONS; i++) {
            if ((free & 1 << i) != 0) frame.row[slots[i]] = 0;
        }
    }

    /** Whether both cursors stand on the same quad. */
    boolean isAt(QuadPattern other) {
        for (int i = 0; i < POSITIONS; i++) {
            if (term(i) != other.term(i)) return false;
        }
        return true;
    }

    /** Moves to the first match, and counts the way there as work. False if there is none. */
    boolean findFirst() {
        open();
        while (cursor.nextCandidate()) {
            frame.steps++;
            if (cursor.matches()) return true;
        }
        return false;
    }
}
