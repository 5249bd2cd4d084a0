package dev.starlane.protocol.internal;

import dev.starlane.family.internal.Boundaries;
import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.Json;
import dev.starlane.family.internal.PartitionCutter;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.family.internal.SubjectRange;
import dev.starlane.family.internal.SubjectWalk;
import dev.starlane.family.internal.TripleHasher;
import dev.starlane.files.internal.SafeWrites;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.QuadCursor;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.store.internal.StoredGraph;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Writes the files of one graph or table of a static export, with one slice in memory at a time. */
final class StaticTableWriter {
    /** The budget for all files, in sizes of the HDT; the rest of three times is for the front page. */
    private static final double SIZE_TO_HDT = 2.5;

    /** A change to one subject replaces its slices, so one with long literals ends at this fraction of the largest file. */
    private static final int USUAL_TO_LARGEST = 4;

    /** Every change reaches a slice of the whole table, and most queries need only one, so those are smaller by this. */
    private static final int FINER = 4;

    /** Slices grow, as far as the largest file allows, so that a partition has not many more than this. */
    private static final int USUAL_SLICES = 2048;

    private final StoredGraph stored;
    private final IndexedGraph graph;
    private final PartitionCutter cutter;

    private final StaticSharedFiles shared;
    private final Path directory;
    private final StaticExport.Limits limits;
    private final Map<PartitionKey, List<Slice>> partitions = new LinkedHashMap<>();
    private long bytes;

    private record Slice(Start start, String digest, int bytes) {}

    /** Where a slice starts, and its first subject; 0 for the first slice of a partition. */
    private record Start(SubjectRange.Bound bound, int subject) {}

    StaticTableWriter(StoredGraph stored, StaticSharedFiles shared, Path directory, StaticExport.Limits limits) {
        this.stored = stored;
        this.graph = stored.triples();
        this.cutter = new PartitionCutter(graph, stored.catalog());

        this.shared = shared;
        this.directory = directory;
        this.limits = limits;
    }

    /** Writes every file, and returns the layout's JSON. */
    byte[] write() throws IOException {
        Files.createDirectories(directory);
        writeDocument(Routes.CATALOG, stored.catalogJson());
        List<Slice> whole = cut(PartitionKey.of(), graph.tripleCount(), usualLimit() / FINER);
        keep(PartitionKey.of(), whole);
        List<StaticLayout.PageEntry> pages = graph.hasGraphColumn() && whole.size() > 1 ? writeGraphPages(whole) : null;
        List<Catalog.PredicateStatistics> predicates = stored.catalog().predicates();
        // A predicate with no partition of its own is read from the whole graph's, which costs rare ones most.
        for (int predicate : IntStream.range(0, predicates.size())
                .boxed()
                .sorted(Comparator.comparingInt(index -> predicates.get(index).triples()))
                .toList()) {
            List<Slice> slices =
                    cut(PartitionKey.of(predicate), predicates.get(predicate).triples(), usualLimit());
            if (bytes + slices.stream().mapToLong(Slice::bytes).sum() > SIZE_TO_HDT * stored.dataBytes()) break;
            keep(PartitionKey.of(predicate), slices);
        }
        Map<String, List<String>> starts = new TreeMap<>();
        Map<String, List<String>> files = new TreeMap<>();
        partitions.forEach((key, slices) -> {
            starts.put(
                    key.name(),
                    slices.stream()
                            .skip(1)
                            .map(slice -> text(slice.start.subject))
                            .toList());
            files.put(key.name(), slices.stream().map(Slice::digest).toList());
        });
        byte[] layout = Json.write(new StaticLayout(starts, files, pages));
        writeDocument(StaticLayout.FILE_NAME, layout);
        return layout;
    }

    /** The size of the files that have been written. */
    long bytes() {
        return bytes;
    }

    boolean fitsProtocolOne() {
        return partitions.values().stream().allMatch(slices -> slices.size() <= PartitionKey.MAX_SLICES);
    }

    /** Gives each slice the name, in the version's directory, that a client of protocol 1 looks for. */
    void linkForProtocolOne() throws IOException {
        for (Map.Entry<PartitionKey, List<Slice>> partition : partitions.entrySet()) {
            for (PartitionKey slice :
                    partition.getKey().sliced(partition.getValue().size())) {
                shared.link(
                        StaticLayout.sliceFile(partition.getValue().get(slice.slice()).digest),
                        directory.resolve(slice.fileName() + StaticLayout.SUFFIX));
            }
        }
    }

    private void writeDocument(String name, byte[] json) throws IOException {
        SafeWrites.create(directory.resolve(name + StaticLayout.SUFFIX), packed(name, json));
    }

    private byte[] packed(String name, byte[] json) {
        byte[] frame = Compression.compress(json, json.length);
        if (frame.length > limits.fileBytes()) throw Compression.tooLarge("The graph's " + name, limits.fileBytes());
        bytes += frame.length;
        return frame;
    }

    private void keep(PartitionKey key, List<Slice> slices) {
        partitions.put(key, slices);
        bytes += slices.stream().mapToLong(Slice::bytes).sum();
    }

    private long usualLimit() {
        return limits.fileBytes() / USUAL_TO_LARGEST;
    }

    /** One limit serves for bytes and triples: a triple weighs at least this, and a slice half the limit on average. */
    private double leastTripleWeight() {
        return usualLimit() / (2.0 * limits.sliceTriples());
    }

    private List<Slice> cut(PartitionKey key, int triples, long usualLimit) throws IOException {
        long limit = Math.max(1, usualLimit);
        while (limit < limits.fileBytes() && 2.0 * triples * leastTripleWeight() / limit > USUAL_SLICES) limit *= 2;
        SubjectRange all = SubjectRange.all(graph.dictionary());
        List<Slice> slices = new ArrayList<>();
        cut(
                key,
                new TripleHasher(graph, triples),
                new Start(all.from(), 0),
                all.to(),
                Math.min(limit, limits.fileBytes()),
                slices);
        return slices;
    }

    private void cut(
            PartitionKey key, TripleHasher hasher, Start first, SubjectRange.Bound end, long limit, List<Slice> slices)
            throws IOException {
        int predicate = key.predicates().isEmpty() ? 0 : key.predicates().getInt(0) + 1;
        var boundaries = new Boundaries<Start>(limit);

        for (var walk = new SubjectWalk(graph, predicate, new SubjectRange(first.bound, end)); walk.next(); ) {
            boundaries.add(
                    walk.rank(), weigh(hasher, walk.subject(), predicate), new Start(walk.bound(), walk.subject()));
        }
        List<Start> starts = new ArrayList<>(List.of(first));
        starts.addAll(boundaries.finish());
        for (int i = 0; i < starts.size(); i++) {
            SubjectRange.Bound to = i + 1 < starts.size() ? starts.get(i + 1).bound : end;
            var hdt = new ByteArrayOutputStream();
            cutter.cut(key, new SubjectRange(starts.get(i).bound, to), hdt);
            // A weight is only an estimate. The limit also holds for the unpacked slice, which a client keeps in
            // memory.
            if (hdt.size() > limits.fileBytes()
                    && hasSeveralSubjects(predicate, new SubjectRange(starts.get(i).bound, to))) {
                cut(key, hasher, starts.get(i), to, limit / 2, slices);
                continue;
            }
            byte[] frame = Compression.compress(hdt.toByteArray(), hdt.size());
            if (frame.length > limits.fileBytes()) {
                var walk = new SubjectWalk(graph, predicate, new SubjectRange(starts.get(i).bound, to));
                throw Compression.tooLarge(
                        walk.next() ? "The description of " + text(walk.subject()) : "An empty graph",
                        limits.fileBytes());
            }
            slices.add(new Slice(starts.get(i), shared.add(frame, StaticLayout::sliceFile), frame.length));
        }
    }

    private boolean hasSeveralSubjects(int predicate, SubjectRange range) {
        var walk = new SubjectWalk(graph, predicate, range);
        boolean hasOne = walk.next();
        return hasOne && walk.next();
    }

    private long weigh(TripleHasher hasher, int subject, int predicate) {
        IntPredicate kept = number -> predicate == 0 || number == predicate;
        long[] weight = {0};
        hasher.forEachPredicate(subject, kept, (number, high, low, own) -> weight[0] += own);
        long[] triples = {0};
        graph.forEachPredicate(subject, (number, count) -> triples[0] += kept.test(number) ? count : 0);
        return Math.max(weight[0], Math.round(triples[0] * leastTripleWeight()));
    }

    /** Lists each named graph's slices of the whole table, on pages that cover ranges of names. */
    private List<StaticLayout.PageEntry> writeGraphPages(List<Slice> whole) throws IOException {
        TermDictionary terms = graph.dictionary();
        TermSource names = terms.reader();
        var boundaries = new Boundaries<Integer>(Math.max(1, limits.fileBytes() / (FINER * FINER)));
        for (int number = 1; number <= terms.graphCount(); number++) {
            int length = names.read(terms.graphTerm(number));
            long weight = length + (long) Long.BYTES * Math.min(graph.tripleCount(number), whole.size());
            boundaries.add(TripleHasher.rankOf(names.bytes(), length), weight, number);
        }
        var starts = new IntArrayList(boundaries.finish());
        starts.add(0, 1);
        starts.add(terms.graphCount() + 1);
        int[] sharedStarts =
                whole.stream().mapToInt(slice -> slice.start.bound.shared()).toArray();
        int[] otherStarts =
                whole.stream().mapToInt(slice -> slice.start.bound.other()).toArray();
        QuadCursor quads = graph.quadCursor();
        List<StaticLayout.PageEntry> pages = new ArrayList<>();
        for (int page = 0; page + 1 < starts.size(); page++) {
            Map<String, List<Integer>> slices = new LinkedHashMap<>();
            for (int number = starts.getInt(page); number < starts.getInt(page + 1); number++) {
                var own = new BitSet();
                for (quads.open(TripleCursor.ANY, TripleCursor.ANY, TripleCursor.ANY, terms.graphTerm(number));
                        quads.next(); ) {
                    own.set(lastNotAbove(
                            quads.subject() <= terms.sharedCount() ? sharedStarts : otherStarts, quads.subject()));
                }
                slices.put(text(names, terms.graphTerm(number)), IntArrayList.toList(own.stream()));
            }
            byte[] frame = packed("list of graphs", Json.write(new StaticLayout.GraphPage(slices)));
            pages.add(new StaticLayout.PageEntry(
                    slices.keySet().iterator().next(), shared.add(frame, StaticLayout::pageFile)));
        }
        return pages;
    }

    /** The starts may repeat, since a slice need not have subjects in both runs. */
    private static int lastNotAbove(int[] starts, int subject) {
        int low = 0;
        for (int high = starts.length; high - low > 1; ) {
            int middle = (low + high) >>> 1;
            if (starts[middle] <= subject) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return low;
    }

    private String text(int term) {
        return text(graph.dictionary().reader(), term);
    }

    private static String text(TermSource reader, int term) {
        int length = reader.read(term);
        return Terms.string(reader.bytes(), 0, length);
    }
}
