package dev.starlane.store.internal;

import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.hdt.internal.ScannableGraph;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TermSource;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.function.ToLongFunction;

/** The counts of a whole store that its catalogs do not simply list. */
public final class StoreCounts {
    /** The partitions can be exponentially many, so counting them gets this many steps, and more for each triple. */
    private static final long FREE_STEPS = 30_000_000;

    private static final long STEPS_PER_TRIPLE = 50;

    public record DistinctTerms(long subjects, long predicates, long objects) {}

    /** The family partitions after pruning and grouping. */
    public record Partitions(long untyped, long typed) {}

    /** What one graph has. */
    public record GraphCounts(int triples, int subjects, int predicates, int families) {}

    private StoreCounts() {}

    /** Counts each term once in each role, however many graphs have it. */
    public static DistinctTerms distinctTerms(Store store) {
        List<Run> subjects = new ArrayList<>();
        List<Run> predicates = new ArrayList<>();
        List<Run> objects = new ArrayList<>();
        List<TermDictionary> dictionaries = store.inputTables().stream()
                .map(table -> table.triples().dictionary())
                .filter(dictionary -> dictionary.maxId() > 0)
                .toList();
        for (TermDictionary terms : dictionaries) {
            int shared = terms.sharedCount();
            subjects.add(new Run(terms, id -> id, 0, shared));
            subjects.add(new Run(terms, id -> id, shared, terms.subjectCount()));
            predicates.add(new Run(terms, terms::predicateTerm, 0, terms.predicateCount()));
            objects.add(new Run(terms, terms::objectTerm, 0, shared));
            objects.add(new Run(terms, terms::objectTerm, shared, terms.objectCount()));
        }
        ToLongFunction<List<Run>> count = runs -> dictionaries.size() > 1
                ? distinct(runs)
                : runs.stream().mapToLong(run -> run.last - run.number).sum();
        return new DistinctTerms(
                count.applyAsLong(subjects), count.applyAsLong(predicates), count.applyAsLong(objects));
    }

    /** Some terms of one role, which a dictionary has in the order of their bytes. */
    private static final class Run {
        private final TermSource terms;
        private final IntUnaryOperator idOf;
        private final int last;
        private int number;
        private byte[] term = {};

        Run(TermDictionary dictionary, IntUnaryOperator idOf, int before, int last) {
            this.terms = dictionary.reader();
            this.idOf = idOf;
            this.number = before;
            this.last = last;
        }

        boolean next() {
            if (number == last) return false;
            term = terms.term(idOf.applyAsInt(++number));
            return true;
        }
    }

    private static long distinct(List<Run> runs) {
        var merge = new PriorityQueue<Run>((left, right) -> Arrays.compareUnsigned(left.term, right.term));
        for (Run run : runs) {
            if (run.next()) merge.add(run);
        }
        long count = 0;
        byte[] previous = null;
        for (Run run = merge.poll(); run != null; run = merge.poll()) {
            if (!Arrays.equals(run.term, previous)) count++;
            previous = run.term;
            if (run.next()) merge.add(run);
        }
        return count;
    }

    /** Counts an {@linkplain Store#inputGraph input graph}, by reading it if it has no catalog. */
    public static GraphCounts ofGraph(Store store, int number) {
        StoredGraph table = number == 0 ? store.ownDefaultGraph() : store.tableOf(number);
        if (!table.triples().hasGraphColumn()) {
            Catalog catalog = table.catalog();
            return new GraphCounts(
                    catalog.totals().triples(),
                    catalog.totals().subjects(),
                    catalog.predicates().size(),
                    catalog.families().size());
        }
        Set<IntList> families = new HashSet<>();
        var predicates = new IntOpenHashSet();
        int subjects = 0;
        ScannableGraph.Scan all = store.inputGraph(number).scan();
        for (boolean more = all.next(); more; subjects++) {
            var family = new IntArrayList();
            for (int subject = all.subject(); more && all.subject() == subject; more = all.next()) {
                if (family.isEmpty() || family.topInt() != all.predicate()) family.add(all.predicate());
            }
            if (families.add(family)) predicates.addAll(family);
        }
        return new GraphCounts(store.tripleCount(number), subjects, predicates.size(), families.size());
    }

    /** Empty if counting would take more than linear time. */
    public static Optional<Partitions> partitions(Store store) {
        long untyped = 0;
        long all = 0;
        for (StoredGraph graph : store.tables()) {
            long steps = FREE_STEPS / store.tables().size()
                    + STEPS_PER_TRIPLE * graph.triples().tripleCount();
            Optional<Set<PartitionKey>> keys = graph.catalog().grouping().allPartitions(true, steps);
            if (keys.isEmpty()) return Optional.empty();
            all += keys.get().size();
            untyped += keys.get().stream()
                    .filter(key -> key.classIndex() == PartitionKey.UNTYPED)
                    .count();
        }
        return Optional.of(new Partitions(untyped, all - untyped));
    }
}
