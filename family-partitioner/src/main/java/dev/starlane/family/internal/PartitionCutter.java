package dev.starlane.family.internal;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.Subgraph;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TermList;
import dev.starlane.hdt.internal.Terms;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import org.apache.jena.vocabulary.RDF;

/** Cuts partitions from a graph's IDs, in memory that is in proportion to the partition. Safe to share between threads. */
public final class PartitionCutter {
    private final IndexedGraph graph;
    private final Catalog catalog;

    public PartitionCutter(IndexedGraph graph, Catalog catalog) {
        this.graph = graph;
        this.catalog = catalog;
    }

    /** Writes a partition as a standard HDT file. Does not close the stream. */
    public void cut(PartitionKey key, OutputStream out) throws IOException {
        cut(key, subject -> true, out);
    }

    /** Writes the triples of those of a partition's subjects whose buckets are chosen. */
    public void cut(PartitionKey key, BucketStamps.Choice choice, OutputStream out) throws IOException {
        var hasher = new TripleHasher(graph, 0);
        cut(key, subject -> choice.has(hasher.rankOf(subject)), out);
    }

    private void cut(PartitionKey key, IntPredicate wanted, OutputStream out) throws IOException {
        var subjects = new IntArrayList();
        forEachSubject(key, subject -> {
            if (wanted.test(subject)) subjects.add(subject);
        });
        new Subgraph(graph, subjects.toIntArray(), predicatesOf(key)).writeTo(out);
    }

    /** Writes what a partition has of a range of subjects. */
    public void cut(PartitionKey key, SubjectRange range, OutputStream out) throws IOException {
        var subjects = new IntArrayList();
        forEachSubject(key, range, subjects::add);
        new Subgraph(graph, subjects.toIntArray(), predicatesOf(key)).writeTo(out);
    }

    /** Hashes a partition's triples into some buckets. */
    public BucketStamps hash(PartitionKey key, int count) {
        return BucketStamps.of(
                new TripleHasher(graph, catalog.select(key).tripleCount()),
                predicatesOf(key),
                count,
                each -> forEachSubject(key, each));
    }

    /** Hashes what a partition has of a range of subjects. */
    Stamp hash(PartitionKey key, SubjectRange range, TripleHasher hasher) {
        return BucketStamps.of(hasher, predicatesOf(key), 1, each -> forEachSubject(key, range, each))
                .total();
    }

    /** Fails as not found if a key refers to a predicate or class that the catalog lacks. */
    public void requireDefined(PartitionKey key) {
        if (!catalog.defines(key)) {
            throw new StarlaneException(StarlaneException.Kind.NOT_FOUND, "The catalog defines no partition " + key);
        }
    }

    /** Tests predicate numbers. */
    private static IntPredicate predicatesOf(PartitionKey key) {
        BitSet predicates = key.predicates().intStream().collect(BitSet::new, BitSet::set, BitSet::or);
        return predicates.isEmpty() ? number -> true : number -> predicates.get(number - 1);
    }

    private void forEachSubject(PartitionKey key, IntConsumer action) {
        requireDefined(key);
        TermDictionary terms = graph.dictionary();
        Spans spans = catalog.slicing().spans();
        Slicing.Run run = catalog.slicing().runOf(key);
        if (spans != null && run != null) {
            forEachSubject(key, spans.range(run.from(), run.to(), terms), action);
            return;
        }
        long count = catalog.familiesOf(key)
                .mapToLong(family -> catalog.families().get(family).instancesOf(key.classIndex()))
                .sum();
        long from = count * key.slice() / key.slices();
        long to = count * (key.slice() + 1) / key.slices();
        long[] seen = {0};
        intersect(key, 1, terms.subjectCount() + 1, subject -> {
            if (seen[0] >= from && seen[0] < to) action.accept(subject);
            return ++seen[0] < to;
        });
    }

    private void forEachSubject(PartitionKey key, SubjectRange range, IntConsumer action) {
        IntPredicate each = subject -> {
            action.accept(subject);
            return true;
        };
        intersect(key, range.from().shared(), range.to().shared(), each);
        intersect(key, range.from().other(), range.to().other(), each);
    }

    /** Gives the subjects of a whole partition between two IDs to a visitor, for as long as that returns true. */
    private void intersect(PartitionKey key, int from, int to, IntPredicate visitor) {
        List<TermList> lists = subjectLists(key);
        long[] places = lists.stream().mapToLong(TermList::start).toArray();
        int candidate = from;
        for (int i = 0; ; ) {
            TermList list = lists.get(i);
            places[i] = list.seek(places[i], candidate);
            int found = places[i] < list.end() ? list.term(places[i]) : to;
            if (found >= to) return;
            if (found > candidate && i > 0) {
                candidate = found;
                i = 0;
            } else if (++i < places.length) {
                candidate = found;
            } else {
                if ((!key.exact() || isExactly(found, key)) && !visitor.test(found)) return;
                candidate = found + 1;
                i = 0;
            }
        }
    }

    /** The lists that a subject must be in, the shortest first. */
    private List<TermList> subjectLists(PartitionKey key) {
        TermDictionary terms = graph.dictionary();
        List<TermList> lists = new ArrayList<>();
        if (key.predicates().isEmpty()) lists.add(opened(TermList.Level.SUBJECTS, 0, 0));
        key.predicates()
                .forEach((int predicate) ->
                        lists.add(opened(TermList.Level.SUBJECTS_OF_PREDICATE, terms.predicateTerm(predicate + 1), 0)));
        if (key.classIndex() != PartitionKey.UNTYPED) {
            TermDictionary.Reader reader = terms.reader();
            int type = reader.locate(
                    Terms.bytes(catalog.classes().get(key.classIndex()).iri()));
            lists.add(opened(TermList.Level.SUBJECTS_OF_PAIR, reader.locate(RDF.Nodes.type), type));
        }
        lists.sort(Comparator.comparingLong(list -> list.end() - list.start()));
        return lists;
    }

    private TermList opened(TermList.Level level, int predicate, int object) {
        TermList list = graph.list(level);
        list.open(0, predicate, object);
        return list;
    }

    private boolean isExactly(int subject, PartitionKey key) {
        int[] kept = {0};
        graph.forEachPredicate(subject, (number, triples) -> kept[0] += catalog.keepsPredicate(number - 1) ? 1 : 0);
        return catalog.isBaseFamily(key, kept[0]);
    }
}
