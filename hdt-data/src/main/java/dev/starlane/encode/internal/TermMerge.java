package dev.starlane.encode.internal;

import dev.starlane.sort.internal.Tournament;
import java.util.Arrays;
import java.util.List;

/** Merges runs' sorted terms, giving each distinct term once, with its <em>occurrences</em> in the order of the runs. */
final class TermMerge {
    /** The present term, at the start of {@link #bytes}. */
    byte[] bytes = new byte[256];

    int length;

    /** The roles and the sums of all its occurrences together. */
    int roles;

    long sum;
    int occurrences;

    /** For each occurrence. */
    final int[] runOf;

    final int[] idOf;
    final int[] rolesOf;

    private final SortedTerms.Cursor[] cursors;
    private final Tournament tournament;

    TermMerge(List<SortedTerms.Cursor> inputs) {
        this.cursors = inputs.toArray(SortedTerms.Cursor[]::new);
        this.runOf = new int[cursors.length];
        this.idOf = new int[cursors.length];
        this.rolesOf = new int[cursors.length];
        inputs.forEach(SortedTerms.Cursor::next);
        this.tournament = new Tournament(cursors.length, this::precedes);
    }

    private boolean precedes(int input, int other) {
        SortedTerms.Cursor left = cursors[input];
        SortedTerms.Cursor right = cursors[other];
        if (left.hasEnded() || right.hasEnded()) return right.hasEnded();
        int order = Arrays.compareUnsigned(left.bytes, 0, left.length, right.bytes, 0, right.length);
        return order == 0 ? input < other : order < 0;
    }

    /** Moves to the next term; false after the last. */
    boolean next() {
        SortedTerms.Cursor least = cursors[tournament.winner()];
        if (least.hasEnded()) return false;
        length = least.length;
        if (length > bytes.length) bytes = new byte[length + length / 4];
        System.arraycopy(least.bytes, 0, bytes, 0, length);
        roles = 0;
        sum = 0;
        occurrences = 0;
        do {
            roles |= least.roles;
            sum += least.sum;
            runOf[occurrences] = least.run;
            idOf[occurrences] = least.id;
            rolesOf[occurrences++] = least.roles;
            least.next();
            least = cursors[tournament.replay()];
        } while (!least.hasEnded() && Arrays.equals(bytes, 0, length, least.bytes, 0, least.length));
        return true;
    }
}
