package dev.starlane.hdt.internal;

import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * An order in which to match triple patterns, with the partial solutions expected after each.
 *
 * <p>Where the graph is at hand, looking beats assuming: a few sampled partial solutions are carried through the
 * patterns, and the index counts exactly how many ways each pattern extends them (index-based join sampling, Leis et
 * al., CIDR 2017). The pattern that multiplies least goes next. The choice is deterministic.
 *
 * @param order indexes into the patterns, outermost loop first
 * @param estimatedRows for each loop, the partial solutions after it
 */
public record JoinOrder(int[] order, double[] estimatedRows) {
    private static final int SAMPLE_SIZE = 32;
    private static final int STARTS_TRIED = 4;

    public static JoinOrder choose(IndexedGraph graph, List<IdPattern> patterns, int slots, Seeds seeds) {
        int[][] rows = new int[Math.min(seeds.size(), SAMPLE_SIZE)][slots];
        for (int i = 0; i < rows.length; i++) seeds.load((int) ((long) i * seeds.size() / rows.length), rows[i]);
        Map<IdPattern, PatternLoop> loops = new HashMap<>();
        var sampler = new Sampler(
                pattern -> loops.computeIfAbsent(pattern, key -> PatternLoop.of(graph, key)),
                patterns,
                rows,
                seeds.size());
        double[] fanOuts = patterns.stream()
                .mapToDouble(pattern -> sampler.fanOut(pattern, rows))
                .toArray();
        int[] starts = IntStream.range(0, patterns.size()).toArray();
        IntArrays.stableSort(starts, (a, b) -> Double.compare(fanOuts[a], fanOuts[b]));
        JoinOrder best = sampler.greedyFrom(starts[0], fanOuts.clone());
        for (int i = 1; i < Math.min(starts.length, STARTS_TRIED); i++) {
            // Another start cannot win once its first loop alone, plus the sampling, costs more than the best order.
            if (seeds.size() * fanOuts[starts[i]] + SAMPLE_SIZE * patterns.size() >= best.work()) break;
            JoinOrder other = sampler.greedyFrom(starts[i], fanOuts.clone());
            if (other.work() < best.work()) best = other;
        }
        return best;
    }

    /** The expected number of solutions. */
    public double solutions() {
        return estimatedRows[estimatedRows.length - 1];
    }

    /** The solutions are the same in any order, so only the partial ones count. */
    private double work() {
        return Arrays.stream(estimatedRows, 0, estimatedRows.length - 1).sum();
    }

    private record Sampler(
            Function<IdPattern, PatternLoop> loops, List<IdPattern> patterns, int[][] seedRows, int seedCount) {
        JoinOrder greedyFrom(int start, double[] fanOuts) {
            int[] order = new int[patterns.size()];
            double[] estimates = new double[order.length];
            boolean[] placed = new boolean[order.length];
            int[][] rows = seedRows;
            double estimate = seedCount;
            int next = start;
            for (int level = 0; level < order.length; level++) {
                order[level] = next;
                placed[next] = true;
                IdPattern pattern = patterns.get(next);
                long[] counts = counts(pattern, rows);
                estimate *= fanOut(pattern, counts);
                estimates[level] = estimate;
                if (level == order.length - 1) break;
                int[][] extended = extend(pattern, rows, counts);
                next = -1;
                for (int i = 0; i < order.length; i++) {
                    if (placed[i]) continue;
                    IdPattern other = patterns.get(i);
                    if (rows.length > 0 && other.freePositions(rows[0]) != other.freePositions(extended[0])) {
                        fanOuts[i] = fanOut(other, extended);
                    }
                    if (next < 0 || fanOuts[i] < fanOuts[next]) next = i;
                }
                rows = extended;
            }
            return new JoinOrder(order, estimates);
        }

        double fanOut(IdPattern pattern, int[][] rows) {
            return fanOut(pattern, counts(pattern, rows));
        }

        private double fanOut(IdPattern pattern, long[] counts) {
            long total = 0;
            for (long count : counts) total += count;
            if (total > 0) return (double) total / counts.length;
            // A sample without a match shows that matches are rare, not that there are none.
            return counts.length == 0 || openUnbound(pattern).estimate() == 0 ? 0 : 0.25 / counts.length;
        }

        private long[] counts(IdPattern pattern, int[][] rows) {
            long[] counts = new long[rows.length];
            PatternLoop loop = loops.apply(pattern);
            for (int i = 0; i < rows.length; i++) counts[i] = loop.open(rows[i]).estimate();
            return counts;
        }

        private PatternLoop openUnbound(IdPattern pattern) {
            return loops.apply(pattern).open(new int[seedRows[0].length]);
        }

        /** Draws evenly from all the extensions of the rows. */
        private int[][] extend(IdPattern pattern, int[][] rows, long[] counts) {
            long total = 0;
            for (long count : counts) total += count;
            if (total == 0) return pretendToExtend(pattern, rows);
            int[][] extended = new int[(int) Math.min(total, SAMPLE_SIZE)][];
            long before = 0;
            for (int i = 0, source = 0; i < extended.length; i++) {
                long pick = (2L * i + 1) * total / (2L * extended.length);
                while (pick >= before + counts[source]) before += counts[source++];
                loops.apply(pattern).open(rows[source]).skipAbout(pick - before);
                extended[i] = bound(pattern, rows[source]);
            }
            return extended;
        }

        /** Keeps a sample that found no match alive with unrelated matches, so later patterns can still be ranked. */
        private int[][] pretendToExtend(IdPattern pattern, int[][] rows) {
            int[][] extended = new int[rows.length][];
            for (int i = 0; i < rows.length; i++) {
                PatternLoop loop = openUnbound(pattern);
                loop.skipAbout(i * loop.estimate() / rows.length);
                extended[i] = bound(pattern, rows[i]);
            }
            return extended;
        }

        private int[] bound(IdPattern pattern, int[] row) {
            int[] copy = row.clone();
            PatternLoop loop = loops.apply(pattern);
            if (loop.next()) loop.bind(pattern.freePositions(row), copy);
            return copy;
        }
    }
}
