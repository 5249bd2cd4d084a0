package dev.starlane.server.internal.web;

import dev.starlane.hdt.internal.IdPattern;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import it.unimi.dsi.fastutil.ints.IntRBTreeSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.vocabulary.RDF;

/**
 * What a dataset's page says about its largest graph. It holds nothing of the store, so it can be cached under it.
 *
 * @param classes the most frequent, and those first
 * @param predicates likewise
 */
record Overview(
        int graph,
        List<Counted> classes,
        List<Counted> predicates,
        List<Examples.Example> examples,
        FamilyChart chart) {
    private static final int MOST_LISTED = 500;
    private static final int SAMPLED_TYPES = 100_000;

    record Counted(Node term, long count) {}

    static Overview of(Store store) {
        StoredGraph graph = Collections.max(
                store.graphs(), Comparator.comparingInt(each -> each.triples().tripleCount()));
        List<Counted> classes = mostFrequent(classes(graph.triples()));
        return new Overview(
                graph.index(),
                classes,
                mostFrequent(graph.catalog().predicates().stream()
                        .map(predicate -> new Counted(NodeFactory.createURI(predicate.iri()), predicate.triples()))),
                new Examples(graph).all(),
                FamilyChart.of(graph.catalog()));
    }

    static List<Counted> mostFrequent(Stream<Counted> all) {
        return all.sorted(Comparator.comparingLong(Counted::count).reversed())
                .limit(MOST_LISTED)
                .toList();
    }

    /** The catalog has only the classes that pruning kept. A large graph's are found by sampling, and counted exactly. */
    private static Stream<Counted> classes(IndexedGraph graph) {
        TermDictionary.Reader terms = graph.dictionary().reader();
        int type = IdPattern.orAbsent(terms.locate(RDF.Nodes.type));
        TripleCursor cursor = graph.cursor().open(TripleCursor.ANY, type, TripleCursor.ANY);
        int passed = cursor.count() / SAMPLED_TYPES;
        var found = new IntRBTreeSet();
        for (; cursor.next(); cursor.skip(passed)) found.add(cursor.object());
        return found.intStream()
                .mapToObj(id -> new Counted(
                        Terms.decode(terms.term(id)),
                        cursor.open(TripleCursor.ANY, type, id).count()));
    }
}
