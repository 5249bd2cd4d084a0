package dev.starlane.encode.internal;

import dev.starlane.hdt.internal.TermTable;
import dev.starlane.sort.internal.Scratch;
import dev.starlane.sort.internal.Spool;
import java.util.Arrays;

/** Distinct terms of one {@link Run} in dictionary order, front-coded in a spool. */
final class SortedTerms {
    /** Terms seldom share more, and a long one need not be copied whole. */
    private static final int LONGEST_PREFIX = 256;

    private final Spool spool;
    private final byte[] previous = new byte[LONGEST_PREFIX];
    private int previousLength;
    private int size;

    SortedTerms(Scratch scratch) {
        this.spool = new Spool(scratch);
    }

    /** Appends the term that a table has under {@code entry}, with what the run knows of it. */
    void add(TermTable table, int entry, int id, int roles, long sum) {
        add(table.array(entry), table.offset(entry), table.length(entry), id, roles, sum);
    }

    void add(byte[] bytes, int offset, int length, int id, int roles, long sum) {
        int common = Math.max(0, Arrays.mismatch(previous, 0, previousLength, bytes, offset, offset + length));
        spool.putNumber(common);
        spool.putNumber((long) length - common);
        spool.put(bytes, offset + common, length - common);
        spool.putInt(id);
        spool.putNumber(roles);
        spool.putNumber(sum);
        previousLength = Math.min(length, previous.length);
        System.arraycopy(bytes, offset, previous, 0, previousLength);
        size++;
    }

    SortedTerms seal() {
        spool.seal();
        return this;
    }

    int size() {
        return size;
    }

    Cursor read(int run) {
        return new Cursor(spool.read(), run);
    }

    /** Reads for the last time. */
    Cursor drain(int run) {
        return new Cursor(spool.drain(), run);
    }

    /** Stands on one term. */
    static final class Cursor {
        private static final int USUAL_BYTES = 256;
        private static final int MOST_KEPT_BYTES = 1 << 16;

        /** The number of the run. */
        final int run;

        byte[] bytes = new byte[USUAL_BYTES];
        int length;
        int id;
        int roles;
        long sum;
        private final Spool.Reader in;
        private boolean ended;

        private Cursor(Spool.Reader in, int run) {
            this.in = in;
            this.run = run;
        }

        boolean next() {
            ended = !in.hasMore();
            if (ended) return false;
            int common = (int) in.getNumber();
            length = common + (int) in.getNumber();
            // Hundreds of runs must not each keep room for the longest term that they have met.
            if (length > bytes.length || bytes.length > MOST_KEPT_BYTES) {
                bytes = Arrays.copyOf(bytes, length + USUAL_BYTES);
            }
            in.get(bytes, common, length - common);
            id = in.getInt();
            roles = (int) in.getNumber();
            sum = in.getNumber();
            return true;
        }

        boolean hasEnded() {
            return ended;
        }
    }
}
