package dev.starlane.encode.internal;

import dev.starlane.hdt.internal.TermTable;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;

/** Sorts distinct terms into dictionary order, by radix: four bytes at a time, after the prefix that a range shares. */
final class TermSorter {
    private TermSorter() {}

    static void sort(TermTable terms, int[] ids) {
        long[] keys = new long[ids.length];
        // A stack of ranges, since terms that each extend the one before would make recursion too deep.
        var ranges = IntArrayList.of(0, ids.length);
        while (!ranges.isEmpty()) {
            int to = ranges.popInt();
            int from = ranges.popInt();
            if (to - from < 2) continue;
            int depth = commonPrefix(terms, ids, from, to);
            for (int i = from; i < to; i++) keys[i] = ((long) fourBytes(terms, ids[i], depth) << 32) | ids[i];
            Arrays.sort(keys, from, to);
            for (int i = from, start = from; i < to; i++) {
                ids[i] = (int) keys[i];
                if (i + 1 < to && keys[i + 1] >> 32 == keys[i] >> 32) continue;
                if (i > start) {
                    ranges.push(start);
                    ranges.push(i + 1);
                }
                start = i + 1;
            }
        }
    }

    private static int commonPrefix(TermTable terms, int[] ids, int from, int to) {
        byte[] first = terms.array(ids[from]);
        int firstStart = terms.offset(ids[from]);
        int common = terms.length(ids[from]);
        for (int i = from + 1; i < to && common > 0; i++) {
            int start = terms.offset(ids[i]);
            int end = start + Math.min(terms.length(ids[i]), common);
            int differs = Arrays.mismatch(first, firstStart, firstStart + common, terms.array(ids[i]), start, end);
            if (differs >= 0) common = differs;
        }
        return common;
    }

    /** Padded with zeros, which no term contains, and offset so that signed order is byte order. */
    private static int fourBytes(TermTable terms, int id, int depth) {
        byte[] bytes = terms.array(id);
        int start = terms.offset(id) + depth;
        int end = terms.offset(id) + terms.length(id);
        int key = 0;
        for (int at = start; at < start + 4; at++) key = (key << 8) | (at < end ? bytes[at] & 0xFF : 0);
        return key ^ Integer.MIN_VALUE;
    }
}
