package dev.starlane.family.internal;

import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TermList;
import dev.starlane.hdt.internal.TermSource;
import java.util.Arrays;

/** Walks the subjects of a range in the order of their bytes, which unlike that of their IDs is the same in every version. */
public final class SubjectWalk {
    private final Run shared;
    private final Run other;
    private Run current;
    private boolean started;

    /** One of the two sorted runs of subjects, at its next term. */
    private static final class Run {
        final TermList list;
        final TermSource reader;
        final int end;
        long place;
        int subject;
        int length;

        Run(TermList list, TermSource reader, int from, int end) {
            this.list = list;
            this.reader = reader;
            this.end = end;
            moveTo(list.seek(list.start(), from));
        }

        void moveTo(long next) {
            place = next;
            subject = next < list.end() ? Math.min(end, list.term(next)) : end;
            if (subject < end) length = reader.read(subject);
        }
    }

    /** Starts before the first subject that has a predicate, given by its number, or with 0 before the first of all. */
    public SubjectWalk(IndexedGraph graph, int predicateNumber, SubjectRange range) {
        TermDictionary terms = graph.dictionary();
        TermList list =
                graph.list(predicateNumber == 0 ? TermList.Level.SUBJECTS : TermList.Level.SUBJECTS_OF_PREDICATE);
        list.open(0, predicateNumber == 0 ? 0 : terms.predicateTerm(predicateNumber), 0);
        this.shared =
                new Run(list, terms.reader(), range.from().shared(), range.to().shared());
        this.other =
                new Run(list, terms.reader(), range.from().other(), range.to().other());
        this.current = shared;
    }

    /** Moves to the next subject; false after the last. */
    public boolean next() {
        if (started) current.moveTo(current.place + 1);
        started = true;
        boolean sharedComesFirst = other.subject == other.end
                || (shared.subject < shared.end
                        && Arrays.compareUnsigned(
                                        shared.reader.bytes(), 0, shared.length, other.reader.bytes(), 0, other.length)
                                < 0);
        current = sharedComesFirst ? shared : other;
        return current.subject < current.end;
    }

    public int subject() {
        return current.subject;
    }

    /** The subject's rank for {@link Boundaries}. */
    public long rank() {
        return TripleHasher.rankOf(current.reader.bytes(), current.length);
    }

    /** The place before the subject, among those that this walk visits. */
    public SubjectRange.Bound bound() {
        return new SubjectRange.Bound(shared.subject, other.subject);
    }
}
