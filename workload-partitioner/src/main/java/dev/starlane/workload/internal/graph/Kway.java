package dev.starlane.workload.internal.graph;

import java.nio.file.Path;
import java.util.Optional;
import java.util.SplittableRandom;

/**
 * A graph's nodes in parts of about equal weight.
 *
 * @param partitioner what made it, for the user
 */
public record Kway(int[] parts, String partitioner, int cutEdges) {
    private static final String BUILT_IN = "the built-in partitioner";

    /** METIS is slow on dense graphs with hubs. Of a larger graph it gets a sample, and all edges refine its parts. */
    private static final int METIS_EDGES = 2_000_000;

    private static final int THINNED_DEGREE = 3;

    /** Uses METIS if that is allowed and on the path. The same input, seed and partitioner give the same parts. */
    public static Kway of(NodeGraph graph, int[] weights, int count, boolean allowMetis, long seed) {
        // METIS refuses these.
        boolean trivial = count == 1 || graph.edgeCount() == 0 || graph.nodeCount() <= count;
        Optional<Path> metis = allowMetis && !trivial ? Metis.find() : Optional.empty();
        var builtIn = new LabelPropagation(graph, weights, count, seed);
        int[] parts;
        if (metis.isEmpty()) {
            parts = builtIn.partition();
        } else if (graph.edgeCount() <= METIS_EDGES) {
            parts = Metis.partition(metis.get(), graph, weights, count, seed);
        } else {
            parts = builtIn.refine(Metis.partition(metis.get(), thinned(graph, seed), weights, count, seed));
        }
        int[] cut = new int[1];
        graph.forEachEdge((from, to) -> cut[0] += parts[from] == parts[to] ? 0 : 1);
        return new Kway(parts, metis.isPresent() ? "METIS (gpmetis)" : BUILT_IN, cut[0]);
    }

    /** Keeps each edge with a chance that leaves its end of lower degree a few. */
    private static NodeGraph thinned(NodeGraph graph, long seed) {
        return NodeGraph.of(graph.nodeCount(), visitor -> {
            var random = new SplittableRandom(seed);
            graph.forEachEdge((from, to) -> {
                if (random.nextInt(Math.min(graph.degree(from), graph.degree(to))) < THINNED_DEGREE) {
                    visitor.visit(from, to);
                }
            });
        });
    }
}
