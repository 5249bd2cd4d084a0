package dev.starlane.experiments.internal.embedding;

import dev.starlane.workload.internal.graph.NodeGraph;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The divergence score of Kamiński, Prałat and Théberge (2020), over landmarks; lower is better. A geometric Chung-Lu
 * model gives every pair the edges that its degrees and distance suggest. The score is the mean of two Jensen-Shannon
 * divergences between the model and the graph, of the edges within communities and of those between them, for the
 * exponent of distance that fits best.
 */
public final class Divergence {
    private static final int MOST_COMMUNITIES = 64;
    private static final int LANDMARKS = 512;
    private static final double LARGEST_EXPONENT = 20;
    private static final double EXPONENT_STEP = 0.5;
    private static final int MOST_ITERATIONS = 200;
    private static final double TOLERANCE = 0.001;

    private final NodeGraph graph;
    private final int[] communities;
    private final double[][] observed = new double[MOST_COMMUNITIES][MOST_COMMUNITIES];

    public Divergence(NodeGraph graph) {
        this.graph = graph;
        this.communities = Louvain.communities(graph, MOST_COMMUNITIES);
        graph.forEachEdge((from, to) -> {
            observed[communities[from]][communities[to]]++;
            observed[communities[to]][communities[from]]++;
        });
    }

    public double of(float[][] vectors) {
        List<Landmark> landmarks = Landmark.of(graph, communities, vectors, LANDMARKS);
        double[][] distances = landmarks.stream()
                .map(from -> landmarks.stream().mapToDouble(from::distance).toArray())
                .toArray(double[][]::new);
        DoubleSummaryStatistics range =
                Arrays.stream(distances).flatMapToDouble(Arrays::stream).summaryStatistics();
        // The margin leaves the farthest pair a chance of an edge, so that every degree can be met.
        double span = (range.getMax() - range.getMin()) * (1 + TOLERANCE);
        double[] weights = landmarks.stream().mapToDouble(Landmark::weight).toArray();
        double best = Double.POSITIVE_INFINITY;
        for (double exponent = 0; exponent <= LARGEST_EXPONENT; exponent += EXPONENT_STEP) {
            double power = exponent;
            double[][] closeness = Arrays.stream(distances)
                    .map(row -> Arrays.stream(row)
                            .map(distance -> Math.pow(1 - (distance - range.getMin()) / span, power))
                            .toArray())
                    .toArray(double[][]::new);
            fit(weights, closeness, landmarks);
            double[][] expected = new double[MOST_COMMUNITIES][MOST_COMMUNITIES];
            for (int from = 0; from < weights.length; from++) {
                for (int to = 0; to < weights.length; to++) {
                    expected[landmarks.get(from).community()][landmarks.get(to).community()] +=
                            weights[from] * weights[to] * closeness[from][to];
                }
            }
            best = Math.min(
                    best,
                    (jensenShannon(cells(observed, true), cells(expected, true))
                                    + jensenShannon(cells(observed, false), cells(expected, false)))
                            / 2);
        }
        return best;
    }

    /** Scales the weights until each landmark's expected degree is its real one. */
    private static void fit(double[] weights, double[][] closeness, List<Landmark> landmarks) {
        double worst = Double.POSITIVE_INFINITY;
        for (int iteration = 0; iteration < MOST_ITERATIONS && worst > TOLERANCE; iteration++) {
            worst = 0;
            for (int from = 0; from < weights.length; from++) {
                double degree = 0;
                for (int to = 0; to < weights.length; to++) degree += weights[from] * weights[to] * closeness[from][to];
                double ratio = landmarks.get(from).weight() / degree;
                weights[from] *= Math.sqrt(ratio);
                worst = Math.max(worst, Math.abs(ratio - 1));
            }
        }
    }

    private static double[] cells(double[][] edges, boolean within) {
        return IntStream.range(0, edges.length)
                .boxed()
                .flatMapToDouble(
                        row -> Arrays.stream(edges[row], within ? row : row + 1, within ? row + 1 : edges.length))
                .toArray();
    }

    /** Of two lists of counts; 0 if either is all zeros, as when there is one community. */
    static double jensenShannon(double[] first, double[] second) {
        double firstSum = Arrays.stream(first).sum();
        double secondSum = Arrays.stream(second).sum();
        double divergence = 0;
        for (int i = 0; i < first.length && firstSum > 0 && secondSum > 0; i++) {
            double p = first[i] / firstSum;
            double q = second[i] / secondSum;
            divergence += (p > 0 ? p * Math.log(2 * p / (p + q)) : 0) + (q > 0 ? q * Math.log(2 * q / (p + q)) : 0);
        }
        return divergence / 2;
    }
}
