package dev.starlane.workload.internal.method;

import dev.starlane.shard.internal.Feature;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** PCM: Markov clustering of the predicates' co-occurrences (3DFed deliverable 5.3). */
record MarkovMethod() implements FeatureMethod {
    /** The report's 0.001 evens a column out instead of sharpening it, and leaves one cluster. */
    private static final double INFLATION = 2;

    private static final int MOST_ROUNDS = 100;
    private static final double NEGLIGIBLE = 1e-4;

    @Override
    public String name() {
        return "pcm";
    }

    @Override
    public boolean needsWorkload() {
        return true;
    }

    @Override
    public Map<Feature, Integer> assign(FeatureTable table, Job job) {
        return Packing.pack(table, job.shards(), clusters(new CoOccurrence(table.shapes())));
    }

    static Collection<List<Feature>> clusters(CoOccurrence graph) {
        List<Feature> features = graph.features();
        double[][] columns = new double[features.size()][];
        for (int from = 0; from < columns.length; from++) {
            Map<Feature, Long> edges = graph.neighbours(features.get(from));
            columns[from] = features.stream()
                    .mapToDouble(to -> edges.getOrDefault(to, 0L))
                    .toArray();
            // Without loops, flow swings between the two sides of a path instead of settling.
            columns[from][from] = Math.max(1, Arrays.stream(columns[from]).max().orElseThrow());
            normalize(columns[from]);
        }
        for (int round = 0; round < MOST_ROUNDS; round++) {
            double[][] before = columns;
            columns = Arrays.stream(before)
                    .map(column -> inflated(expanded(column, before)))
                    .toArray(double[][]::new);
            if (Arrays.deepEquals(before, columns)) break;
        }
        Map<Integer, List<Feature>> byAttractor = new LinkedHashMap<>();
        for (int from = 0; from < columns.length; from++) {
            int attractor = 0;
            for (int to = 1; to < columns.length; to++) {
                if (columns[from][to] > columns[from][attractor] + NEGLIGIBLE) attractor = to;
            }
            byAttractor.computeIfAbsent(attractor, key -> new ArrayList<>()).add(features.get(from));
        }
        return byAttractor.values();
    }

    private static double[] expanded(double[] column, double[][] columns) {
        double[] next = new double[column.length];
        for (int via = 0; via < column.length; via++) {
            if (column[via] == 0) continue;
            for (int to = 0; to < column.length; to++) next[to] += column[via] * columns[via][to];
        }
        return next;
    }

    private static double[] inflated(double[] column) {
        double largest = Arrays.stream(column).max().orElseThrow();
        return normalize(Arrays.stream(column)
                .map(flow -> flow < NEGLIGIBLE * largest ? 0 : Math.pow(flow, INFLATION))
                .toArray());
    }

    private static double[] normalize(double[] column) {
        double sum = Arrays.stream(column).sum();
        for (int to = 0; to < column.length; to++) column[to] /= sum;
        return column;
    }
}
