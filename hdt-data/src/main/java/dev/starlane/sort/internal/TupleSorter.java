package dev.starlane.sort.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Sorts any number of tuples of non-negative ints within one {@linkplain Scratch#shareBytes share} of memory: sorted
 * runs are spooled, and then merged. Tuples with equal keys keep their order. For one thread.
 */
public final class TupleSorter {
    /** A longer run saves less in the merge than its sort loses in cache misses. */
    private static final int LONGEST_RUN = 1 << 22;

    /** One is being filled, one sorted, and one is the sort's spare. */
    private static final int ARRAYS = 3;

    private static final int FEWEST_MERGED = 16;

    private final Scratch scratch;
    private final int width;
    private final int keyWidth;
    private final int capacity;
    private final List<Spool> runs = new ArrayList<>();
    private final Background background = new Background();
    private int[] filling = new int[0];
    private int[] sorting = filling;
    private int[] spare = filling;
    private int used;
    private long size;

    /** Sorts tuples of {@code width} ints by the first {@code keyWidth} of them. */
    public TupleSorter(Scratch scratch, int width, int keyWidth) {
        this.scratch = scratch;
        this.width = width;
        this.keyWidth = keyWidth;
        long tuples = scratch.shareBytes() / ((long) ARRAYS * Integer.BYTES * width);
        this.capacity = width * (int) Math.max(2, Math.min(LONGEST_RUN, tuples));
    }

    public void add(int first, int second) {
        int at = reserve();
        filling[at] = first;
        filling[at + 1] = second;
    }

    public void add(int first, int second, int third) {
        add(first, second);
        filling[used - width + 2] = third;
    }

    public void add(int first, int second, int third, int fourth) {
        add(first, second, third);
        filling[used - width + 3] = fourth;
    }

    public void add(int[] tuple) {
        int at = reserve();
        System.arraycopy(tuple, 0, filling, at, width);
    }

    public long size() {
        return size;
    }

    private int reserve() {
        if (used == filling.length) makeRoom();
        size++;
        used += width;
        return used - width;
    }

    private void makeRoom() {
        if (used < capacity) {
            filling = Arrays.copyOf(filling, Math.min(capacity, Math.max(16 * width, 4 * used)));
            return;
        }
        background.await();
        int[] full = filling;
        filling = sorting.length == capacity ? sorting : new int[capacity];
        sorting = full;
        used = 0;
        background.start(() -> spool(full, capacity));
    }

    private void spool(int[] tuples, int length) {
        if (spare.length < length) spare = new int[length];
        RadixSort.sort(tuples, length, spare, width, keyWidth);
        var run = new Spool(scratch);
        for (int at = 0; at < length; at++) run.putInt(tuples[at]);
        runs.add(run.seal());
    }

    /** Ends the adding, and returns the tuples in order. They can be read once. */
    public Cursor sorted() {
        background.await();
        spool(filling, used);
        filling = new int[0];
        sorting = filling;
        spare = filling;
        // A merge holds a page of each of its runs, so very many are first merged in groups.
        int group =
                (int) Math.max(FEWEST_MERGED, Math.min(Integer.MAX_VALUE, scratch.shareBytes() / scratch.pageBytes()));
        List<Spool> left = runs;
        while (left.size() > group) {
            List<Spool> merged = new ArrayList<>();
            for (int from = 0; from < left.size(); from += group) {
                merged.add(merge(left.subList(from, Math.min(left.size(), from + group))));
            }
            left = merged;
        }
        return new Cursor(left);
    }

    private Spool merge(List<Spool> some) {
        var merged = new Spool(scratch);
        for (var tuple = new Cursor(some); tuple.next(); ) {
            for (int column = 0; column < width; column++) merged.putInt(tuple.get(column));
        }
        return merged.seal();
    }

    /** Merges the runs. */
    public final class Cursor {
        /** No key is as large, since ints are not negative. */
        private static final long ENDED = Long.MAX_VALUE;

        private final Spool.Reader[] readers;
        private final int[] heads;

        /** The start of each run's present key, which decides most comparisons. */
        private final long[] keys;

        private final Tournament tournament;
        private int present = -1;

        private Cursor(List<Spool> inputs) {
            this.readers = inputs.stream().map(Spool::drain).toArray(Spool.Reader[]::new);
            this.heads = new int[readers.length * width];
            this.keys = new long[readers.length];
            for (int run = 0; run < readers.length; run++) advance(run);
            this.tournament = new Tournament(readers.length, this::precedes);
        }

        /** Moves to the next tuple; false after the last. */
        public boolean next() {
            if (present < 0) {
                present = tournament.winner();
            } else {
                advance(present);
                present = tournament.replay();
            }
            return keys[present] != ENDED;
        }

        public int get(int column) {
            return heads[present * width + column];
        }

        private void advance(int run) {
            Spool.Reader reader = readers[run];
            if (!reader.hasMore()) {
                keys[run] = ENDED;
                return;
            }
            int head = run * width;
            for (int column = 0; column < width; column++) heads[head + column] = reader.getInt();
            keys[run] = (long) heads[head] << Integer.SIZE | (keyWidth > 1 ? heads[head + 1] : 0);
        }

        private boolean precedes(int run, int other) {
            if (keys[run] != keys[other]) return keys[run] < keys[other];
            for (int column = 2; column < keyWidth; column++) {
                int difference = heads[run * width + column] - heads[other * width + column];
                if (difference != 0) return difference < 0;
            }
            return run < other;
        }
    }
}
