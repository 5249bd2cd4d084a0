package dev.starlane.embedding.internal;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * Continues partial walks within one partition until they end or leave it. A sub-walk is drawn for the walk that it
 * completes, not taken from a pool, so it knows the node before, and a stitched walk has the exact probabilities of one
 * on the whole graph. For one thread.
 *
 * <p>A biased step is drawn by rejection, so there is no table for each pair of edges. That asks whether a candidate is
 * a neighbour of the node before. If both are in other partitions, the walk takes its candidates back to that node's.
 *
 * <p>A partial walk is a run of ints: its number in two halves, the step that it has reached, the node before, the node
 * at that step, the number of candidates, and those.
 */
public final class SubWalks {
    private static final int NONE = -1;
    private static final int HEADER = 6;

    private final Partition partition;
    private final WalkSettings settings;
    private final Visitor visitor;
    private final Int2ObjectMap<IntArrayList> leaving = new Int2ObjectOpenHashMap<>();
    private final IntArrayList candidates = new IntArrayList();
    private final boolean uniform;

    /** Hears where a walk is at one step, from that node's partition. */
    public interface Visitor {
        void visit(long walk, int step, int node);
    }

    public SubWalks(Partition partition, WalkSettings settings, Visitor visitor) {
        this.partition = partition;
        this.settings = settings;
        this.visitor = visitor;
        this.uniform = settings.p() == 1 && settings.q() == 1;
    }

    /** Starts a walk at one of the partition's nodes. */
    public void start(long walk, int node) {
        extend(walk, 0, NONE, node);
    }

    /** Continues the partial walks that another partition left for this one. */
    public void resume(IntArrayList partialWalks) {
        int[] ints = partialWalks.elements();
        for (int at = 0; at < partialWalks.size(); at += HEADER + ints[at + 5]) {
            long walk = ((long) ints[at] << 32) | Integer.toUnsignedLong(ints[at + 1]);
            int previous = ints[at + 3];
            if (ints[at + 5] == 0) {
                extend(walk, ints[at + 2], previous, ints[at + 4]);
            } else {
                int chosen = at + HEADER;
                while (chosen < at + HEADER + ints[at + 5] - 1 && !passes(partition.hasEdge(previous, ints[chosen]))) {
                    chosen++;
                }
                extend(walk, ints[at + 2] + 1, ints[at + 4], ints[chosen]);
            }
        }
    }

    /** The walks that are still partial, by the partition that must continue them. */
    public Int2ObjectMap<IntArrayList> leaving() {
        return leaving;
    }

    private void extend(long walk, int firstStep, int before, int first) {
        int previous = before;
        int node = first;
        for (int step = firstStep; ; step++) {
            candidates.clear();
            if (!partition.owns(node)) {
                leave(node, walk, step, previous, node);
                return;
            }
            visitor.visit(walk, step, node);
            if (step == settings.length() - 1) return;
            int next = draw(walk, step, previous, node);
            if (!candidates.isEmpty()) {
                candidates.add(next);
                leave(previous, walk, step, previous, node);
                return;
            }
            previous = node;
            node = next;
        }
    }

    /** The next node, unless one of the {@link #candidates} that this adds passes first. */
    private int draw(long walk, int step, int previous, int node) {
        int[] neighbours = partition.neighbours();
        int from = partition.starts()[node - partition.firstNode()];
        int degree = partition.starts()[node - partition.firstNode() + 1] - from;
        if (degree == 1) return neighbours[from];
        if (uniform || previous == NONE) return neighbours[from + (int) (settings.random(walk, step, 0) * degree)];
        double back = 1 / settings.p();
        double heaviest = Math.max(1, 1 / settings.q());
        double lightest = Math.min(1, 1 / settings.q());
        for (int draw = 0; ; draw++) {
            double dart = settings.random(walk, step, draw) * (back + (degree - 1) * heaviest) - back;
            if (dart < 0) return previous;
            int index = Math.min(degree - 2, (int) (dart / heaviest));
            int candidate = neighbours[from + (neighbours[from + index] == previous ? degree - 1 : index)];
            if (dart - index * heaviest < lightest) return candidate;
            if (!partition.owns(previous) && !partition.owns(candidate)) {
                candidates.add(candidate);
            } else if (passes(
                    partition.owns(previous)
                            ? partition.hasEdge(previous, candidate)
                            : partition.hasEdge(candidate, previous))) {
                return candidate;
            }
        }
    }

    /** Whether a candidate is of the heavier kind. */
    private boolean passes(boolean neighbourOfPrevious) {
        return neighbourOfPrevious == (settings.q() > 1);
    }

    private void leave(int towards, long walk, int step, int previous, int node) {
        IntArrayList out =
                leaving.computeIfAbsent(Partition.ownerOf(towards, partition.firstNodes()), key -> new IntArrayList());
        out.add((int) (walk >>> 32));
        out.add((int) walk);
        out.add(step);
        out.add(previous);
        out.add(node);
        out.add(candidates.size());
        if (!candidates.isEmpty()) out.addAll(candidates);
    }
}
