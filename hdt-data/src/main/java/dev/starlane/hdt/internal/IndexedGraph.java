package dev.starlane.hdt.internal;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An HDT file with the index that answers every triple pattern by a range. Immutable and safe to share. */
public final class IndexedGraph implements ScannableGraph {

    private final TermDictionary dictionary;
    private final Permutation bySubject;
    private final @Nullable QuadIndex quads;
    private volatile @Nullable Permutation byPredicate;
    private volatile @Nullable Permutation byObject;

    private IndexedGraph(TermDictionary dictionary, Permutation bySubject, @Nullable QuadIndex quads) {
        this.dictionary = dictionary;
        this.bySubject = bySubject;
        this.quads = quads;
    }

    private static IndexedGraph of(HdtFile hdt, Permutation bySubject, @Nullable QuadIndex quads) {
        return new IndexedGraph(
                quads == null ? hdt.dictionary() : hdt.dictionary().with(quads.names()), bySubject, quads);
    }

    /** Indexes a file in memory. The predicate and object orders are sorted when a pattern first needs them. */
    public static IndexedGraph of(HdtFile hdt) {
        GraphColumn column = hdt.graphColumn();
        return of(hdt, hdt.subjectOrder(), column == null ? null : QuadIndex.of(hdt, column));
    }

    /**
     * Maps an index that {@link IndexWriter} wrote.
     *
     * @param hdtDigest the digest of the HDT file's bytes; an index made for another file is refused as damaged
     */
    public static IndexedGraph open(HdtFile hdt, Path index, String hdtDigest) {
        return HdtInput.read(index, index.toString(), true, in -> open(hdt, in, hdtDigest));
    }

    static IndexedGraph open(HdtFile hdt, HdtInput in, String hdtDigest) {
        HdtInput.Control control = in.control(HdtFormat.INDEX);
        in.require(control.format().equals(IndexWriter.FORMAT), "it is not a Starlane index");
        in.require(hdtDigest.equals(control.properties().get("hdt")), "it was made for another HDT file");
        Permutation spo = hdt.subjectOrder(in.sequence(), in.sequence());
        var pso = new Permutation(in.sequence(), in.sequence(), in.sequence(), spo.thirds(), in.sequence());
        PackedInts pairStarts = in.sequence();
        PackedInts predicates = in.sequence();
        PackedInts tripleStarts = in.sequence();
        var ops = new Permutation(pairStarts, predicates, tripleStarts, in.sequence(), tripleStarts);
        GraphColumn column = hdt.graphColumn();
        IndexedGraph graph = of(hdt, spo, column == null ? null : QuadIndex.read(column, in));
        graph.byPredicate = pso;
        graph.byObject = ops;
        return graph;
    }

    /** Whether the triples are those of named graphs, with a column that says which each is in. */
    public boolean hasGraphColumn() {
        return quads != null;
    }

    /** The same triples and term IDs as a plain graph: the union of the named graphs. */
    public IndexedGraph withoutGraphColumn() {
        var plain = new IndexedGraph(dictionary, bySubject, null);
        plain.byPredicate = byPredicate;
        plain.byObject = byObject;
        return plain;
    }

    /** Returns a cursor for one thread. There must be a graph column. */
    public QuadCursor quadCursor() {
        return new QuadCursor(this, requireNonNull(quads));
    }

    /** The triples of all named graphs, counted once for each graph. There must be a graph column. */
    public int quadCount() {
        return requireNonNull(quads).graphs().size();
    }

    /** The triples of the named graph with a number. There must be a graph column. */
    public int tripleCount(int graphNumber) {
        PackedInts starts = requireNonNull(quads).graphStarts();
        return starts.get(graphNumber) - starts.get(graphNumber - 1);
    }

    @Nullable
    QuadIndex quadIndex() {
        return quads;
    }

    @Override
    public TermDictionary dictionary() {
        return dictionary;
    }

    public int tripleCount() {
        return bySubject.thirds().size();
    }

    /** Returns a cursor for one thread. */
    public TripleCursor cursor() {
        return new TripleCursor(this);
    }

    @Override
    public Scan scan() {
        return cursor().open(TripleCursor.ANY, TripleCursor.ANY, TripleCursor.ANY);
    }

    @Override
    public IntStream predicates() {
        return IntStream.rangeClosed(1, dictionary.predicateCount()).map(dictionary::predicateTerm);
    }

    /** Returns a list for one thread. */
    public TermList list(TermList.Level level) {
        return new TermList(this, level);
    }

    /** Visits in ascending order the numbers of the graphs of the triple at a position in the file; none without a graph column. */
    public void forEachGraph(int triple, IntConsumer visitor) {
        QuadIndex index = quadIndex();
        if (index == null) return;
        for (int quad = index.firstQuad(triple), end = index.firstQuad(triple + 1); quad < end; quad++) {
            visitor.accept(index.graphs().get(quad));
        }
    }

    /** Visits a subject's predicates in ascending order, without reading the objects. */
    public void forEachPredicate(int subject, PairVisitor visitor) {
        visit(bySubject, subject, visitor);
    }

    /** Visits a predicate's subjects in ascending order, without reading the objects. */
    public void forEachSubject(int predicateNumber, PairVisitor visitor) {
        visit(byPredicate(), predicateNumber, visitor);
    }

    /** Visits in ascending order the predicates that point at a term, without reading the subjects. */
    public void forEachIncomingPredicate(int term, PairVisitor visitor) {
        int object = dictionary.objectNumber(term);
        if (object != 0) visit(byObject(), object, visitor);
    }

    /** Receives a predicate number or a subject, and the number of triples it has in the place visited. */
    public interface PairVisitor {
        void visit(int id, int triples);
    }

    private static void visit(Permutation order, int first, PairVisitor visitor) {
        for (int pair = order.pairStarts().get(first - 1),
                        end = order.pairStarts().get(first);
                pair < end;
                pair++) {
            visitor.visit(
                    order.seconds().get(pair),
                    order.tripleStarts().get(pair + 1) - order.tripleStarts().get(pair));
        }
    }

    Permutation bySubject() {
        return bySubject;
    }

    Permutation byPredicate() {
        Permutation order = byPredicate;
        return order != null ? order : sortByPredicate();
    }

    Permutation byObject() {
        Permutation order = byObject;
        return order != null ? order : sortByObject();
    }

    private synchronized Permutation sortByPredicate() {
        if (byPredicate == null) byPredicate = bySubject.predicateOrder(dictionary.predicateCount());
        return byPredicate;
    }

    private synchronized Permutation sortByObject() {
        if (byObject == null) byObject = byPredicate().objectOrder(dictionary.subjectCount(), dictionary.objectCount());
        return byObject;
    }
}
