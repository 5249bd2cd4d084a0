package dev.starlane.family.internal;

import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TermList;
import dev.starlane.hdt.internal.TermSource;
import java.util.function.IntPredicate;
import org.apache.commons.codec.digest.MurmurHash3;
import org.jspecify.annotations.Nullable;

/**
 * Hashes and weighs a subject's triples by the bytes of their terms, so that neither depends on the rest of the graph.
 * A weight is about the bytes that the triples take in an HDT file of their own, and errs on the high side. For one thread.
 */
public final class TripleHasher {
    /** What a triple weighs without the text of its terms. */
    private static final int TRIPLE_BYTES = 8;

    /** Front coding leaves little of a local name that is no longer than this. */
    private static final int SHORT_NAME = 8;

    private static final int MOST_REMEMBERED = 1 << 18;
    private static final int SLOT = 3;
    private static final int BATCH = 128;

    private final IndexedGraph graph;
    private final TermDictionary dictionary;
    private final TermSource subjects;
    private final TermSource objects;
    private final TermList predicatesOfSubject;
    private final TermList objectsOfPair;

    /** In each slot a term's ID and weight, and the two halves of its hash. The last slot is for the subject. */
    private final long[] remembered;

    private final int mask;
    private final @Nullable TermHashes known;

    /** Some objects, and copies of their slots. */
    private final int[] batch = new int[BATCH];

    private final long[] found = new long[SLOT * BATCH];

    /** Of the triples so far with one subject and predicate. */
    private long high;

    private long low;
    private long weight;

    /** Receives the {@link Stamp} and the weight of a subject's triples with one predicate. */
    public interface Visitor {
        void visit(int predicateNumber, long high, long low, long weight);
    }

    /** Takes memory for the terms of about so many triples, up to a few megabytes. */
    public TripleHasher(IndexedGraph graph, double triples) {
        this(graph, triples, null);
    }

    /** For a pass over the whole graph, which needs to remember little. */
    TripleHasher(IndexedGraph graph, TermHashes known) {
        this(graph, 0, known);
    }

    private TripleHasher(IndexedGraph graph, double triples, @Nullable TermHashes known) {
        this.known = known;
        this.graph = graph;
        this.dictionary = graph.dictionary();
        this.subjects = dictionary.reader();
        this.objects = dictionary.reader();
        this.predicatesOfSubject = graph.list(TermList.Level.PREDICATES_OF_SUBJECT);
        this.objectsOfPair = graph.list(TermList.Level.OBJECTS_OF_PAIR);
        this.mask = Integer.highestOneBit((int) Math.max(256, Math.min(MOST_REMEMBERED, triples))) - 1;
        this.remembered = new long[SLOT * (mask + 2)];
    }

    /** A hash of a term that is not negative. */
    public static long rankOf(byte[] term, int length) {
        return hash(term, length)[0] >>> 1;
    }

    static long[] hash(byte[] term, int length) {
        return MurmurHash3.hash128x64(term, 0, length, 0);
    }

    /** The same for a subject of the graph. */
    public long rankOf(int subject) {
        return remembered[subjectSlot(subject) + 1] >>> 1;
    }

    /** Visits in ascending order those of a subject's predicates whose numbers are {@code kept}. */
    public void forEachPredicate(int subject, IntPredicate kept, Visitor visitor) {
        int own = subjectSlot(subject);
        predicatesOfSubject.open(subject, 0, 0);
        for (long pair = predicatesOfSubject.start(); pair < predicatesOfSubject.end(); pair++) {
            int predicate = predicatesOfSubject.term(pair);
            int number = dictionary.predicateNumber(predicate);
            if (!kept.test(number)) continue;
            int slot = slotOf(predicate);
            long pairHigh = mix(mix(remembered[own + 1]) + remembered[slot + 1]);
            long pairLow = mix(mix(remembered[own + 2]) + remembered[slot + 2]);
            high = 0;
            low = 0;
            weight = (int) remembered[own];
            objectsOfPair.openBelow(predicatesOfSubject, pair);
            for (long at = objectsOfPair.start(); at < objectsOfPair.end(); at += BATCH) {
                addTriples((int) at, (int) Math.min(BATCH, objectsOfPair.end() - at), pairHigh, pairLow);
            }
            visitor.visit(number, high, low, weight);
        }
    }

    private void addTriples(int first, int count, long pairHigh, long pairLow) {
        for (int i = 0; i < count; i++) batch[i] = objectsOfPair.term((long) first + i);
        // Nearly every object is a miss in the processor's cache. In a loop that does nothing else, the misses overlap.
        if (known == null) {
            recall(count);
        } else {
            for (int i = 0; i < count; i++) known.copy(batch[i], found, SLOT * i);
        }
        for (int i = 0; i < count; i++) {
            long tripleHigh = mix(pairHigh + found[SLOT * i + 1]);
            long tripleLow = mix(pairLow + found[SLOT * i + 2]);
            weight += TRIPLE_BYTES + (int) found[SLOT * i];
            if (graph.hasGraphColumn()) {
                addQuads(first + i, tripleHigh, tripleLow);
            } else {
                high += tripleHigh;
                low += tripleLow;
            }
        }
    }

    private void recall(int count) {
        for (int i = 0; i < count; i++) {
            int slot = SLOT * (batch[i] & mask);
            found[SLOT * i] = remembered[slot];
            found[SLOT * i + 1] = remembered[slot + 1];
            found[SLOT * i + 2] = remembered[slot + 2];
        }
        for (int i = 0; i < count; i++) {
            if (found[SLOT * i] >>> 32 != batch[i]) {
                System.arraycopy(remembered, slotOf(batch[i]), found, SLOT * i, SLOT);
            }
        }
    }

    private void addQuads(int triple, long tripleHigh, long tripleLow) {
        graph.forEachGraph(triple, number -> {
            int slot = slotOf(dictionary.graphTerm(number));
            high += mix(tripleHigh + remembered[slot + 1]);
            low += mix(tripleLow + remembered[slot + 2]);
            weight += Integer.BYTES + (int) remembered[slot];
        });
    }

    private int subjectSlot(int subject) {
        return fill(SLOT * (mask + 1), subjects, subject);
    }

    private int slotOf(int term) {
        return fill(SLOT * (term & mask), objects, term);
    }

    private int fill(int slot, TermSource reader, int term) {
        if (known != null) {
            known.copy(term, remembered, slot);
        } else if (remembered[slot] >>> 32 != term) {
            int length = reader.read(term);
            long[] hash = hash(reader.bytes(), length);
            remembered[slot] = (long) term << 32 | weightOf(reader.bytes(), length);
            remembered[slot + 1] = hash[0];
            remembered[slot + 2] = hash[1];
        }
        return slot;
    }

    /** Of an IRI, front coding keeps the local name, and the namespace once in a block. */
    static int weightOf(byte[] term, int length) {
        if (length == 0 || term[0] == '"' || term[0] == '<') return length;
        int name = length;
        while (name > 0 && term[name - 1] != '/' && term[name - 1] != '#') name--;
        return Math.max(0, length - name - SHORT_NAME) + name / 16;
    }

    /** The finalizer of SplitMix64, a bijection. */
    private static long mix(long value) {
        long mixed = (value ^ (value >>> 30)) * 0xBF58476D1CE4E5B9L;
        mixed = (mixed ^ (mixed >>> 27)) * 0x94D049BB133111EBL;
        return mixed ^ (mixed >>> 31);
    }
}
