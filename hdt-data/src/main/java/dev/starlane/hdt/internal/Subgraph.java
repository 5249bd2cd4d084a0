package dev.starlane.hdt.internal;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;

/** Writes some subjects' triples as an HDT file of their own, working on IDs and never sorting strings. */
public final class Subgraph {
    private final TermDictionary dictionary;
    private final Permutation triples;
    private final IntPredicate keepsPredicate;
    private final BitSet subjects = new BitSet();
    private final BitSet predicates = new BitSet();
    private final BitSet objects = new BitSet();
    private int tripleCount;

    /**
     * Selects the triples to write.
     *
     * @param candidates term IDs of subjects, each once
     * @param keepsPredicate tests a predicate number
     */
    public Subgraph(IndexedGraph graph, int[] candidates, IntPredicate keepsPredicate) {
        this.dictionary = graph.dictionary();
        this.triples = graph.bySubject();
        this.keepsPredicate = keepsPredicate;
        for (int subject : candidates) {
            forEachRun(subject, (predicate, from, to) -> {
                subjects.set(subject);
                predicates.set(predicate);
                for (int at = from; at < to; at++) {
                    objects.set(dictionary.objectTerm(triples.thirds().get(at)));
                }
                tripleCount += to - from;
            });
        }
    }

    /** Writes the file. Does not close the stream. */
    public void writeTo(OutputStream out) throws IOException {
        var shared = (BitSet) subjects.clone();
        shared.and(objects);
        var sharedSection = new SectionBuilder();
        var subjectSection = new SectionBuilder();
        var objectSection = new SectionBuilder();
        IntArrayList sharedTerms = copy(shared, sharedSection);
        var subjectTerms = new IntArrayList(sharedTerms);
        subjectTerms.addAll(copy(without(subjects, shared), subjectSection));
        var objectTerms = new IntArrayList(sharedTerms);
        objectTerms.addAll(copy(without(objects, shared), objectSection));
        IntUnaryOperator rank = ranks(objects);
        int[] objectIds = new int[objectTerms.size()];
        for (int i = 0; i < objectIds.length; i++) objectIds[rank.applyAsInt(objectTerms.getInt(i))] = i + 1;

        var predicateSection = new SectionBuilder();
        int[] predicateIds = new int[predicates.length()];
        TermSource reader = dictionary.reader();
        predicates.stream()
                .forEach(number ->
                        predicateIds[number] = add(reader, dictionary.predicateTerm(number), predicateSection));

        var writer = new HdtWriter(sharedSection, subjectSection, predicateSection, objectSection, tripleCount);
        var run = new IntArrayList();
        for (int i = 0; i < subjectTerms.size(); i++) {
            int subject = i + 1;
            forEachRun(subjectTerms.getInt(i), (predicate, from, to) -> {
                run.clear();
                for (int at = from; at < to; at++) {
                    run.add(objectIds[
                            rank.applyAsInt(
                                    dictionary.objectTerm(triples.thirds().get(at)))]);
                }
                Arrays.sort(run.elements(), 0, run.size());
                for (int at = 0; at < run.size(); at++) writer.add(subject, predicateIds[predicate], run.getInt(at));
            });
        }
        writer.writeTo(out);
    }

    /**
     * Fills a section and returns the term IDs in its order. The terms come from the graph's shared section and at
     * most one other, each already sorted, so one merge orders them.
     */
    private IntArrayList copy(BitSet terms, SectionBuilder section) {
        TermSource leftReader = dictionary.reader();
        TermSource rightReader = dictionary.reader();
        var order = new IntArrayList();
        int boundary = dictionary.sharedCount();
        int left = terms.nextSetBit(0);
        int right = terms.nextSetBit(boundary + 1);
        while (true) {
            boolean hasLeft = left > 0 && left <= boundary;
            if (!hasLeft && right < 0) return order;
            if (hasLeft && (right < 0 || TermSource.compare(leftReader, left, rightReader, right) < 0)) {
                add(leftReader, left, section);
                order.add(left);
                left = terms.nextSetBit(left + 1);
            } else {
                add(rightReader, right, section);
                order.add(right);
                right = terms.nextSetBit(right + 1);
            }
        }
    }

    private static int add(TermSource reader, int term, SectionBuilder section) {
        int length = reader.read(term);
        return section.add(reader.bytes(), 0, length);
    }

    /** Counts the members before a member. Unlike a hash table of them, this fits the processor's cache. */
    private static IntUnaryOperator ranks(BitSet set) {
        long[] words = set.toLongArray();
        int[] before = new int[words.length];
        for (int i = 1; i < words.length; i++) before[i] = before[i - 1] + Long.bitCount(words[i - 1]);
        return member -> before[member >>> 6] + Long.bitCount(words[member >>> 6] & ((1L << member) - 1));
    }

    private static BitSet without(BitSet terms, BitSet removed) {
        var rest = (BitSet) terms.clone();
        rest.andNot(removed);
        return rest;
    }

    private interface RunVisitor {
        void visit(int predicate, int from, int to);
    }

    private void forEachRun(int subject, RunVisitor visitor) {
        for (int pair = triples.pairStarts().get(subject - 1),
                        end = triples.pairStarts().get(subject);
                pair < end;
                pair++) {
            int predicate = triples.seconds().get(pair);
            if (keepsPredicate.test(predicate)) {
                visitor.visit(
                        predicate,
                        triples.tripleStarts().get(pair),
                        triples.tripleStarts().get(pair + 1));
            }
        }
    }
}
