package dev.starlane.embedding.internal;

import dev.starlane.hdt.internal.Parallel;
import dev.starlane.workload.internal.graph.NodeGraph;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The walks of a partitioned graph on this machine. They come in batches of a fixed size, and none is kept. */
public final class Walks {
    private static final int BATCH_STEPS = 1 << 22;

    private final WalkSettings settings;
    private final List<Partition> partitions;
    private final int[] firstNodes;

    /** For each node as the partitions number it, its number in the graph. */
    private final int[] originals;

    /**
     * Some walks, one after another, as the graph's nodes. The next batch overwrites them.
     *
     * @param before the walks in earlier batches
     */
    public record Batch(int[] nodes, int length, int walks, long before) {}

    /** Prepares walks on a graph in which every node has an edge, and {@code parts} gives each node's partition. */
    public Walks(NodeGraph graph, int[] parts, WalkSettings settings) {
        this.settings = settings;
        this.originals = IntStream.range(0, graph.nodeCount()).toArray();
        IntArrays.stableSort(originals, (a, b) -> Integer.compare(parts[a], parts[b]));
        int[] numbers = new int[originals.length];
        for (int node = 0; node < originals.length; node++) numbers[originals[node]] = node;
        this.firstNodes = new int[Arrays.stream(parts).max().orElse(0) + 2];
        for (int part : parts) firstNodes[part + 1]++;
        Arrays.parallelPrefix(firstNodes, Integer::sum);
        this.partitions = IntStream.range(0, firstNodes.length - 1)
                .mapToObj(index -> partition(index, graph, numbers))
                .toList();
    }

    private Partition partition(int index, NodeGraph graph, int[] numbers) {
        int[] own = Arrays.copyOfRange(originals, firstNodes[index], firstNodes[index + 1]);
        int[] starts = new int[own.length + 1];
        int[] neighbours = new int[Arrays.stream(own).map(graph::degree).sum()];
        for (int i = 0; i < own.length; i++) {
            starts[i + 1] = starts[i] + graph.degree(own[i]);
            for (int at = starts[i]; at < starts[i + 1]; at++) {
                neighbours[at] = numbers[graph.neighbours()[graph.starts()[own[i]] + at - starts[i]]];
            }
            Arrays.sort(neighbours, starts[i], starts[i + 1]);
        }
        return new Partition(index, firstNodes, starts, neighbours);
    }

    public long count() {
        return (long) settings.walksPerNode() * originals.length;
    }

    /** Takes a walk from every node in a shuffled order, again and again. */
    public void forEach(Consumer<Batch> consumer) {
        int batchWalks = Math.min(originals.length, BATCH_STEPS / settings.length());
        int[] nodes = new int[batchWalks * settings.length()];
        int[] order = IntStream.range(0, originals.length).toArray();
        var random = new Random(settings.seed());
        for (long before = 0; before < count(); ) {
            int from = (int) (before % order.length);
            if (from == 0) IntArrays.shuffle(order, random);
            var batch = new Batch(nodes, settings.length(), Math.min(batchWalks, order.length - from), before);
            fill(batch, Arrays.copyOfRange(order, from, from + batch.walks));
            consumer.accept(batch);
            before += batch.walks;
        }
    }

    /** All partitions walk at once, and then hand on their partial walks, until none is left. */
    private void fill(Batch batch, int[] startNodes) {
        // With fewer partitions than cores, each takes its walks in several lanes.
        int lanes = Math.floorDiv(Runtime.getRuntime().availableProcessors() - 1, partitions.size()) + 1;
        SubWalks.Visitor recorder =
                (walk, step, node) -> batch.nodes[(int) (walk - batch.before) * batch.length + step] = originals[node];
        List<SubWalks> round = round(lanes, recorder);

        List<SubWalks> first = round;
        Parallel.forEach(first.size(), task -> {
            Partition partition = partitions.get(task / lanes);
            int lane = task % lanes;
            for (int walk = lane * batch.walks / lanes; walk < (lane + 1) * batch.walks / lanes; walk++) {
                if (partition.owns(startNodes[walk])) first.get(task).start(batch.before + walk, startNodes[walk]);
            }
        });
        while (round.stream().anyMatch(done -> !done.leaving().isEmpty())) {
            List<SubWalks> previous = round;
            List<SubWalks> next = round(lanes, recorder);
            Parallel.forEach(next.size(), task -> {
                for (int from = task % lanes; from < previous.size(); from += lanes) {
                    IntArrayList partial = previous.get(from).leaving().get(task / lanes);
                    if (partial != null) next.get(task).resume(partial);
                }
            });
            round = next;
        }
    }

    private List<SubWalks> round(int lanes, SubWalks.Visitor recorder) {
        return IntStream.range(0, partitions.size() * lanes)
                .mapToObj(task -> new SubWalks(partitions.get(task / lanes), settings, recorder))
                .toList();
    }
}
