package dev.starlane.encode.internal;

import dev.starlane.sort.internal.Spool;

/** The statements that a run has for one table, in the run's own IDs. */
interface Statements {
    /** Receives a statement, whose graph is 0 unless the table is that of the quads. */
    interface Visitor {
        void visit(int subject, int predicate, int object, int graph);
    }

    boolean isEmpty();

    /** Visits them all. With {@code last}, that may use them up. */
    void forEach(boolean last, Visitor visitor);

    /** Three ints for each statement, or four with its graph. */
    record Spooled(Spool spool, boolean hasGraphs) implements Statements {
        @Override
        public boolean isEmpty() {
            return spool.size() == 0;
        }

        @Override
        public void forEach(boolean last, Visitor visitor) {
            for (Spool.Reader in = last ? spool.drain() : spool.read(); in.hasMore(); ) {
                visitor.visit(in.getInt(), in.getInt(), in.getInt(), hasGraphs ? in.getInt() : 0);
            }
        }
    }
}
