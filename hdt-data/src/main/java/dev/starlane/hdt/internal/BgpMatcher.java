package dev.starlane.hdt.internal;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the solutions of a star, or any basic graph pattern, by nested index lookups. Its whole state is a few
 * integers, so it can stop after any step and resume in another process at the cost of one lookup for each pattern.
 * For one thread.
 */
public final class BgpMatcher {
    private final int[] order;
    private final IdPattern[] patterns;
    private final PatternLoop[] loops;
    private final int[] free;
    private final long[] matches;
    private final Seeds seeds;
    private final int[] row;
    private int seed = -1;
    private int depth = -1;
    private long steps;
    private boolean done;

    /**
     * Starts before the first solution.
     *
     * @param order indexes into {@code patterns}, outermost loop first; see {@link JoinOrder}
     */
    public BgpMatcher(IndexedGraph graph, List<IdPattern> patterns, int[] order, int slots, Seeds seeds) {
        if (patterns.isEmpty()) throw new IllegalArgumentException("nothing to match");
        this.order = order.clone();
        this.patterns = Arrays.stream(order).mapToObj(patterns::get).toArray(IdPattern[]::new);
        this.loops = Stream.of(this.patterns)
                .map(pattern -> PatternLoop.of(graph, pattern))
                .toArray(PatternLoop[]::new);
        this.free = new int[order.length];
        this.matches = new long[order.length];
        this.seeds = seeds;
        this.row = new int[slots];
    }

    /** Continues from the {@link #state()} of a matcher with the same graph, patterns and seeds. */
    public static BgpMatcher resume(IndexedGraph graph, List<IdPattern> patterns, int slots, Seeds seeds, int[] state) {
        int count = patterns.size();
        require(state.length > count);
        int[] order = Arrays.copyOf(state, count);
        require(Arrays.equals(
                Arrays.stream(order).sorted().toArray(),
                IntStream.range(0, count).toArray()));
        var matcher = new BgpMatcher(graph, patterns, order, slots, seeds);
        matcher.restore(state[count] - 1, IntBuffer.wrap(state).position(count + 1));
        return matcher;
    }

    private void restore(int seedIndex, IntBuffer positions) {
        require(seedIndex >= (positions.hasRemaining() ? 0 : -1) && seedIndex < seeds.size());
        seed = seedIndex;
        if (seed >= 0) seeds.load(seed, row);
        while (positions.hasRemaining()) {
            require(depth + 1 < loops.length && positions.remaining() >= loops[depth + 1].savedLength());
            descend();
            PatternLoop loop = loops[depth];
            boolean entered = positions.remaining() > loop.savedLength();
            require(loop.restore(entered, positions) && (!entered || loop.bind(free[depth], row)));
        }
    }

    private static void require(boolean valid) {
        if (!valid) throw Failures.badInput("The continuation does not belong to this request");
    }

    /** What {@link #resume} needs: the order, the seed and each open cursor's position. None is negative. */
    public int[] state() {
        var state = new IntArrayList(order);
        state.add(seed + 1);
        for (int level = 0; level <= depth; level++) loops[level].save(level < depth, state);
        return state.toIntArray();
    }

    /**
     * Moves to the next solution. Returns false if there is none, or once {@link #steps()} reaches {@code stepLimit};
     * {@link #isDone()} tells which.
     */
    public boolean next(long stepLimit) {
        while (!done && steps < stepLimit) {
            steps++;
            if (depth < 0) {
                done = seed + 1 == seeds.size();
                if (done) break;
                seeds.load(++seed, row);
                descend();
            }
            PatternLoop loop = loops[depth];
            if (!loop.next()) {
                ascend();
            } else if (loop.bind(free[depth], row)) {
                matches[depth]++;
                if (depth == patterns.length - 1) return true;
                descend();
            }
        }
        return false;
    }

    /** Leaves out the current seed's remaining solutions. */
    public void skipSeed() {
        while (depth >= 0) ascend();
    }

    private void descend() {
        depth++;
        free[depth] = patterns[depth].freePositions(row);
        loops[depth].open(row);
    }

    private void ascend() {
        patterns[depth].unbind(free[depth], row);
        depth--;
    }

    public boolean isDone() {
        return done;
    }

    /** The cursor moves made by this instance: a measure of work that is the same on every machine. */
    public long steps() {
        return steps;
    }

    /** A variable's term ID in the current solution. */
    public int value(int slot) {
        return row[slot];
    }

    /** The index of the seed that the current solution extends. */
    public int seed() {
        return seed;
    }

    /** For each loop, outermost first, the partial solutions that this instance has found. */
    public long[] matchesByLevel() {
        return matches.clone();
    }
}
