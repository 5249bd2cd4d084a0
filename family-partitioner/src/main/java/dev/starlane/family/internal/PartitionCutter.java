package dev.starlane.family.internal;

import static java.util.Objects.requireNonNull;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.Subgraph;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleCursor;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.jena.vocabulary.RDF;
import org.jspecify.annotations.Nullable;

/** Cuts partitions from a graph's IDs. Safe to share between threads. */
public final class PartitionCutter {
    private final IndexedGraph graph;
    private final Catalog catalog;
    /** The subjects of each family, so that choosing a partition's subjects costs no more than it has. */
    private @Nullable Map<IntList, IntArrayList> subjectsByFamily;

    public PartitionCutter(IndexedGraph graph, Catalog catalog) {
        this.graph = graph;
        this.catalog = catalog;
    }

    /** Writes a partition as a standard HDT file. Does not close the stream. */
    public void cut(PartitionKey key, OutputStream out) throws IOException {
        requireDefined(key);
        int[] subjects = subjects(key);
        int from = (int) ((long) subjects.length * key.slice() / key.slices());
        int to = (int) ((long) subjects.length * (key.slice() + 1) / key.slices());
        BitSet predicates = key.predicates().intStream().collect(BitSet::new, BitSet::set, BitSet::or);
        IntPredicate kept = predicates.isEmpty() ? number -> true : number -> predicates.get(number - 1);
        new Subgraph(graph, Arrays.copyOfRange(subjects, from, to), kept).writeTo(out);
    }

    /** Fails as not found if a key refers to a predicate or class that the catalog lacks. */
    public void requireDefined(PartitionKey key) {
        if (!catalog.defines(key)) {
            throw new StarlaneException(StarlaneException.Kind.NOT_FOUND, "The catalog defines no partition " + key);
        }
    }

    /** Does now the work that the first cut would otherwise do for all the others. */
    public void prepare() {
        subjectsByFamily();
    }

    private int[] subjects(PartitionKey key) {
        if (key.predicates().isEmpty()) {
            return IntStream.rangeClosed(1, graph.dictionary().subjectCount()).toArray();
        }
        Map<IntList, IntArrayList> byFamily = subjectsByFamily();
        IntStream subjects = catalog.familiesWith(key.predicates()).stream()
                .filter(family -> family.instancesOf(key.classIndex()) > 0 && (!key.exact() || isExactly(family, key)))
                .flatMapToInt(family -> requireNonNull(byFamily.get(IntList.of(family.predicates())))
                        .intStream());
        if (key.classIndex() != PartitionKey.UNTYPED) {
            TermDictionary.Reader terms = graph.dictionary().reader();
            int type = terms.locate(RDF.Nodes.type);
            int wanted = terms.locate(
                    Terms.bytes(catalog.classes().get(key.classIndex()).iri()));
            TripleCursor cursor = graph.cursor();
            subjects = subjects.filter(
                    subject -> cursor.open(subject, type, wanted).next());
        }
        return subjects.sorted().toArray();
    }

    private boolean isExactly(Family family, PartitionKey key) {
        int kept = 0;
        for (int predicate : family.predicates()) {
            if (catalog.keepsPredicate(predicate) && ++kept > key.predicates().size()) return false;
        }
        return key.predicates().intStream().allMatch(catalog::keepsPredicate);
    }

    private synchronized Map<IntList, IntArrayList> subjectsByFamily() {
        if (subjectsByFamily == null) {
            Map<IntList, IntArrayList> subjects = new HashMap<>();
            for (Family family : catalog.families()) {
                subjects.put(IntList.of(family.predicates()), new IntArrayList(family.subjects()));
            }
            var predicates = new IntArrayList();
            for (int subject = 1; subject <= graph.dictionary().subjectCount(); subject++) {
                predicates.clear();
                graph.forEachPredicate(subject, (number, triples) -> predicates.add(number - 1));
                requireNonNull(subjects.get(predicates), "the catalog belongs to another graph")
                        .add(subject);
            }
            subjectsByFamily = subjects;
        }
        return subjectsByFamily;
    }
}
