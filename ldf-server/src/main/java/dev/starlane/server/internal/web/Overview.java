package dev.starlane.server.internal.web;

import dev.starlane.hdt.internal.IdPattern;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.rdf.internal.Prefixes;
import dev.starlane.server.internal.Example;
import dev.starlane.server.internal.Metadata;
import dev.starlane.server.internal.fragments.Selector;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongHeapPriorityQueue;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.vocabulary.RDF;

/**
 * What a dataset's page says about its largest graph, or about all named graphs together. It holds nothing of the store,
 * so it can be cached under it.
 *
 * @param graph the number of that graph, or of the table of quads
 * @param classes the most frequent, and those first
 * @param predicates likewise
 * @param graphs the largest, and those first
 * @param examples the publisher's, or else generated ones
 */
record Overview(
        int graph,
        List<Counted> classes,
        List<Counted> predicates,
        List<Counted> graphs,
        List<Example> examples,
        FamilyChart chart) {
    private static final int MOST_LISTED = 500;
    private static final int SAMPLED_TYPES = 100_000;

    /** A larger graph without files would take too long to extract for its examples. */
    private static final int MOST_EXTRACTED_TRIPLES = 100_000;

    /** {@code name} is the term's prefixed name, or empty. */
    record Counted(Node term, String name, long count) {}

    static Overview of(Store store, Metadata metadata, Prefixes prefixes) {
        List<Integer> largest = largest(IntStream.range(0, store.graphCount()), store::tripleCount);
        StoredGraph described = described(store, largest.get(0));
        IndexedGraph triples = described.triples();
        TermDictionary.Reader terms = triples.dictionary().reader();
        int type = IdPattern.orAbsent(terms.locate(RDF.Nodes.type));
        TripleCursor cursor = triples.cursor();
        IntUnaryOperator instances =
                id -> cursor.open(TripleCursor.ANY, type, id).count();
        IntUnaryOperator uses =
                id -> cursor.open(TripleCursor.ANY, id, TripleCursor.ANY).count();
        return new Overview(
                described.index(),
                counted(largest(classes(triples, type), instances), terms::node, instances, prefixes),
                counted(largest(triples.predicates(), uses), terms::node, uses, prefixes),
                counted(
                        largest,
                        number -> Objects.requireNonNullElse(store.graphName(number), Selector.DEFAULT_GRAPH),
                        store::tripleCount,
                        prefixes),
                metadata.examples().isEmpty()
                        ? examples(store, described, largest, prefixes)
                        : metadata.examplesWith(prefixes),
                FamilyChart.of(described.catalog()));
    }

    /** The largest graph, unless it says too little about the data or has no catalog of its own. */
    private static StoredGraph described(Store store, int largest) {
        StoredGraph table = store.tableOf(largest);
        return store.quads()
                .filter(quads -> quads.triples().tripleCount() > 2L * store.tripleCount(largest))
                .orElse(table);
    }

    private static List<Example> examples(
            Store store, StoredGraph described, List<Integer> largest, Prefixes prefixes) {
        if (!described.triples().hasGraphColumn()) {
            var examples = new Examples(described, described.name(), prefixes);
            return examples.all(Optional.of(examples));
        }
        // A star of the union may be spread over several graphs, and would then have no solution in any.
        Node anyGraph = Var.alloc("graph");
        return new Examples(described, anyGraph, prefixes)
                .all(largest.stream()
                        .filter(number -> number > 0
                                && (store.tripleCount(number) <= MOST_EXTRACTED_TRIPLES
                                        || !store.tableOf(number).triples().hasGraphColumn()))
                        .findFirst()
                        .flatMap(store::graph)
                        .map(graph -> new Examples(graph, anyGraph, prefixes)));
    }

    /** The numbers with the highest counts, those first, and the lower of two that are equal. */
    private static List<Integer> largest(IntStream numbers, IntUnaryOperator count) {
        var kept = new LongHeapPriorityQueue();
        numbers.forEach(number -> {
            kept.enqueue((long) count.applyAsInt(number) << Integer.SIZE | (Integer.MAX_VALUE - number));
            if (kept.size() > MOST_LISTED) kept.dequeueLong();
        });
        List<Integer> found = new ArrayList<>();
        while (!kept.isEmpty()) found.add(0, Integer.MAX_VALUE - (int) kept.dequeueLong());
        return found;
    }

    private static List<Counted> counted(
            List<Integer> numbers, IntFunction<Node> term, IntUnaryOperator count, Prefixes prefixes) {
        return numbers.stream()
                .map(number -> {
                    Node node = term.apply(number);
                    return new Counted(
                            node,
                            node.isURI() ? prefixes.shorten(node.getURI()).orElse("") : "",
                            count.applyAsInt(number));
                })
                .toList();
    }

    /** The catalog has only the classes that pruning kept, so a large graph's are found by sampling. */
    private static IntStream classes(IndexedGraph graph, int type) {
        TripleCursor cursor = graph.cursor().open(TripleCursor.ANY, type, TripleCursor.ANY);
        int passed = cursor.count() / SAMPLED_TYPES;
        var found = new IntOpenHashSet();
        for (; cursor.next(); cursor.skip(passed)) found.add(cursor.object());
        return found.intStream();
    }
}
