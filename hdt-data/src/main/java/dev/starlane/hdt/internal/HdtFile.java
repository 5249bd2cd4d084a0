package dev.starlane.hdt.internal;

import dev.starlane.StarlaneException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A verified HDT file in the standard layout: a four-section dictionary and bitmap triples in SPO order. */
public final class HdtFile {
    private final String name;
    private final TermDictionary dictionary;
    private final PackedInts lastPairs;
    private final PackedInts lastObjects;
    private final PackedInts predicates;
    private final PackedInts objects;
    private final @Nullable GraphColumn graphColumn;

    /** Receives a subject, a predicate number, and the positions of the triples that have both. */
    interface PairVisitor {
        void visit(int subject, int predicate, int from, int to);
    }

    private HdtFile(HdtInput in, TermDictionary dictionary, @Nullable GraphColumn columnBeside) {
        this.name = in.name();
        this.dictionary = dictionary;
        this.lastPairs = in.bitmap();
        this.lastObjects = in.bitmap();
        this.predicates = in.sequence();
        this.objects = in.sequence();
        this.graphColumn = in.isAtControl(HdtFormat.GRAPH_COLUMN) ? GraphColumn.read(in) : columnBeside;
    }

    /** Maps a file, failing by name if it is cut short or a checksum is wrong. */
    public static HdtFile open(Path file) {
        return openIfStandard(file, file.toString()).orElseThrow(() -> notStandard(file.toString()));
    }

    /**
     * Maps a file without reading it through, for a caller that has just verified or written it.
     *
     * @param graphColumn the file with its graph column, if it has one
     */
    public static HdtFile openVerified(Path file, @Nullable Path graphColumn) {
        GraphColumn column = graphColumn == null
                ? null
                : HdtInput.read(graphColumn, graphColumn.toString(), false, GraphColumn::read);
        return HdtInput.read(file, file.toString(), false, in -> read(in, column))
                .orElseThrow(() -> notStandard(file.toString()));
    }

    /** As {@link #open(Path)}, but empty for a dictionary or triple order that HDT-Java must read. */
    public static Optional<HdtFile> openIfStandard(Path file) {
        return openIfStandard(file, file.toString());
    }

    /** As {@link #openIfStandard(Path)}, for a copy of the file that messages should call {@code name}. */
    public static Optional<HdtFile> openIfStandard(Path file, String name) {
        return HdtInput.read(file, name, true, in -> read(in, null));
    }

    /** Opens a file held in memory; {@code name} is for messages. */
    public static HdtFile open(String name, byte[] bytes) {
        return open(HdtInput.of(name, ByteBuffer.wrap(bytes)));
    }

    static HdtFile open(HdtInput in) {
        return read(in, null).orElseThrow(() -> notStandard(in.name()));
    }

    private static StarlaneException notStandard(String name) {
        return Failures.damaged(name, "it is not in the standard HDT layout");
    }

    private static Optional<HdtFile> read(HdtInput in, @Nullable GraphColumn columnBeside) {
        String container = in.control(HdtFormat.GLOBAL).format();
        if (!container.equals(HdtFormat.CONTAINER)) throw HdtKinds.unsupported(in.name(), container);
        String headerLength = in.control(HdtFormat.HEADER).properties().getOrDefault("length", "");
        in.require(headerLength.matches("[0-9]{1,9}"), "its header has no length");
        in.take(Integer.parseInt(headerLength));
        String sections = in.control(HdtFormat.DICTIONARY).format();
        if (HdtKinds.isReadByHdtJava(sections)) return Optional.empty();
        if (!sections.equals(HdtFormat.FOUR_SECTIONS)) throw HdtKinds.unsupported(in.name(), sections);
        TermDictionary dictionary =
                decoding(in.name(), () -> new TermDictionary(in.section(), in.section(), in.section(), in.section()));
        HdtInput.Control triples = in.control(HdtFormat.TRIPLES);
        if (!triples.format().equals(HdtFormat.BITMAP_TRIPLES)) throw HdtKinds.unsupported(in.name(), triples.format());
        boolean standard = HdtFormat.SPO_ORDER.equals(triples.properties().get("order"));
        return standard ? Optional.of(new HdtFile(in, dictionary, columnBeside)) : Optional.empty();
    }

    /** Checksums show that a file is as it was written, not that its writer was sound. */
    private static <T> T decoding(String name, Supplier<T> work) {
        try {
            return work.get();
        } catch (IndexOutOfBoundsException e) {
            throw Failures.damaged(name, "its dictionary cannot be decoded");
        }
    }

    public TermDictionary dictionary() {
        return dictionary;
    }

    public int tripleCount() {
        return objects.size();
    }

    /**
     * Whether equal terms have equal IDs and lookups find them. A file from another tool may keep {@code @en-US} or
     * {@code xsd:string}, or sort differently, and must then be rebuilt. Reads the whole dictionary.
     */
    public boolean isCanonical() {
        return decoding(name, dictionary::isCanonical);
    }

    /** Whether the file is a whole dataset as it is: it has no graph column, and no triple terms, which need a table. */
    public boolean isPlainGraph() {
        return graphColumn == null && dictionary.tripleTerms().ceiling(1) == IdRanges.END;
    }

    /** Checks that the triples are sorted and fit the dictionary, and that every term can be decoded. */
    public void verify() {
        forEachPair((subject, predicate, from, to) -> {});
        decoding(name, () -> {
            TermSource terms = dictionary.reader();
            for (int id = 1; id <= dictionary.maxId(); id++) terms.read(id);
            return terms;
        });
    }

    /** Visits the triples in order, as term IDs, without an index. */
    public void forEachTriple(TripleVisitor visitor) {
        forEachPair((subject, predicate, from, to) -> {
            for (int at = from; at < to; at++) {
                visitor.visit(subject, dictionary.predicateTerm(predicate), dictionary.objectTerm(objects.get(at)));
            }
        });
    }

    /** Receives a triple. */
    public interface TripleVisitor {
        void visit(int subject, int predicate, int object);
    }

    String name() {
        return name;
    }

    int pairCount() {
        return predicates.size();
    }

    PackedInts objects() {
        return objects;
    }

    @Nullable
    GraphColumn graphColumn() {
        return graphColumn;
    }

    /** Walks the two bitmaps, checking that the IDs are sorted and in range. */
    void forEachPair(PairVisitor visitor) {
        if (lastPairs.size() < predicates.size() || lastObjects.size() < objects.size()) throw inconsistent();
        int subject = 1;
        int previous = 0;
        int at = 0;
        for (int pair = 0; pair < predicates.size(); pair++) {
            int predicate = predicates.get(pair);
            if (predicate <= previous
                    || predicate > dictionary.predicateCount()
                    || subject > dictionary.subjectCount()) {
                throw inconsistent();
            }
            int end = endOfRun(at);
            visitor.visit(subject, predicate, at, end);
            at = end;
            boolean last = lastPairs.get(pair) == 1;
            previous = last ? 0 : predicate;
            if (last) subject++;
        }
        if (subject != dictionary.subjectCount() + 1 || at != objects.size()) throw inconsistent();
    }

    private int endOfRun(int from) {
        for (int at = from, previous = 0; at < objects.size(); at++) {
            int object = objects.get(at);
            if (object <= previous || object > dictionary.objectCount()) break;
            if (lastObjects.get(at) == 1) return at + 1;
            previous = object;
        }
        throw inconsistent();
    }

    /** Turns the two bitmaps into offsets, on the heap. */
    Permutation subjectOrder() {
        if (dictionary.subjectCount() > predicates.size() || predicates.size() > objects.size()) throw inconsistent();
        PackedInts pairStarts = PackedInts.allocate(dictionary.subjectCount() + 1, predicates.size());
        PackedInts tripleStarts = PackedInts.allocate(predicates.size() + 1, objects.size());
        int[] pairs = {0};
        forEachPair((subject, predicate, from, to) -> {
            if (lastPairs.get(pairs[0]++) == 1) pairStarts.set(subject, pairs[0]);
            tripleStarts.set(pairs[0], to);
        });
        return subjectOrder(pairStarts, tripleStarts);
    }

    Permutation subjectOrder(PackedInts pairStarts, PackedInts tripleStarts) {
        return new Permutation(pairStarts, predicates, tripleStarts, objects, tripleStarts);
    }

    private StarlaneException inconsistent() {
        return Failures.damaged(name, "its triples are not sorted or do not fit its dictionary");
    }
}
