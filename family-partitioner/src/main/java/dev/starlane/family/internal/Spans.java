package dev.starlane.family.internal;

import dev.starlane.hdt.internal.TermDictionary;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A large graph's subjects, divided into ranges of terms by {@link Boundaries}. A slice of a partition is a run of these
 * spans, so it keeps its triples when others come and go elsewhere. Weights are those of {@link TripleHasher}.
 *
 * @param sliceWeight the most that a slice of several spans weighs
 */
public record Spans(long sliceWeight, List<Span> list) {
    /** With its index, such a slice takes about a quarter of a gigabyte on a client. */
    public static final long SLICE_WEIGHT = 128 << 20;

    /**
     * One span.
     *
     * @param rank of its first subject, in hex, or {@link #FIRST}; it names the slices that start here
     * @param predicates ascending: those that its subjects have, with the {@code weights} of their triples
     * @param classes ascending: the catalog's classes that have instances here
     */
    public record Span(String rank, SubjectRange.Bound start, int[] predicates, long[] weights, int[] classes) {
        static final String FIRST = "0";

        public Span {
            boolean valid = rank.matches("[0-9a-f]{1,16}")
                    && start != null
                    && predicates.length == weights.length
                    && PartitionKey.ascending(predicates)
                    && PartitionKey.ascending(classes)
                    && Arrays.stream(weights).allMatch(weight -> weight > 0);
            if (!valid) throw new IllegalArgumentException("a span's fields contradict each other");
        }

        /** The most that a partition's triples here can weigh; 0 if it has none. */
        long weightOf(PartitionKey key) {
            if (key.predicates().isEmpty()) return Arrays.stream(weights).sum();
            if (key.classIndex() != PartitionKey.UNTYPED && Arrays.binarySearch(classes, key.classIndex()) < 0) {
                return 0;
            }
            long weight = 0;
            for (int i = 0; i < key.predicates().size(); i++) {
                int at = Arrays.binarySearch(predicates, key.predicates().getInt(i));
                if (at < 0) return 0;
                weight += weights[at];
            }
            return weight;
        }
    }

    public Spans {
        list = List.copyOf(list);
        if (sliceWeight < 1 || list.isEmpty()) throw new IllegalArgumentException("its spans do not cover the graph");
    }

    /** The first span of each slice of a partition that is too heavy to go whole, and then the number of spans. */
    int[] slice(PartitionKey key) {
        for (long limit = sliceWeight; ; limit *= 2) {
            var boundaries = new Boundaries<Integer>(limit);
            for (int i = 0; i < list.size(); i++) {
                long weight = list.get(i).weightOf(key);
                if (weight > 0) boundaries.add(Long.parseUnsignedLong(list.get(i).rank, 16), weight, i);
            }
            var starts = new IntArrayList(boundaries.finish());
            starts.add(0, 0);
            starts.add(list.size());
            if (starts.size() <= PartitionKey.MAX_SLICES) return starts.toIntArray();
        }
    }

    /** The subjects of the spans from one index up to another. */
    SubjectRange range(int from, int to, TermDictionary terms) {
        return new SubjectRange(
                list.get(from).start,
                to < list.size() ? list.get(to).start : SubjectRange.all(terms).to());
    }
}
