package dev.starlane.workload.internal.method;

import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.shard.internal.Rule;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** By ranges of objects in byte order, with about as many triples in each. */
record RangeMethod() implements ShardMethod {
    private static final int SAMPLES_PER_SHARD = 2048;

    /** Any bound is a right one, so a long literal need not be in the map whole. */
    private static final int LONGEST_BOUND = 256;

    @Override
    public String name() {
        return "range";
    }

    @Override
    public Placement place(Job job) {
        long triples =
                job.graphs().stream().mapToLong(IndexedGraph::tripleCount).sum();
        var random = new SplittableRandom(job.seed());
        double rate = Math.min(1, (double) SAMPLES_PER_SHARD * job.shards() / triples);
        List<byte[]> sample = new ArrayList<>();
        for (IndexedGraph graph : job.graphs()) {
            TermSource terms = graph.dictionary().reader();
            for (TripleCursor all = graph.cursor().open(TripleCursor.ANY, TripleCursor.ANY, TripleCursor.ANY);
                    all.next(); ) {
                if (random.nextDouble() >= rate) continue;
                int length = terms.read(all.object());
                sample.add(Arrays.copyOf(terms.bytes(), Math.min(length, LONGEST_BOUND)));
            }
        }
        sample.sort(Arrays::compareUnsigned);
        List<String> bounds = IntStream.range(1, sample.isEmpty() ? 1 : job.shards())
                .mapToObj(shard ->
                        HexFormat.of().formatHex(sample.get((int) ((long) shard * sample.size() / job.shards()))))
                .distinct()
                .toList();
        return Placement.of(new Rule(Rule.Kind.RANGE, job.shards(), bounds, List.of()), job);
    }
}
