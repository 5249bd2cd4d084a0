package dev.starlane.hdt.internal;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.nio.IntBuffer;

/** The loop over one pattern's matches, for any row of bindings, in which 0 is unbound. For one thread. */
sealed interface PatternLoop {
    static PatternLoop of(IndexedGraph graph, IdPattern pattern) {
        return pattern.graph() == IdPattern.NO_GRAPH
                ? new OfTriples(graph.cursor(), pattern)
                : new OfQuads(graph.quadCursor(), pattern);
    }

    /** Starts before the first candidate that may agree with {@code row}. */
    PatternLoop open(int[] row);

    /** Takes one short step; false after the last candidate. */
    boolean next();

    /** Copies the candidate to the {@linkplain IdPattern#freePositions free positions}; false if it is no match. */
    boolean bind(int free, int[] row);

    /** About how many matches there are; 0 only for none. */
    long estimate();

    /** Passes over about this many matches, in time that does not grow with their number. */
    void skipAbout(long matches);

    /** Adds where the loop stands: on its present candidate if {@code entered}, else before the next. */
    void save(boolean entered, IntArrayList state);

    /** Returns to what {@link #save} added; false if that is no place in this loop. */
    boolean restore(boolean entered, IntBuffer state);

    /** The numbers that {@link #save} adds. */
    int savedLength();

    record OfTriples(TripleCursor cursor, IdPattern pattern) implements PatternLoop {
        @Override
        public PatternLoop open(int[] row) {
            cursor.open(
                    IdPattern.value(pattern.subject(), row),
                    IdPattern.value(pattern.predicate(), row),
                    IdPattern.value(pattern.object(), row));
            return this;
        }

        @Override
        public boolean next() {
            return cursor.next();
        }

        @Override
        public boolean bind(int free, int[] row) {
            return pattern.bind(cursor, free, row);
        }

        @Override
        public long estimate() {
            return cursor.count();
        }

        @Override
        public void skipAbout(long matches) {
            cursor.skip(matches);
        }

        @Override
        public void save(boolean entered, IntArrayList state) {
            state.add(cursor.position());
        }

        @Override
        public boolean restore(boolean entered, IntBuffer state) {
            return entered ? cursor.seek(state.get() - 1) && cursor.next() : cursor.seek(state.get());
        }

        @Override
        public int savedLength() {
            return 1;
        }
    }

    final class OfQuads implements PatternLoop {
        /** Where the cursor cannot jump, a sample comes from the first candidates. */
        private static final int LONGEST_WALK = 64;

        private final QuadCursor cursor;
        private final IdPattern pattern;
        private long beforePresent;

        OfQuads(QuadCursor cursor, IdPattern pattern) {
            this.cursor = cursor;
            this.pattern = pattern;
        }

        @Override
        public PatternLoop open(int[] row) {
            cursor.open(
                    IdPattern.value(pattern.subject(), row),
                    IdPattern.value(pattern.predicate(), row),
                    IdPattern.value(pattern.object(), row),
                    IdPattern.value(pattern.graph(), row));
            return this;
        }

        @Override
        public boolean next() {
            beforePresent = cursor.position();
            return cursor.nextCandidate();
        }

        @Override
        public boolean bind(int free, int[] row) {
            // The test comes last, because a sample goes on with a candidate that fails it.
            return pattern.bind(cursor, free, row) && cursor.matches();
        }

        @Override
        public long estimate() {
            return cursor.estimate();
        }

        @Override
        public void skipAbout(long matches) {
            if (cursor.isEstimateExact()) {
                cursor.skip(matches);
            } else {
                long left = matches % LONGEST_WALK;
                while (left > 0 && cursor.nextCandidate()) left--;
            }
        }

        @Override
        public void save(boolean entered, IntArrayList state) {
            long position = entered ? beforePresent : cursor.position();
            state.add((int) (position >>> Integer.SIZE));
            state.add((int) position);
        }

        @Override
        public boolean restore(boolean entered, IntBuffer state) {
            long high = state.get();
            return cursor.seek(high << Integer.SIZE | state.get()) && (!entered || next());
        }

        @Override
        public int savedLength() {
            return 2;
        }
    }
}
