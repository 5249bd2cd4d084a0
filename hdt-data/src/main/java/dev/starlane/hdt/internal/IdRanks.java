package dev.starlane.hdt.internal;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.IntSummaryStatistics;

/** The distinct IDs of a list, and each one's place among them, in memory proportional to the list. */
final class IdRanks {
    /** Up to this many possible IDs for each listed one, a bitmap is no larger than twice the list. */
    private static final int SPARSEST_BITMAP = 64;

    private final int[] members;
    private final int least;

    /** Empty if the IDs are too sparse. Unlike a search of the members, a bitmap fits the processor's cache. */
    private final long[] words;

    private final int[] membersBefore;

    /** Uses up the list. */
    IdRanks(IntArrayList ids) {
        int[] listed = ids.elements();
        int count = ids.size();
        IntSummaryStatistics range = Arrays.stream(listed, 0, count).summaryStatistics();
        this.least = range.getMin();
        boolean dense = count > 0 && (range.getMax() - least) / SPARSEST_BITMAP < count;
        this.words = new long[dense ? (range.getMax() - least) / Long.SIZE + 1 : 0];
        this.membersBefore = new int[words.length];
        int distinct = 0;
        if (dense) {
            for (int i = 0; i < count; i++) words[(listed[i] - least) / Long.SIZE] |= 1L << (listed[i] - least);
            for (int i = 0; i < words.length; i++) {
                membersBefore[i] = distinct;
                for (long word = words[i]; word != 0; word &= word - 1) {
                    listed[distinct++] = least + i * Long.SIZE + Long.numberOfTrailingZeros(word);
                }
            }
        } else {
            IntArrays.radixSort(listed, 0, count);
            for (int i = 0; i < count; i++) {
                if (distinct == 0 || listed[i] != listed[distinct - 1]) listed[distinct++] = listed[i];
            }
        }
        this.members = Arrays.copyOf(listed, distinct);
    }

    /** Ascending. Not to be changed. */
    int[] members() {
        return members;
    }

    /** A member's index in {@link #members}. */
    int rank(int member) {
        if (words.length == 0) return Arrays.binarySearch(members, member);
        int bit = member - least;
        return membersBefore[bit / Long.SIZE] + Long.bitCount(words[bit / Long.SIZE] & ((1L << bit) - 1));
    }
}
