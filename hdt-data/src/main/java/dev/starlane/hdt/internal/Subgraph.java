package dev.starlane.hdt.internal;

import static java.util.Objects.requireNonNull;

import dev.starlane.sort.internal.Scratch;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Writes some subjects' triples as an HDT file of their own, working on IDs and never sorting strings. It takes about
 * twelve bytes of heap for each triple that it writes, whatever the size of the graph.
 */
public final class Subgraph {
    /** The file's parts wait on the heap up to a quarter of this, and beyond that on the disk. */
    private static final long SCRATCH_BYTES = 128 << 20;

    private interface RunVisitor {
        /** Receives a predicate number, and the positions of some triples with it. */
        void visit(int predicate, int from, int to);
    }

    private interface Selection {
        /** Visits the chosen triples of a subject, in the file's order. */
        void forEachRun(int subject, RunVisitor visitor);
    }

    private final TermDictionary dictionary;
    private final PackedInts objectColumn;
    private final @Nullable QuadIndex quads;
    private final Selection selection;
    private final int[] subjects;
    private final IdRanks predicates;
    private final IdRanks objects;
    private final IdRanks graphs;

    /**
     * Selects the triples to write. If the graph has a graph column, theirs follows the HDT file.
     *
     * @param candidates term IDs of subjects, each once
     * @param keepsPredicate tests a predicate number
     */
    public Subgraph(IndexedGraph graph, int[] candidates, IntPredicate keepsPredicate) {
        this(graph, graph.quadIndex(), candidates, withPredicates(graph.bySubject(), keepsPredicate));
    }

    private Subgraph(IndexedGraph graph, @Nullable QuadIndex quads, int[] candidates, Selection selection) {
        this.dictionary = graph.dictionary();
        this.objectColumn = graph.bySubject().thirds();
        this.quads = quads;
        this.selection = selection;
        var usedSubjects = new IntArrayList();
        var usedPredicates = new BitSet();
        var usedObjects = new IntArrayList();
        var usedGraphs = new IntArrayList();
        for (int subject : candidates) {
            int before = usedObjects.size();
            selection.forEachRun(subject, (predicate, from, to) -> {
                usedPredicates.set(predicate);
                for (int at = from; at < to; at++) usedObjects.add(dictionary.objectTerm(objectColumn.get(at)));
                if (quads == null) return;
                for (int quad = quads.firstQuad(from), end = quads.firstQuad(to); quad < end; quad++) {
                    usedGraphs.add(quads.graphs().get(quad));
                }
            });
            if (usedObjects.size() > before) usedSubjects.add(subject);
        }
        this.subjects = new IdRanks(usedSubjects).members();
        this.predicates = new IdRanks(IntArrayList.toList(usedPredicates.stream()));
        this.objects = new IdRanks(usedObjects);
        this.graphs = new IdRanks(usedGraphs);
    }

    /** One named graph of a table with a graph column, as a plain graph. */
    public static Subgraph ofNamedGraph(IndexedGraph table, int graphNumber) {
        QuadIndex quads = requireNonNull(table.quadIndex());
        Permutation order = table.bySubject();
        var subjects = new IntArrayList();
        int name = table.dictionary().graphTerm(graphNumber);
        for (QuadCursor all = table.quadCursor().open(TripleCursor.ANY, TripleCursor.ANY, TripleCursor.ANY, name);
                all.next(); ) {
            if (subjects.isEmpty() || subjects.topInt() != all.subject()) subjects.add(all.subject());
        }
        int first = quads.graphStarts().get(graphNumber - 1);
        int end = quads.graphStarts().get(graphNumber);
        return new Subgraph(table, null, subjects.toIntArray(), (subject, visitor) -> {
            int pair = order.pairStarts().get(subject - 1);
            int endPair = order.pairStarts().get(subject);
            int from =
                    quads.triples().lowerBound(first, end, order.tripleStarts().get(pair));
            int to = quads.triples().gallop(from, end, order.tripleStarts().get(endPair));
            for (int at = from; at < to; at++) {
                int triple = quads.triples().get(at);
                pair = order.tripleStarts().gallop(pair + 1, endPair, triple + 1) - 1;
                visitor.visit(order.seconds().get(pair), triple, triple + 1);
            }
        });
    }

    private static Selection withPredicates(Permutation order, IntPredicate keepsPredicate) {
        return (subject, visitor) -> {
            for (int pair = order.pairStarts().get(subject - 1),
                            end = order.pairStarts().get(subject);
                    pair < end;
                    pair++) {
                int predicate = order.seconds().get(pair);
                if (keepsPredicate.test(predicate)) {
                    visitor.visit(
                            predicate,
                            order.tripleStarts().get(pair),
                            order.tripleStarts().get(pair + 1));
                }
            }
        };
    }

    /** Writes the file. Does not close the stream. */
    public void writeTo(OutputStream out) throws IOException {
        try (var scratch = Scratch.withMemory(SCRATCH_BYTES)) {
            writeTo(out, scratch);
        }
    }

    /** The same with the caller's scratch. */
    public void writeTo(OutputStream out, Scratch scratch) throws IOException {
        var shared = new IntArrayList();
        var onlySubjects = new IntArrayList();
        var onlyObjects = new IntArrayList();
        int next = 0;
        for (int object : objects.members()) {
            while (next < subjects.length && subjects[next] < object) onlySubjects.add(subjects[next++]);
            boolean both = next < subjects.length && subjects[next] == object;
            (both ? shared : onlyObjects).add(object);
            if (both) next++;
        }
        onlySubjects.addElements(onlySubjects.size(), subjects, next, subjects.length - next);

        var sharedSection = new SectionBuilder(scratch);
        var subjectSection = new SectionBuilder(scratch);
        var objectSection = new SectionBuilder(scratch);
        var subjectTerms = new IntArrayList(subjects.length);
        int[] objectIds = new int[objects.members().length];
        copy(shared, sharedSection, term -> {
            subjectTerms.add(term);
            objectIds[objects.rank(term)] = sharedSection.size();
        });
        copy(onlySubjects, subjectSection, subjectTerms::add);
        copy(onlyObjects, objectSection, term -> objectIds[objects.rank(term)] = shared.size() + objectSection.size());
        var writer = new HdtWriter(
                sharedSection,
                subjectSection,
                section(predicates, dictionary::predicateTerm, scratch),
                objectSection,
                scratch);
        var column = new GraphColumnWriter(section(graphs, dictionary::graphTerm, scratch), scratch);
        var pair = new Pair(writer, column);
        for (int i = 0; i < subjectTerms.size(); i++) {
            int subject = i + 1;
            selection.forEachRun(subjectTerms.getInt(i), (predicate, from, to) -> {
                pair.moveTo(subject, predicates.rank(predicate) + 1);
                for (int at = from; at < to; at++) {
                    pair.add(objectIds[objects.rank(dictionary.objectTerm(objectColumn.get(at)))], at);
                }
            });
        }
        pair.moveTo(0, 0);
        writer.writeTo(out);
        if (quads != null) column.writeTo(out);
    }

    /** Collects the triples of one subject and predicate, whose objects have another order under their new IDs. */
    private final class Pair {
        private final HdtWriter writer;
        private final GraphColumnWriter column;
        private final LongArrayList triples = new LongArrayList();
        private int subject;
        private int predicate;

        Pair(HdtWriter writer, GraphColumnWriter column) {
            this.writer = writer;
            this.column = column;
        }

        void add(int object, int position) {
            triples.add((long) object << Integer.SIZE | position);
        }

        /** Writes the triples so far, unless the pair stays the same. */
        void moveTo(int nextSubject, int nextPredicate) {
            if (nextSubject == subject && nextPredicate == predicate) return;
            if (triples.size() > 1) Arrays.sort(triples.elements(), 0, triples.size());
            for (int i = 0; i < triples.size(); i++) {
                writer.add(subject, predicate, (int) (triples.getLong(i) >>> Integer.SIZE));
                if (quads == null) continue;
                int position = (int) triples.getLong(i);
                for (int first = quads.firstQuad(position), quad = first;
                        quad < quads.firstQuad(position + 1);
                        quad++) {
                    column.add(quad == first, graphs.rank(quads.graphs().get(quad)) + 1);
                }
            }
            triples.clear();
            subject = nextSubject;
            predicate = nextPredicate;
        }
    }

    /**
     * Fills a section, and tells {@code added} each term ID in its order. The terms come from the graph's shared section
     * and at most one other, each already sorted, so one merge orders them.
     */
    private void copy(IntArrayList terms, SectionBuilder section, IntConsumer added) {
        TermSource leftReader = dictionary.reader();
        TermSource rightReader = dictionary.reader();
        int boundary = 0;
        while (boundary < terms.size() && terms.getInt(boundary) <= dictionary.sharedCount()) boundary++;
        for (int left = 0, right = boundary; left < boundary || right < terms.size(); ) {
            boolean fromLeft = right == terms.size()
                    || (left < boundary
                            && TermSource.compare(leftReader, terms.getInt(left), rightReader, terms.getInt(right))
                                    < 0);
            int term = terms.getInt(fromLeft ? left++ : right++);
            add(fromLeft ? leftReader : rightReader, term, section);
            added.accept(term);
        }
    }

    /** The section of some predicates or graph names, whose numbers are in the order of their terms. */
    private SectionBuilder section(IdRanks numbers, IntUnaryOperator termOf, Scratch scratch) {
        var section = new SectionBuilder(scratch);
        TermSource reader = dictionary.reader();
        for (int number : numbers.members()) add(reader, termOf.applyAsInt(number), section);
        return section;
    }

    private static void add(TermSource reader, int term, SectionBuilder section) {
        int length = reader.read(term);
        section.add(reader.bytes(), 0, length);
    }
}
