package dev.starlane.hdt.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/** Collects the statements of several files as IDs, then encodes each graph as HDT. For one thread. */
public final class DatasetBuffer {
    /** Stands for the default graph where a graph name's ID is expected. */
    public static final int DEFAULT_GRAPH = 0;

    /** Receives a graph, whose name is null for the default graph. */
    public interface GraphVisitor {
        void visit(@Nullable Node name, AtomicFiles.Content hdt);
    }

    /** Receives a statement as IDs. */
    public interface StatementVisitor {
        void visit(int graph, int subject, int predicate, int object);
    }

    private final boolean keepsLabels;
    private final TermTable terms = new TermTable();
    private final Int2ObjectOpenHashMap<TripleBuffer> namedGraphs = new Int2ObjectOpenHashMap<>();
    private final IntArrayList blankIds = new IntArrayList();
    private TripleBuffer defaultGraph = new TripleBuffer();
    private TermTable blankLabels = new TermTable();
    private int blanksBefore;
    private long statements;

    /** A buffer that labels blank nodes b1, b2... in order of appearance. */
    public DatasetBuffer() {
        this(false);
    }

    private DatasetBuffer(boolean keepsLabels) {
        this.keepsLabels = keepsLabels;
    }

    /** A buffer for part of a dataset, whose blank nodes must keep their labels to meet those of the other parts. */
    public static DatasetBuffer keepingLabels() {
        return new DatasetBuffer(true);
    }

    /** The label of a dataset's blank node with this number, counted from 1. */
    public static byte[] blankLabel(long number) {
        return ("_:b" + number).getBytes(US_ASCII);
    }

    /** Starts a new scope for blank node labels. */
    public void startFile() {
        blanksBefore += blankIds.size();
        blankIds.clear();
        blankLabels = new TermTable();
    }

    /** The ID of a term in the form of {@link Terms}. */
    public int term(byte[] bytes, int offset, int length) {
        if (keepsLabels || !Terms.isBlank(bytes, offset, length)) return terms.intern(bytes, offset, length);
        int number = blankLabels.intern(bytes, offset, length);
        if (number > blankIds.size()) {
            byte[] label = blankLabel((long) blanksBefore + number);
            blankIds.add(terms.intern(label, 0, label.length));
        }
        return blankIds.getInt(number - 1);
    }

    public int term(byte[] term) {
        return term(term, 0, term.length);
    }

    /** As {@link TermTable#prefetch}. */
    public void prefetch(int[] hashes, int count) {
        terms.prefetch(hashes, count);
    }

    /** The term with an ID. IDs count from 1 in order of appearance. */
    public byte[] bytesOf(int id) {
        return terms.term(id);
    }

    public void forEach(StatementVisitor visitor) {
        defaultGraph.forEach((subject, predicate, object) -> visitor.visit(DEFAULT_GRAPH, subject, predicate, object));
        for (int graph : namedGraphs.keySet().toIntArray()) {
            namedGraphs
                    .get(graph)
                    .forEach((subject, predicate, object) -> visitor.visit(graph, subject, predicate, object));
        }
    }

    /** The highest ID so far. */
    public int termCount() {
        return terms.size();
    }

    public void add(int graph, int subject, int predicate, int object) {
        TripleBuffer triples =
                graph == DEFAULT_GRAPH ? defaultGraph : namedGraphs.computeIfAbsent(graph, name -> new TripleBuffer());
        triples.add(subject, predicate, object);
        statements++;
    }

    /** The statements added so far, counting repeats. */
    public long statementCount() {
        return statements;
    }

    /** Encodes the default graph and then the named graphs in order of name, forgetting each one's triples. */
    public void drain(GraphVisitor visitor) {
        startFile();
        var encoder = new GraphEncoder(terms);
        HdtWriter unnamed = encoder.encode(defaultGraph);
        defaultGraph = new TripleBuffer();
        visitor.visit(null, unnamed::writeTo);
        int[] names = namedGraphs.keySet().toIntArray();
        TermSorter.sort(terms, names);
        for (int name : names) {
            HdtWriter named = encoder.encode(namedGraphs.remove(name));
            visitor.visit(Terms.decode(terms.array(name), terms.offset(name), terms.length(name)), named::writeTo);
        }
    }

    public int graphCount() {
        return 1 + namedGraphs.size();
    }
}
