package dev.starlane.hdt.internal;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;

/** Turns unsorted triples into HDT. One encoder serves all graphs of a dataset, so a small graph costs little. */
final class GraphEncoder {
    private static final int SUBJECT = 1;
    private static final int OBJECT = 2;
    private static final int PREDICATE = 4;
    /** Triples are sorted in up to about this many passes, so that the sort needs a byte for each, not eight. */
    private static final int PASSES = 8;

    private static final int SMALLEST_PASS = 1 << 16;

    private final TermTable terms;
    private final byte[] roles;
    private final int[] nodeIds;
    private final int[] predicateIds;

    GraphEncoder(TermTable terms) {
        this.terms = terms;
        this.roles = new byte[terms.size() + 1];
        this.nodeIds = new int[roles.length];
        this.predicateIds = new int[roles.length];
    }

    /** Encodes a graph, using up the buffer. */
    HdtWriter encode(TripleBuffer triples) {
        int[] used = findRoles(triples);
        TermSorter.sort(terms, used);
        SectionBuilder shared = section(used, SUBJECT | OBJECT, SUBJECT | OBJECT, nodeIds, 0);
        SectionBuilder subjects = section(used, SUBJECT | OBJECT, SUBJECT, nodeIds, shared.size());
        SectionBuilder objects = section(used, SUBJECT | OBJECT, OBJECT, nodeIds, shared.size());
        SectionBuilder predicates = section(used, PREDICATE, PREDICATE, predicateIds, 0);
        for (int term : used) roles[term] = 0;
        triples.renumber(nodeIds, predicateIds);
        var writer = new HdtWriter(shared, subjects, predicates, objects, triples.size());
        sortInto(writer, triples, shared.size() + subjects.size());
        return writer;
    }

    private int[] findRoles(TripleBuffer triples) {
        var used = new IntArrayList();
        triples.forEach((subject, predicate, object) -> {
            mark(subject, SUBJECT, used);
            mark(predicate, PREDICATE, used);
            mark(object, OBJECT, used);
        });
        return used.toIntArray();
    }

    private void mark(int term, int role, IntArrayList used) {
        if (roles[term] == 0) used.add(term);
        roles[term] = (byte) (roles[term] | role);
    }

    private SectionBuilder section(int[] sorted, int mask, int wanted, int[] hdtIds, int before) {
        var section = new SectionBuilder();
        for (int term : sorted) {
            if ((roles[term] & mask) == wanted) {
                hdtIds[term] = before + section.add(terms.array(term), terms.offset(term), terms.length(term));
            }
        }
        return section;
    }

    /** A counting sort by subject, for one range of subjects at a time. */
    private static void sortInto(HdtWriter writer, TripleBuffer triples, int subjectCount) {
        int[] counts = new int[subjectCount + 1];
        triples.forEach((subject, predicate, object) -> counts[subject]++);
        int passSize = Math.max(SMALLEST_PASS, triples.size() / PASSES);
        for (int first = 1, end; first <= subjectCount; first = end) {
            int size = 0;
            for (end = first; end <= subjectCount && size < passSize; end++) {
                int count = counts[end];
                counts[end] = size;
                size += count;
            }
            sortRange(writer, triples, first, end, counts, new long[size]);
        }
    }

    private static void sortRange(
            HdtWriter writer, TripleBuffer triples, int first, int end, int[] next, long[] pairs) {
        triples.forEach((subject, predicate, object) -> {
            if (subject >= first && subject < end) pairs[next[subject]++] = ((long) predicate << 32) | object;
        });
        for (int subject = first, at = 0; subject < end; subject++) {
            Arrays.sort(pairs, at, next[subject]);
            for (; at < next[subject]; at++) writer.add(subject, (int) (pairs[at] >>> 32), (int) pairs[at]);
        }
    }
}
