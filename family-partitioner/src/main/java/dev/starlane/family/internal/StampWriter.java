package dev.starlane.family.internal;

import static java.util.Objects.requireNonNull;

import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TermList;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.sort.internal.Scratch;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.jena.vocabulary.RDF;

/**
 * Divides a graph into {@link Spans} and writes their sums for {@link Stamps}, in one pass over its triples and in
 * bounded memory.
 */
public final class StampWriter {
    /** Spans are first laid out by their triples, which takes no look at an object. Few turn out heavier than this. */
    private static final int ASSUMED_WEIGHT_PER_TRIPLE = 32;

    /** The sums may take about a twentieth of a store. Spans whose subjects are too irregular for that get none. */
    private static final double BYTES_PER_TRIPLE = 0.6;

    private static final int LARGEST_BLOCK = 8 << 20;
    private static final int SPANS_AT_ONCE = 4;

    private final IndexedGraph graph;
    private final Catalog catalog;
    private final long sliceWeight;
    private final int typePredicate;
    private final Map<IntList, Integer> families = new HashMap<>();
    private final Int2IntMap classes = new Int2IntOpenHashMap();

    private record Summed(Spans.Span span, byte[] block) {}

    public StampWriter(IndexedGraph graph, Catalog catalog, long sliceWeight) {
        this.graph = graph;
        this.catalog = catalog;
        this.sliceWeight = sliceWeight;
        TermDictionary.Reader terms = graph.dictionary().reader();
        this.typePredicate = terms.locate(RDF.Nodes.type);
        for (Family family : catalog.families()) families.put(IntList.of(family.predicates()), families.size());
        for (Catalog.ClassStatistics type : catalog.classes()) {
            classes.put(terms.locate(Terms.bytes(type.iri())), classes.size());
        }
    }

    /** Whether a graph needs spans and sums. The partitions of a small one go whole, and are hashed when asked for. */
    public static boolean isWorthwhile(long dataBytes, long sliceWeight) {
        return dataBytes > sliceWeight / 16;
    }

    /** Returns the catalog with its spans, and keeps no sums. */
    public Catalog addSpans() {
        try (var scratch = Scratch.withMemory(Scratch.defaultMemoryBytes())) {
            return write("", scratch, OutputStream.nullOutputStream());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /**
     * Writes the sums, and returns the catalog with its spans. Does not close the stream.
     *
     * @param dataDigest of the graph's files, to which the sums are bound
     */
    public Catalog write(String dataDigest, Scratch scratch, OutputStream stream) throws IOException {
        try (var hashes = new TermHashes(graph.dictionary(), scratch)) {
            return write(dataDigest, hashes, stream);
        }
    }

    private Catalog write(String dataDigest, TermHashes hashes, OutputStream stream) throws IOException {
        List<SubjectRange> ranges = byTriples();
        List<Spans.Span> spans = new ArrayList<>();
        var out = new DataOutputStream(stream);
        long room = (long) (BYTES_PER_TRIPLE * graph.tripleCount());
        var lengths = new IntArrayList();
        var checksums = new IntArrayList();
        for (int i = 0; i < ranges.size(); i += SPANS_AT_ONCE) {
            List<List<Summed>> batch = ranges.subList(i, Math.min(ranges.size(), i + SPANS_AT_ONCE)).parallelStream()
                    .map(range -> sum(range, hashes))
                    .toList();
            for (Summed summed : batch.stream().flatMap(List::stream).toList()) {
                byte[] block = summed.block.length <= room ? summed.block : new byte[0];
                room -= block.length;
                out.write(block);
                spans.add(summed.span);
                lengths.add(block.length);
                checksums.add(Stamps.checksum(block));
            }
        }
        Catalog result = catalog.with(new Spans(sliceWeight, spans));
        for (int i = 0; i < spans.size(); i++) {
            out.writeInt(lengths.getInt(i));
            out.writeInt(checksums.getInt(i));
        }
        out.write(Stamps.binding(dataDigest, CatalogJson.write(result)));
        return result;
    }

    private List<SubjectRange> byTriples() {
        SubjectRange all = SubjectRange.all(graph.dictionary());
        var boundaries = new Boundaries<SubjectRange.Bound>(sliceWeight / ASSUMED_WEIGHT_PER_TRIPLE);
        TermList predicates = graph.list(TermList.Level.PREDICATES_OF_SUBJECT);
        for (var walk = new SubjectWalk(graph, 0, all); walk.next(); ) {
            predicates.open(walk.subject(), 0, 0);
            boundaries.add(walk.rank(), predicates.triples(), walk.bound());
        }
        return all.splitAt(boundaries.finish());
    }

    /** Sums a range as one span, or as several if it is too heavy. */
    private List<Summed> sum(SubjectRange range, TermHashes hashes) {
        var boundaries = new Boundaries<SubjectRange.Bound>(sliceWeight);
        var tally = new Tally(new TripleHasher(graph, hashes));
        String rank = null;
        for (var walk = new SubjectWalk(graph, 0, range); walk.next(); ) {
            long own = tally.hasher.rankOf(walk.subject());
            if (rank == null) rank = Long.toHexString(own);
            boundaries.add(own, tally.add(walk.subject()), walk.bound());
        }
        List<SubjectRange.Bound> inner = boundaries.finish();
        if (!inner.isEmpty()) {
            return range.splitAt(inner).stream()
                    .flatMap(part -> sum(part, hashes).stream())
                    .toList();
        }
        boolean isFirst =
                range.from().equals(SubjectRange.all(graph.dictionary()).from());
        return List.of(tally.finish(isFirst || rank == null ? Spans.Span.FIRST : rank, range.from()));
    }

    /** The sums of one span, for each predicate of each combination of a family and classes. */
    private final class Tally {
        final TripleHasher hasher;
        private final TermList types = graph.list(TermList.Level.OBJECTS_OF_PAIR);
        private final long[] weights = new long[catalog.predicates().size()];
        private final BitSet present = new BitSet();

        /** By a family's predicates, followed by the complements of the classes. */
        private final Map<IntList, long[]> groups = new LinkedHashMap<>();

        private final IntArrayList group = new IntArrayList();
        private final LongArrayList sums = new LongArrayList();
        private long blockBytes;
        private long subjectWeight;

        Tally(TripleHasher hasher) {
            this.hasher = hasher;
        }

        /** Adds a subject, and returns its weight. */
        long add(int subject) {
            group.clear();
            sums.clear();
            subjectWeight = 0;
            hasher.forEachPredicate(subject, number -> true, (number, high, low, weight) -> {
                group.add(number - 1);
                sums.add(high);
                sums.add(low);
                weights[number - 1] += weight;
                subjectWeight += weight;
            });
            types.open(subject, typePredicate, 0);
            for (long at = types.start(); at < types.end(); at++) {
                int type = classes.getOrDefault(types.term(at), PartitionKey.UNTYPED);
                if (type != PartitionKey.UNTYPED) {
                    group.add(~type);
                    present.set(type);
                }
            }
            if (blockBytes <= LARGEST_BLOCK) addToGroup();
            return subjectWeight;
        }

        private void addToGroup() {
            long[] total = groups.get(group);
            if (total == null) {
                groups.put(group.clone(), sums.toLongArray());
                blockBytes += Integer.BYTES * (2L + group.size() - sums.size() / 2) + (long) Long.BYTES * sums.size();
                return;
            }
            for (int i = 0; i < total.length; i++) total[i] += sums.getLong(i);
        }

        Summed finish(String rank, SubjectRange.Bound start) {
            int[] predicates = IntStream.range(0, weights.length)
                    .filter(i -> weights[i] > 0)
                    .toArray();
            var span = new Spans.Span(
                    rank,
                    start,
                    predicates,
                    Arrays.stream(predicates).mapToLong(i -> weights[i]).toArray(),
                    present.stream().toArray());
            if (blockBytes > LARGEST_BLOCK) return new Summed(span, new byte[0]);
            ByteBuffer block = ByteBuffer.allocate((int) blockBytes);
            groups.forEach((key, total) -> {
                int count = total.length / 2;
                block.putInt(requireNonNull(
                        families.get(new IntArrayList(key.subList(0, count))), "the catalog belongs to another graph"));
                block.putInt(key.size() - count);
                for (int i = count; i < key.size(); i++) block.putInt(~key.getInt(i));
                for (long half : total) block.putLong(half);
            });
            return new Summed(span, block.array());
        }
    }
}
