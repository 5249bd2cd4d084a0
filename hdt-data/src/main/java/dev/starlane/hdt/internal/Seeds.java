package dev.starlane.hdt.internal;

/**
 * The bindings that a match starts from: column {@code i} holds the values of slot {@code i}. A value is a term ID,
 * {@link IdPattern#ABSENT}, or 0 to leave the variable free in that row.
 */
public record Seeds(int[][] columns, int size) {
    /** One row that binds nothing. */
    public static Seeds none() {
        return new Seeds(new int[0][], 1);
    }

    void load(int index, int[] row) {
        for (int slot = 0; slot < columns.length; slot++) row[slot] = columns[slot][index];
    }
}
