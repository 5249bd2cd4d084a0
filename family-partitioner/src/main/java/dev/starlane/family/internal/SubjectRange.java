package dev.starlane.family.internal;

import dev.starlane.hdt.internal.TermDictionary;
import java.util.List;
import java.util.stream.IntStream;

/** The subjects from one term up to, but not including, another, in the order of their bytes. */
public record SubjectRange(Bound from, Bound to) {
    /**
     * A place between subjects. Their IDs form two sorted runs, so it takes the next ID in each.
     *
     * @param shared among the subjects that are also objects
     * @param other among the rest
     */
    public record Bound(int shared, int other) {}

    public static SubjectRange all(TermDictionary terms) {
        return new SubjectRange(
                new Bound(1, terms.sharedCount() + 1), new Bound(terms.sharedCount() + 1, terms.subjectCount() + 1));
    }

    /** The parts of this range between some ascending bounds in it. */
    public List<SubjectRange> splitAt(List<Bound> bounds) {
        return IntStream.rangeClosed(0, bounds.size())
                .mapToObj(i ->
                        new SubjectRange(i == 0 ? from : bounds.get(i - 1), i == bounds.size() ? to : bounds.get(i)))
                .toList();
    }
}
