package dev.starlane.client.internal;

import dev.starlane.family.internal.Catalog;
import dev.starlane.hdt.internal.IdPattern;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.sys.JenaSystem;
import org.apache.jena.vocabulary.RDF;
import org.jspecify.annotations.Nullable;

/**
 * What a source holds, as far as it tells without being read whole.
 *
 * @param kind in words, such as "static export"
 * @param version null if the source has none
 * @param namedGraphs null if unknown
 * @param contents of the default graph and then of the named graphs, unless they are empty
 * @param store null unless the source is on this machine, or has been downloaded
 */
public record Outline(
        String kind,
        @Nullable String version,
        @Nullable Long namedGraphs,
        List<Contents> contents,
        @Nullable Store store) {
    /** The most classes, and the most predicates, in one list. Public endpoints allow few more rows. */
    public static final int MOST_TERMS = 900;

    /** Where the counts are from. */
    public enum Basis {
        EXACT,
        /** The terms are those of a sample, and the counts are what the server says. */
        ESTIMATES,
        /** The terms and the counts are those of a sample. */
        SAMPLE
    }

    /**
     * The default graph, or the named graphs together.
     *
     * @param triples null if unknown
     * @param classes with their instances, the most frequent first
     * @param predicates with their triples, likewise
     */
    public record Contents(
            boolean named, @Nullable Long triples, Basis basis, List<Count> classes, List<Count> predicates) {
        static Contents of(
                boolean named,
                @Nullable Long triples,
                Basis basis,
                Map<String, Long> classes,
                Map<String, Long> predicates) {
            return new Contents(named, triples, basis, ranked(classes), ranked(predicates));
        }

        private static List<Count> ranked(Map<String, Long> counts) {
            return counts.entrySet().stream()
                    .map(entry -> new Count(entry.getKey(), entry.getValue()))
                    .sorted(Comparator.comparingLong(Count::count).reversed().thenComparing(Count::iri))
                    .limit(MOST_TERMS)
                    .toList();
        }

        /** The same with shorter lists. */
        public Contents top(int terms) {
            return new Contents(
                    named,
                    triples,
                    basis,
                    classes.stream().limit(terms).toList(),
                    predicates.stream().limit(terms).toList());
        }
    }

    /** How often a class or a predicate is used. */
    public record Count(String iri, long count) {}

    /** Counts a store, in time linear in its {@code rdf:type} triples. */
    public static Outline of(Store store) {
        JenaSystem.init();
        List<Contents> contents = Stream.of(
                        count(false, List.of(store.ownDefaultGraph())), count(true, store.tablesOfNamedGraphs()))
                .filter(part -> !part.predicates.isEmpty())
                .toList();
        return new Outline("store", store.version(), store.graphCount() - 1L, contents, store);
    }

    private static Contents count(boolean named, List<StoredGraph> tables) {
        Map<String, Long> classes = new HashMap<>();
        for (StoredGraph table : tables) {
            TermDictionary.Reader terms = table.triples().dictionary().reader();
            int type = IdPattern.orAbsent(terms.locate(RDF.Nodes.type));
            var instances = new Int2IntOpenHashMap();
            for (TripleCursor typed = table.triples().cursor().open(TripleCursor.ANY, type, TripleCursor.ANY);
                    typed.next(); ) {
                instances.addTo(typed.object(), 1);
            }
            instances.int2IntEntrySet().fastForEach(entry -> {
                Node term = terms.node(entry.getIntKey());
                if (term.isURI()) classes.merge(term.getURI(), (long) entry.getIntValue(), Long::sum);
            });
        }
        return ofCatalogs(
                named, Basis.EXACT, tables.stream().map(StoredGraph::catalog).toList(), classes);
    }

    static Contents ofCatalogs(boolean named, Basis basis, List<Catalog> catalogs, Map<String, Long> classes) {
        return Contents.of(
                named,
                basis == Basis.SAMPLE
                        ? null
                        : catalogs.stream()
                                .mapToLong(catalog -> catalog.totals().triples())
                                .sum(),
                basis,
                classes,
                catalogs.stream()
                        .flatMap(catalog -> catalog.predicates().stream())
                        .collect(Collectors.groupingBy(
                                Catalog.PredicateStatistics::iri,
                                Collectors.summingLong(Catalog.PredicateStatistics::triples))));
    }
}
