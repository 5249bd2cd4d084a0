package dev.starlane.family.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * How one graph's partitions are sliced, which bounds the time and memory of a cut and of a client's use of it. Safe to
 * share between threads.
 *
 * <p>A partition has one <em>natural</em> number of slices. In a graph with {@link Spans} those are runs of spans. Any
 * other number, such as a client of protocol 1 works out for itself, gives equal runs of the partition's subjects.
 */
public final class Slicing {
    /** The triples of an equal run. */
    public static final int SLICE_TRIPLES = 8_000_000;

    private static final int REMEMBERED_PARTITIONS = 4096;

    /** About how much larger a partition is than its compressed form. */
    private static final int UNPACKED = 4;

    private final Catalog catalog;
    private final @Nullable Spans spans;
    private final double[] weightPerTriple;
    private final Map<PartitionKey, int[]> starts = new ConcurrentHashMap<>();

    /** The spans from one index up to another. */
    record Run(int from, int to) {}

    Slicing(Catalog catalog, @Nullable Spans spans) {
        this.catalog = catalog;
        this.spans = spans;
        this.weightPerTriple = new double[catalog.predicates().size()];
        for (Spans.Span span : spans == null ? List.<Spans.Span>of() : spans.list()) {
            for (int i = 0; i < span.predicates().length; i++) {
                int predicate = span.predicates()[i];
                weightPerTriple[predicate] += (double) span.weights()[i]
                        / catalog.predicates().get(predicate).triples();
            }
        }
    }

    /** Null for a small graph, and for one of store format 1. */
    public @Nullable Spans spans() {
        return spans;
    }

    /** The natural slices of a whole partition, which may be just itself. */
    public List<PartitionKey> slices(PartitionKey key) {
        return slices(key, catalog.select(key));
    }

    /** As {@link #slices(PartitionKey)}, for a caller that already has the key's selection. */
    public List<PartitionKey> slices(PartitionKey key, Catalog.Selection selection) {
        if (spans == null) return key.sliced((int) Math.max(1, Math.ceil(selection.tripleCount() / SLICE_TRIPLES)));
        return weight(key, selection) <= spans.sliceWeight() ? List.of(key) : key.sliced(starts(spans, key).length - 1);
    }

    /** Estimates the bytes of a partition or slice before compression. */
    public double weight(PartitionKey key) {
        Run run = runOf(key);
        if (spans == null || run == null || key.slices() == 1) return weight(key, catalog.select(key));
        long most = spans.list().subList(run.from, run.to).stream()
                .mapToLong(span -> span.weightOf(key))
                .sum();
        return Math.min((double) most, weight(key.whole()));
    }

    private double weight(PartitionKey key, Catalog.Selection selection) {
        if (spans == null) return UNPACKED * catalog.compressedBytes(key, selection);
        double weight = 0;
        for (int i = 0; i < selection.triples().length; i++) {
            weight += selection.triples()[i]
                    * weightPerTriple[
                            key.predicates().isEmpty() ? i : key.predicates().getInt(i)];
        }
        return weight;
    }

    /** Whether a key is a whole partition or a run of spans, and so means the same triples in another version. */
    public boolean isStable(PartitionKey key) {
        return key.slices() == 1 || runOf(key) != null;
    }

    /** The spans of a key; null if the graph has none, or the key is an equal run. */
    @Nullable
    Run runOf(PartitionKey key) {
        if (spans == null) return null;
        if (key.slices() == 1) return new Run(0, spans.list().size());
        if (slices(key.whole()).size() != key.slices()) return null;
        int[] firsts = starts(spans, key.whole());
        return new Run(firsts[key.slice()], firsts[key.slice() + 1]);
    }

    /** The rank that names each natural slice of a partition; none if it is not sliced by spans. */
    List<String> ranks(PartitionKey whole) {
        Spans all = spans;
        if (all == null || slices(whole).size() == 1) return List.of();
        int[] firsts = starts(all, whole);
        return Arrays.stream(firsts, 0, firsts.length - 1)
                .mapToObj(span -> all.list().get(span).rank())
                .toList();
    }

    private int[] starts(Spans all, PartitionKey whole) {
        if (starts.size() > REMEMBERED_PARTITIONS) starts.clear();
        return starts.computeIfAbsent(whole, all::slice);
    }
}
