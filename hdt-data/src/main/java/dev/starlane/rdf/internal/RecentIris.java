package dev.starlane.rdf.internal;

import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.hdt.internal.Words;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.Arrays;

/**
 * The IDs of the IRIs that the last lines had for a subject, predicate or graph. Most lines repeat them, and a repeat
 * needs neither checking nor a lookup in the large table of terms.
 */
final class RecentIris {
    private static final int SLOT_BITS = 9;
    private static final int LONGEST = 256;

    private final DatasetBuffer dataset;
    private final byte[][] iris = new byte[1 << SLOT_BITS][];
    private final int[] lengths = new int[iris.length];
    private final int[] ids = new int[iris.length];
    private final int[] runs = new int[iris.length];

    RecentIris(DatasetBuffer dataset) {
        this.dataset = dataset;
    }

    /** The ID that some bytes were given in the dataset's present run, or 0. */
    int find(byte[] line, int from, int to) {
        if (!isKept(from, to)) return 0;
        int slot = slot(line, from, to);
        return lengths[slot] == to - from
                        && runs[slot] == dataset.runNumber()
                        && Arrays.equals(iris[slot], 0, to - from, line, from, to)
                ? ids[slot]
                : 0;
    }

    void remember(byte[] line, int from, int to, int id) {
        if (!isKept(from, to)) return;
        int slot = slot(line, from, to);
        if (lengths[slot] == 0) iris[slot] = new byte[LONGEST];
        System.arraycopy(line, from, iris[slot], 0, to - from);
        lengths[slot] = to - from;
        ids[slot] = id;
        runs[slot] = dataset.runNumber();
    }

    private static boolean isKept(int from, int to) {
        return to - from >= Long.BYTES && to - from <= LONGEST;
    }

    /** IRIs differ most at their ends. */
    private static int slot(byte[] line, int from, int to) {
        return (int) HashCommon.mix(Words.at(line, to - Long.BYTES) + to - from) >>> (Integer.SIZE - SLOT_BITS);
    }
}
