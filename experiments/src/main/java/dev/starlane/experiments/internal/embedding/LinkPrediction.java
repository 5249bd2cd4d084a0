package dev.starlane.experiments.internal.embedding;

import dev.starlane.embedding.internal.VectorFile;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.workload.internal.graph.NodeGraph;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Link prediction as in the node2vec paper: a logistic regression on the element-wise product of two nodes' vectors must
 * tell edges that were held out from pairs that are no edge.
 */
public final class LinkPrediction {
    private static final double HELD_OUT = 0.1;
    private static final int TRAINING_STEPS = 400_000;
    private static final double RATE = 0.5;

    private final NodeGraph whole;
    private final NodeGraph training;
    private final List<int[]> kept = new ArrayList<>();
    private final List<int[]> heldOut = new ArrayList<>();
    private final long seed;

    /** Holds out a tenth of the edges at random, but never a node's last. */
    public LinkPrediction(NodeGraph whole, long seed) {
        this.whole = whole;
        this.seed = seed;
        List<int[]> edges = new ArrayList<>();
        whole.forEachEdge((from, to) -> edges.add(new int[] {from, to}));
        Collections.shuffle(edges, new Random(seed));
        int[] degrees = IntStream.range(0, whole.nodeCount()).map(whole::degree).toArray();
        for (int[] edge : edges) {
            if (heldOut.size() < HELD_OUT * edges.size() && degrees[edge[0]] > 1 && degrees[edge[1]] > 1) {
                degrees[edge[0]]--;
                degrees[edge[1]]--;
                heldOut.add(edge);
            } else {
                kept.add(edge);
            }
        }
        if (heldOut.isEmpty() || edges.size() >= whole.nodeCount() * (whole.nodeCount() - 1L) / 2) {
            throw Failures.badInput("The graph has no edge to hold out, or no pair of nodes without one");
        }
        this.training =
                NodeGraph.of(whole.nodeCount(), visitor -> kept.forEach(edge -> visitor.visit(edge[0], edge[1])));
    }

    /** The graph to embed. */
    public NodeGraph training() {
        return training;
    }

    /** The area under the ROC curve of a classifier that was fitted without the held-out edges. */
    public double auc(float[][] vectors) {
        var random = new SplittableRandom(seed);
        double[] weights = new double[vectors[0].length + 1];
        for (int step = 0; step < TRAINING_STEPS; step++) {
            boolean isEdge = step % 2 == 0;
            double[] features =
                    features(isEdge ? kept.get(random.nextInt(kept.size())) : nonEdge(training, random), vectors);
            double error = (isEdge ? 1 : 0) - 1 / (1 + Math.exp(-dot(weights, features)));
            for (int i = 0; i < weights.length; i++) {
                weights[i] += RATE * (1 - (double) step / TRAINING_STEPS) * error * features[i];
            }
        }
        return auc(pair -> dot(weights, features(pair, vectors)));
    }

    /** The same for the cosine alone. */
    public double cosineAuc(float[][] vectors) {
        return auc(pair -> VectorFile.cosine(vectors[pair[0]], vectors[pair[1]]));
    }

    private double auc(ToDoubleFunction<int[]> score) {
        var random = new SplittableRandom(~seed);
        return auc(
                heldOut.stream().mapToDouble(score).toArray(),
                Stream.generate(() -> nonEdge(whole, random))
                        .limit(heldOut.size())
                        .mapToDouble(score)
                        .toArray());
    }

    /** The chance that a positive outscores a negative, with a tie counting half. */
    static double auc(double[] positives, double[] negatives) {
        double[] sorted = DoubleStream.of(negatives).sorted().toArray();
        double wins = 0;
        int below = 0;
        int notAbove = 0;
        for (double score : DoubleStream.of(positives).sorted().toArray()) {
            while (below < sorted.length && sorted[below] < score) below++;
            while (notAbove < sorted.length && sorted[notAbove] <= score) notAbove++;
            wins += (below + notAbove) / 2.0;
        }
        return wins / positives.length / negatives.length;
    }

    private static int[] nonEdge(NodeGraph graph, SplittableRandom random) {
        while (true) {
            int[] pair = {random.nextInt(graph.nodeCount()), random.nextInt(graph.nodeCount())};
            if (pair[0] != pair[1] && !graph.hasEdge(pair[0], pair[1])) return pair;
        }
    }

    /** The product of the two vectors scaled to length 1, and a constant. */
    private static double[] features(int[] pair, float[][] vectors) {
        float[] left = vectors[pair[0]];
        float[] right = vectors[pair[1]];
        double[] features = new double[left.length + 1];
        double leftSquares = 0;
        double rightSquares = 0;
        for (int i = 0; i < left.length; i++) {
            leftSquares += (double) left[i] * left[i];
            rightSquares += (double) right[i] * right[i];
        }
        double lengths = Math.sqrt(leftSquares * rightSquares);
        for (int i = 0; i < left.length; i++) features[i] = left[i] * right[i] / lengths;
        features[left.length] = 1;
        return features;
    }

    private static double dot(double[] left, double[] right) {
        double sum = 0;
        for (int i = 0; i < left.length; i++) sum += left[i] * right[i];
        return sum;
    }
}
