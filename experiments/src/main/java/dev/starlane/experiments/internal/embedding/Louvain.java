package dev.starlane.experiments.internal.embedding;

import dev.starlane.workload.internal.graph.NodeGraph;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Communities of high modularity (Blondel et al., 2008). */
final class Louvain {
    private static final int MOST_PASSES = 10;

    private Louvain() {}

    /** Each node's community, numbered from 0 by falling size. All beyond the first {@code most - 1} count as one. */
    static int[] communities(NodeGraph graph, int most) {
        List<Int2IntOpenHashMap> weights = empty(graph.nodeCount());
        graph.forEachEdge((from, to) -> {
            weights.get(from).addTo(to, 1);
            weights.get(to).addTo(from, 1);
        });
        int[] communities = IntStream.range(0, graph.nodeCount()).toArray();
        for (List<Int2IntOpenHashMap> level = weights; ; ) {
            int[] merged = ranked(moveNodes(level, 2.0 * graph.edgeCount()));
            Arrays.setAll(communities, node -> merged[communities[node]]);
            List<Int2IntOpenHashMap> next = empty(Arrays.stream(merged).max().orElseThrow() + 1);
            if (next.size() == level.size()) {
                return Arrays.stream(ranked(communities))
                        .map(rank -> Math.min(rank, most - 1))
                        .toArray();
            }
            for (int node = 0; node < level.size(); node++) {
                for (Int2IntMap.Entry edge : level.get(node).int2IntEntrySet()) {
                    next.get(merged[node]).addTo(merged[edge.getIntKey()], edge.getIntValue());
                }
            }
            level = next;
        }
    }

    private static int[] moveNodes(List<Int2IntOpenHashMap> weights, double total) {
        int[] community = IntStream.range(0, weights.size()).toArray();
        double[] degrees = weights.stream()
                .mapToDouble(edges -> edges.values().intStream().sum())
                .toArray();
        double[] volumes = degrees.clone();
        for (int pass = 0; pass < MOST_PASSES; pass++) {
            for (int node = 0; node < community.length; node++) {
                var links = new Int2IntOpenHashMap();
                for (Int2IntMap.Entry edge : weights.get(node).int2IntEntrySet()) {
                    if (edge.getIntKey() != node) links.addTo(community[edge.getIntKey()], edge.getIntValue());
                }
                int best = community[node];
                volumes[best] -= degrees[node];
                for (int other : links.keySet().toIntArray()) {
                    if (links.get(other) - links.get(best) > (volumes[other] - volumes[best]) * degrees[node] / total) {
                        best = other;
                    }
                }
                community[node] = best;
                volumes[best] += degrees[node];
            }
        }
        return community;
    }

    private static int[] ranked(int[] labels) {
        int[] sizes = new int[labels.length];
        for (int label : labels) sizes[label]++;
        int[] order = IntStream.range(0, labels.length).toArray();
        IntArrays.stableSort(order, (a, b) -> Integer.compare(sizes[b], sizes[a]));
        int[] ranks = new int[labels.length];
        for (int rank = 0; rank < order.length; rank++) ranks[order[rank]] = rank;
        return Arrays.stream(labels).map(label -> ranks[label]).toArray();
    }

    private static List<Int2IntOpenHashMap> empty(int count) {
        return Stream.generate(() -> new Int2IntOpenHashMap(2)).limit(count).toList();
    }
}
