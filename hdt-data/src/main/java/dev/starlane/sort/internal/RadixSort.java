package dev.starlane.sort.internal;

import java.util.Arrays;

/** A stable sort of tuples of non-negative ints that lie side by side in an array. */
final class RadixSort {
    private static final int MOST_DIGIT_BITS = 11;
    private static final int LARGEST_INSERTION_SORT = 24;

    private final int[] tuples;
    private final int[] spare;
    private final int width;
    private final int keyWidth;
    private final int[] counts = new int[1 << MOST_DIGIT_BITS];

    private RadixSort(int[] tuples, int[] spare, int width, int keyWidth) {
        this.tuples = tuples;
        this.spare = spare;
        this.width = width;
        this.keyWidth = keyWidth;
    }

    /** Sorts the first {@code length} ints by the first {@code keyWidth} of each tuple, overwriting as many of {@code spare}. */
    static void sort(int[] tuples, int length, int[] spare, int width, int keyWidth) {
        new RadixSort(tuples, spare, width, keyWidth).sort(0, length, 0);
    }

    private void sort(int from, int to, int column) {
        if (to - from <= LARGEST_INSERTION_SORT * width) {
            insertionSort(from, to, column);
            return;
        }
        sortByColumn(from, to, column);
        if (column + 1 == keyWidth) return;
        for (int start = from, end; start < to; start = end) {
            end = start + width;
            while (end < to && tuples[end + column] == tuples[start + column]) end += width;
            if (end - start > width) sort(start, end, column + 1);
        }
    }

    private void sortByColumn(int from, int to, int column) {
        int least = Integer.MAX_VALUE;
        int most = 0;
        boolean sorted = true;
        for (int at = from + column; at < to; at += width) {
            sorted &= tuples[at] >= most;
            least = Math.min(least, tuples[at]);
            most = Math.max(most, tuples[at]);
        }
        if (sorted) return;
        int bits = bitsOf(most - least);
        // A short range would spend its time on clearing the counts of a wide digit.
        int widest = Math.min(MOST_DIGIT_BITS, bitsOf((to - from) / width) + 1);
        int passes = (bits + widest - 1) / widest;
        int digitBits = (bits + passes - 1) / passes;
        for (int pass = 0; pass < passes; pass++) {
            boolean even = pass % 2 == 0;
            distribute(
                    even ? tuples : spare, even ? spare : tuples, from, to, column, least, pass * digitBits, digitBits);
        }
        if (passes % 2 == 1) System.arraycopy(spare, from, tuples, from, to - from);
    }

    private static int bitsOf(int value) {
        return Integer.SIZE - Integer.numberOfLeadingZeros(value);
    }

    private void distribute(int[] source, int[] target, int from, int to, int column, int least, int shift, int bits) {
        int mask = (1 << bits) - 1;
        Arrays.fill(counts, 0, mask + 1, 0);
        for (int at = from + column; at < to; at += width) counts[((source[at] - least) >>> shift) & mask] += width;
        for (int digit = 0, start = from; digit <= mask; digit++) {
            int count = counts[digit];
            counts[digit] = start;
            start += count;
        }
        for (int at = from; at < to; at += width) {
            int digit = ((source[at + column] - least) >>> shift) & mask;
            move(source, at, target, counts[digit]);
            counts[digit] += width;
        }
    }

    private void insertionSort(int from, int to, int column) {
        for (int next = from + width; next < to; next += width) {
            int place = next;
            while (place > from && precedes(next, place - width, column)) place -= width;
            if (place == next) continue;
            move(tuples, next, spare, from);
            System.arraycopy(tuples, place, tuples, place + width, next - place);
            move(spare, from, tuples, place);
        }
    }

    private boolean precedes(int left, int right, int firstColumn) {
        for (int column = firstColumn; column < keyWidth; column++) {
            if (tuples[left + column] != tuples[right + column]) return tuples[left + column] < tuples[right + column];
        }
        return false;
    }

    /** The usual widths are spelled out, since setting up a loop or an array copy costs more than so few moves. */
    private void move(int[] source, int from, int[] target, int to) {
        target[to] = source[from];
        if (width > 1) target[to + 1] = source[from + 1];
        if (width > 2) target[to + 2] = source[from + 2];
        if (width > 3) target[to + 3] = source[from + 3];
        if (width > 4) System.arraycopy(source, from + 4, target, to + 4, width - 4);
    }
}
