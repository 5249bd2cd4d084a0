package dev.starlane.hdt.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** One graph's triples as they were read, as IDs. Kept in chunks, so that growing never copies more than one. */
final class TripleBuffer {
    private static final int CHUNK_INTS = 3 * 16_384;

    interface Visitor {
        void visit(int subject, int predicate, int object);
    }

    private final List<int[]> fullChunks = new ArrayList<>();
    private int[] chunk = new int[3 * 4];
    private int used;

    void add(int subject, int predicate, int object) {
        if (used == CHUNK_INTS) {
            HdtFormat.partLength((long) size() + CHUNK_INTS);
            fullChunks.add(chunk);
            chunk = new int[CHUNK_INTS];
            used = 0;
        } else if (used == chunk.length) {
            chunk = Arrays.copyOf(chunk, 2 * used);
        }
        chunk[used++] = subject;
        chunk[used++] = predicate;
        chunk[used++] = object;
    }

    int size() {
        return fullChunks.size() * (CHUNK_INTS / 3) + used / 3;
    }

    void forEach(Visitor visitor) {
        for (int[] full : fullChunks) visit(full, CHUNK_INTS, visitor);
        visit(chunk, used, visitor);
    }

    private static void visit(int[] ids, int length, Visitor visitor) {
        for (int at = 0; at < length; at += 3) visitor.visit(ids[at], ids[at + 1], ids[at + 2]);
    }

    /** Replaces each ID by its entry in the map for its position. */
    void renumber(int[] nodes, int[] predicates) {
        for (int[] full : fullChunks) renumber(full, CHUNK_INTS, nodes, predicates);
        renumber(chunk, used, nodes, predicates);
    }

    private static void renumber(int[] ids, int length, int[] nodes, int[] predicates) {
        for (int at = 0; at < length; at++) ids[at] = (at % 3 == 1 ? predicates : nodes)[ids[at]];
    }
}
