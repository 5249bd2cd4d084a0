package dev.starlane.workload.internal.graph;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Parallel;
import java.util.Arrays;

/**
 * An undirected graph without loops or repeated edges. Nodes count from 0.
 *
 * @param starts for each node, where its neighbours start; and last, where they all end
 * @param neighbours each node's in ascending order
 */
public record NodeGraph(int[] starts, int[] neighbours) {
    /** Edges that can be listed twice, in any direction and with repeats. */
    public interface Edges {
        void forEach(EdgeVisitor visitor);
    }

    /** Receives the ends of an edge. */
    public interface EdgeVisitor {
        void visit(int from, int to);
    }

    public static NodeGraph of(int nodes, Edges edges) {
        int[] starts = new int[nodes + 1];
        edges.forEach((from, to) -> {
            starts[from]++;
            starts[to]++;
        });
        long ends = Arrays.stream(starts).asLongStream().sum();
        if (ends > Integer.MAX_VALUE - Long.SIZE) {
            throw new StarlaneException(
                    StarlaneException.Kind.LIMIT, "The graph has " + ends / 2 + " edges, too many for one machine");
        }
        for (int node = 1; node <= nodes; node++) starts[node] += starts[node - 1];
        int[] neighbours = new int[(int) ends];
        edges.forEach((from, to) -> {
            neighbours[--starts[from]] = to;
            neighbours[--starts[to]] = from;
        });
        Parallel.forEach(Math.floorDiv(nodes, 1024) + 1, block -> {
            for (int node = block * 1024; node < Math.min(nodes, (block + 1L) * 1024); node++) {
                Arrays.sort(neighbours, starts[node], starts[node + 1]);
            }
        });
        int kept = 0;
        for (int node = 0; node < nodes; node++) {
            int from = starts[node];
            starts[node] = kept;
            for (int at = from, last = -1; at < starts[node + 1]; last = neighbours[at++]) {
                if (neighbours[at] != last && neighbours[at] != node) neighbours[kept++] = neighbours[at];
            }
        }
        starts[nodes] = kept;
        return new NodeGraph(starts, neighbours);
    }

    public int nodeCount() {
        return starts.length - 1;
    }

    public int edgeCount() {
        return starts[nodeCount()] / 2;
    }

    public int degree(int node) {
        return starts[node + 1] - starts[node];
    }

    public boolean hasEdge(int from, int to) {
        return Arrays.binarySearch(neighbours, starts[from], starts[from + 1], to) >= 0;
    }

    /** Visits each edge once, from its lower end. */
    public void forEachEdge(EdgeVisitor visitor) {
        for (int node = 0; node < nodeCount(); node++) {
            for (int at = starts[node]; at < starts[node + 1]; at++) {
                if (neighbours[at] > node) visitor.visit(node, neighbours[at]);
            }
        }
    }
}
