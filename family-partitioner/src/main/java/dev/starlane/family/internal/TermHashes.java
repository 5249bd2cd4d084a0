package dev.starlane.family.internal;

import dev.starlane.hdt.internal.Parallel;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.sort.internal.IntArray;
import dev.starlane.sort.internal.Scratch;
import java.util.Arrays;

/**
 * The hash and the weight of every term of a graph, made in one pass over its dictionary. A pass over all triples would
 * otherwise decode an object, somewhere in the dictionary, for nearly each. Safe for concurrent reads.
 */
final class TermHashes implements AutoCloseable {
    /** A weight, and two halves of two ints each. */
    private static final int INTS = 5;

    private static final int CHUNK_BITS = 28;

    private final IntArray[] chunks;

    TermHashes(TermDictionary dictionary, Scratch scratch) {
        int last = dictionary.maxId();
        this.chunks = new IntArray[(last >>> CHUNK_BITS) + 1];
        Arrays.setAll(
                chunks, i -> new IntArray(scratch, INTS * Math.min(1 << CHUNK_BITS, last + 1 - (i << CHUNK_BITS))));
        int tasks = Runtime.getRuntime().availableProcessors();
        Parallel.forEach(
                tasks,
                task -> fill(dictionary.reader(), (int) ((long) last * task / tasks) + 1, (int)
                        ((long) last * (task + 1) / tasks)));
    }

    private void fill(TermSource terms, int first, int last) {
        for (int term = first; term <= last; term++) {
            int length = terms.read(term);
            long[] hash = TripleHasher.hash(terms.bytes(), length);
            IntArray chunk = chunks[term >>> CHUNK_BITS];
            int at = start(term);
            chunk.set(at, TripleHasher.weightOf(terms.bytes(), length));
            for (int half = 0; half < 2; half++) {
                chunk.set(++at, (int) (hash[half] >>> Integer.SIZE));
                chunk.set(++at, (int) hash[half]);
            }
        }
    }

    /** Copies a term's weight and the two halves of its hash. */
    void copy(int term, long[] target, int offset) {
        IntArray chunk = chunks[term >>> CHUNK_BITS];
        int at = start(term);
        target[offset] = chunk.get(at);
        target[offset + 1] = (long) chunk.get(at + 1) << Integer.SIZE | Integer.toUnsignedLong(chunk.get(at + 2));
        target[offset + 2] = (long) chunk.get(at + 3) << Integer.SIZE | Integer.toUnsignedLong(chunk.get(at + 4));
    }

    private static int start(int term) {
        return INTS * (term & ((1 << CHUNK_BITS) - 1));
    }

    @Override
    public void close() {
        Arrays.stream(chunks).forEach(IntArray::close);
    }
}
