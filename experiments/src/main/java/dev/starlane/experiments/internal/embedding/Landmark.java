package dev.starlane.experiments.internal.embedding;

import dev.starlane.workload.internal.graph.NodeGraph;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Nodes of one community that lie close together, and stand in for each other.
 *
 * @param weight the sum of their degrees
 * @param error the sum of their squared distances from the centre, weighted by degree
 */
record Landmark(int community, int[] nodes, double weight, double[] centre, double error) {
    /** Starts with the communities, and halves the landmark with the largest error until there are {@code count}. */
    static List<Landmark> of(NodeGraph graph, int[] communities, float[][] vectors, int count) {
        var landmarks = new PriorityQueue<Landmark>(Comparator.comparingDouble(landmark -> -landmark.error));
        for (int community : Arrays.stream(communities).distinct().toArray()) {
            landmarks.add(of(
                    community,
                    IntStream.range(0, communities.length)
                            .filter(node -> communities[node] == community)
                            .toArray(),
                    graph,
                    vectors));
        }
        while (landmarks.size() < count) {
            Landmark widest = landmarks.element();
            Map<Boolean, List<Integer>> halves = widest.halves(vectors);
            if (halves.size() < 2) break;
            landmarks.remove();
            halves.values()
                    .forEach(half -> landmarks.add(of(
                            widest.community,
                            half.stream().mapToInt(Integer::intValue).toArray(),
                            graph,
                            vectors)));
        }
        return List.copyOf(landmarks);
    }

    private static Landmark of(int community, int[] nodes, NodeGraph graph, float[][] vectors) {
        double weight = Arrays.stream(nodes).map(graph::degree).sum();
        double[] centre = new double[vectors[0].length];
        for (int node : nodes) {
            for (int i = 0; i < centre.length; i++) centre[i] += graph.degree(node) * vectors[node][i] / weight;
        }
        return new Landmark(
                community,
                nodes,
                weight,
                centre,
                Arrays.stream(nodes)
                        .mapToDouble(node -> graph.degree(node) * squaredDistance(vectors[node], centre))
                        .sum());
    }

    /** Cuts through the centre, across the direction of the farthest node. */
    private Map<Boolean, List<Integer>> halves(float[][] vectors) {
        float[] farthest = Arrays.stream(nodes)
                .mapToObj(node -> vectors[node])
                .max(Comparator.comparingDouble(vector -> squaredDistance(vector, centre)))
                .orElseThrow();
        return Arrays.stream(nodes).boxed().collect(Collectors.groupingBy(node -> {
            double along = 0;
            for (int i = 0; i < centre.length; i++) along += (vectors[node][i] - centre[i]) * (farthest[i] - centre[i]);
            return along > 0;
        }));
    }

    private static double squaredDistance(float[] vector, double[] centre) {
        double sum = 0;
        for (int i = 0; i < centre.length; i++) sum += (vector[i] - centre[i]) * (vector[i] - centre[i]);
        return sum;
    }

    /** From a landmark to itself, the distance is its spread. */
    double distance(Landmark other) {
        if (equals(other)) return Math.sqrt(error / weight);
        double sum = 0;
        for (int i = 0; i < centre.length; i++) sum += (centre[i] - other.centre[i]) * (centre[i] - other.centre[i]);
        return Math.sqrt(sum);
    }
}
