package dev.starlane.workload.internal.graph;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * The built-in k-way partitioner. Label propagation first finds small clusters, which move as one, and then single
 * nodes move, each to the part with room that has most of its neighbours (size-constrained label propagation;
 * Meyerhenke, Sanders and Schulz, 2014).
 */
final class LabelPropagation {
    private static final double IMBALANCE = 1.03;
    private static final int CLUSTERS_PER_PART = 8;
    private static final int CLUSTERING_PASSES = 3;
    private static final int REFINING_PASSES = 6;

    private final NodeGraph graph;
    private final int[] weights;
    private final int count;
    private final double share;
    private final int[] labels;
    private final int[] order;
    private final int[] votes;
    private final IntArrayList voted = new IntArrayList();

    LabelPropagation(NodeGraph graph, int[] weights, int count, long seed) {
        this.graph = graph;
        this.weights = weights;
        this.count = count;
        this.share = (double) Arrays.stream(weights).asLongStream().sum() / count;
        this.labels = IntStream.range(0, graph.nodeCount()).toArray();
        this.order = IntArrays.shuffle(labels.clone(), new Random(seed));
        this.votes = new int[Math.max(count, graph.nodeCount())];
    }

    int[] partition() {
        if (count == 1) return new int[labels.length];
        long[] clusters = Arrays.stream(weights).asLongStream().toArray();
        propagate(clusters, share / CLUSTERS_PER_PART, CLUSTERING_PASSES);
        return refine(placeClusters(clusters));
    }

    int[] refine(int[] parts) {
        System.arraycopy(parts, 0, labels, 0, labels.length);
        long[] loads = new long[count];
        for (int node = 0; node < parts.length; node++) loads[parts[node]] += weights[node];
        propagate(loads, share * IMBALANCE, REFINING_PASSES);
        return labels;
    }

    private void propagate(long[] loads, double capacity, int passes) {
        for (int pass = 0; pass < passes; pass++) {
            for (int node : order) {
                countVotes(node, labels);
                int best = labels[node];
                loads[best] -= weights[node];
                for (int i = 0; i < voted.size(); i++) {
                    int label = voted.getInt(i);
                    if (votes[label] > votes[best] && loads[label] + weights[node] <= capacity) best = label;
                }
                labels[node] = best;
                loads[best] += weights[node];
                clearVotes();
            }
        }
    }

    /** The heaviest cluster goes first, to the part that it has most edges to for the room that is left there. */
    private int[] placeClusters(long[] clusters) {
        int[] members = IntStream.range(0, labels.length).toArray();
        IntArrays.stableSort(
                members,
                (a, b) -> clusters[labels[a]] != clusters[labels[b]]
                        ? Long.compare(clusters[labels[b]], clusters[labels[a]])
                        : Integer.compare(labels[a], labels[b]));
        int[] parts = new int[labels.length];
        Arrays.fill(parts, -1);
        long[] loads = new long[count];
        for (int from = 0, to = 0; from < members.length; from = to) {
            int cluster = labels[members[from]];
            for (; to < members.length && labels[members[to]] == cluster; to++) countVotes(members[to], parts);
            int best = 0;
            for (int part = 1; part < count; part++) {
                int better =
                        Double.compare(appeal(part, loads, clusters[cluster]), appeal(best, loads, clusters[cluster]));
                if (better > 0 || (better == 0 && loads[part] < loads[best])) best = part;
            }
            for (int i = from; i < to; i++) parts[members[i]] = best;
            loads[best] += clusters[cluster];
            clearVotes();
        }
        return parts;
    }

    private double appeal(int part, long[] loads, long weight) {
        return votes[part] * Math.max(0, share * IMBALANCE - loads[part] - weight);
    }

    private void countVotes(int node, int[] labelOf) {
        for (int at = graph.starts()[node]; at < graph.starts()[node + 1]; at++) {
            int label = labelOf[graph.neighbours()[at]];
            if (label >= 0 && votes[label]++ == 0) voted.add(label);
        }
    }

    private void clearVotes() {
        for (int i = 0; i < voted.size(); i++) votes[voted.getInt(i)] = 0;
        voted.clear();
    }
}
