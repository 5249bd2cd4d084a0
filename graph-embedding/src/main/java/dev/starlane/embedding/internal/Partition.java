package dev.starlane.embedding.internal;

import java.io.Serializable;
import java.util.Arrays;

/**
 * One part of a graph: its nodes and all their edges, so a cut edge is on both sides. Nodes are numbered through the
 * whole graph, part by part.
 *
 * @param firstNodes where each part's numbers start; and last, where they all end
 * @param starts as in {@link NodeGraph}, for this part's nodes
 */
public record Partition(int index, int[] firstNodes, int[] starts, int[] neighbours) implements Serializable {
    public int firstNode() {
        return firstNodes[index];
    }

    public int nodeCount() {
        return starts.length - 1;
    }

    boolean owns(int node) {
        return node >= firstNodes[index] && node < firstNodes[index + 1];
    }

    /** The part that has a node. Parts may be empty. */
    public static int ownerOf(int node, int[] firstNodes) {
        int low = 0;
        for (int high = firstNodes.length - 1; high - low > 1; ) {
            int middle = (low + high) >>> 1;
            if (firstNodes[middle] <= node) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** Whether one of this part's nodes has a neighbour. */
    boolean hasEdge(int own, int other) {
        return Arrays.binarySearch(neighbours, starts[own - firstNode()], starts[own - firstNode() + 1], other) >= 0;
    }
}
