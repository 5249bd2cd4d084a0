package dev.starlane.embedding.internal;

import dev.starlane.Progress;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.workload.internal.graph.Kway;
import dev.starlane.workload.internal.graph.NodeGraph;
import it.unimi.dsi.fastutil.io.FastByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** A dataset's graph in partitions, ready to be walked. */
public record Embedding(ResourceGraph resources, Kway cut, Walks walks) {
    private static final int MOST_PARTITIONS = 1024;

    public static void requirePartitions(int count) {
        if (count < 1 || count > MOST_PARTITIONS) {
            throw Failures.badInput("The number of partitions is from 1 to " + MOST_PARTITIONS + ", not " + count);
        }
    }

    public static Embedding of(ResourceGraph resources, int partitions, boolean allowMetis, WalkSettings settings) {
        requirePartitions(partitions);
        NodeGraph graph = resources.graph();
        if (graph.nodeCount() == 0) {
            throw Failures.badInput("No triple links two resources, so there is nothing to walk");
        }
        // Walks spend their time at a node in proportion to its degree.
        Kway cut = Kway.of(
                graph,
                IntStream.range(0, graph.nodeCount()).map(graph::degree).toArray(),
                partitions,
                allowMetis,
                settings.seed());
        return new Embedding(resources, cut, new Walks(graph, cut.parts(), settings));
    }

    /** Walks, and trains each node's vector on the way. Each batch also goes to {@code also}. */
    public float[][] train(SkipGram.Settings settings, Consumer<Walks.Batch> also, Progress progress) {
        var model = new SkipGram(resources.graph(), settings, walks.count());
        walk("Walking and training", also.andThen(model::train), progress);
        return model.vectors();
    }

    public void walk(String phase, Consumer<Walks.Batch> consumer, Progress progress) {
        progress.update(phase, 0, walks.count());
        walks.forEach(batch -> {
            consumer.accept(batch);
            progress.update(phase, batch.before() + batch.walks(), walks.count());
        });
    }

    /** Writes each walk as a line of words; {@code name} is for messages. */
    public Consumer<Walks.Batch> writerTo(OutputStream out, String name) {
        byte[][] words = IntStream.range(0, resources.graph().nodeCount())
                .mapToObj(resources::word)
                .toArray(byte[][]::new);
        var line = new FastByteArrayOutputStream();
        return batch -> {
            try {
                for (int at = 0; at < batch.walks() * batch.length(); at++) {
                    line.write(words[batch.nodes()[at]]);
                    boolean last = (at + 1) % batch.length() == 0;
                    line.write(last ? '\n' : ' ');
                    if (last) {
                        out.write(line.array, 0, line.length);
                        line.reset();
                    }
                }
            } catch (IOException e) {
                throw Failures.io("write " + name, e);
            }
        };
    }
}
