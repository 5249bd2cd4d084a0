package dev.starlane.server.internal.web;

import static java.util.Objects.requireNonNull;

import dev.starlane.family.internal.Catalog;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.rdf.internal.Prefixes;
import dev.starlane.server.internal.Dataset;
import dev.starlane.server.internal.DumpResource;
import dev.starlane.server.internal.Metadata;
import dev.starlane.server.internal.fragments.FragmentPage;
import dev.starlane.server.internal.fragments.Selector;
import dev.starlane.server.internal.sparql.SparqlHandler;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.vocabulary.RDF;
import org.jspecify.annotations.Nullable;

/**
 * What the page of a dataset shows, on a server and in a static export.
 *
 * @param largest the graph that the figures are of, if it is one of several
 * @param namedGraphs how many the figures are of, if they are of all together
 * @param prefixes the declared ones, and the well-known ones that the lists use
 */
record DatasetPage(
        Metadata metadata,
        List<Figures.Tile> tiles,
        @Nullable Term largest,
        @Nullable String namedGraphs,
        boolean emptyDefault,
        List<Ranking> rankings,
        List<Prefix> prefixes) {
    record Ranking(String id, String heading, String unit, List<Figures.Bar> bars) {}

    record Prefix(String name, String namespace) {}

    /** Shows the terms of the lists, and leads from each to its triples if there is a server to ask. */
    interface Linker {
        /** {@code graph} is null if the triples of all graphs are meant. */
        Term show(Role role, Node term, @Nullable Node graph);
    }

    enum Role {
        CLASS,
        PREDICATE,
        GRAPH
    }

    /** What the template {@code dataset} needs. */
    record Served(DatasetPage page, String url, String version, boolean sparql, String markup) {}

    static Served served(FragmentPage page, Overview overview, TermLinks links, boolean sparql) {
        Dataset dataset = page.dataset();
        Store store = page.store();
        Linker terms = (role, term, graph) -> {
            String name = graph == null ? "" : links.typed(graph);
            return switch (role) {
                case CLASS -> links.link(term, "object", "predicate", RDF.Nodes.type.getURI(), "graph", name);
                case PREDICATE -> links.link(term, "predicate", "graph", name);
                case GRAPH -> links.link(term, "graph");
            };
        };
        String url = page.datasetUrl();
        var markup = new DatasetMarkup(dataset.metadata(), store, store.version(), url);
        markup.download(url + "/" + DumpResource.N_QUADS, "application/n-quads");
        if (store.tripleCount(0) > 0) markup.download(url + "/" + DumpResource.HDT, Routes.HDT_TYPE);
        if (sparql) markup.download(url + SparqlHandler.PATH, "application/sparql-query");
        return new Served(
                of(store, overview, dataset.metadata(), dataset.prefixes(), terms, Integer.MAX_VALUE),
                url,
                store.version(),
                sparql,
                markup.toScript());
    }

    static DatasetPage of(
            Store store, Overview overview, Metadata metadata, Prefixes prefixes, Linker terms, int mostListed) {
        StoredGraph largest = store.graph(overview.graph()).orElseThrow();
        boolean isUnion = largest.triples().hasGraphColumn();
        Node graph = store.graphCount() > 1 && !isUnion
                ? Objects.requireNonNullElse(largest.name(), Selector.DEFAULT_GRAPH)
                : null;
        List<Ranking> rankings = new ArrayList<>(List.of(
                new Ranking(
                        "classes",
                        "Classes",
                        "Instances",
                        bars(overview.classes(), mostListed, type -> terms.show(Role.CLASS, type, graph))),
                new Ranking(
                        "predicates",
                        "Predicates",
                        "Triples",
                        bars(
                                overview.predicates(),
                                mostListed,
                                predicate -> terms.show(Role.PREDICATE, predicate, graph)))));
        if (store.graphCount() > 1) {
            rankings.add(new Ranking(
                    "graphs",
                    "Graphs",
                    "Triples",
                    bars(overview.graphs(), mostListed, each -> terms.show(Role.GRAPH, each, null))));
        }
        Catalog catalog = largest.catalog();
        return new DatasetPage(
                metadata,
                List.of(
                        Figures.Tile.of("Triples", catalog.totals().triples()),
                        Figures.Tile.of("Subjects", catalog.totals().subjects()),
                        Figures.Tile.of("Predicates", catalog.predicates().size()),
                        Figures.Tile.of("Families", catalog.families().size()),
                        new Figures.Tile("As HDT", Figures.bytes((double) largest.hdtBytes()), "")),
                graph == null ? null : terms.show(Role.GRAPH, graph, null),
                isUnion ? Figures.count(store.graphCount() - 1L, "named graph", "named graphs") : null,
                store.graphCount() > 1 && store.tripleCount(0) == 0,
                rankings,
                listed(prefixes, overview));
    }

    private static List<Figures.Bar> bars(List<Overview.Counted> counts, int most, Function<Node, Term> show) {
        return counts.stream()
                .limit(most)
                .map(each -> new Figures.Bar(
                        show.apply(each.term()),
                        Figures.count(each.count()),
                        Figures.percent(
                                (double) each.count(), (double) counts.get(0).count())))
                .toList();
    }

    private static List<Prefix> listed(Prefixes prefixes, Overview overview) {
        Stream<String> used = Stream.concat(overview.classes().stream(), overview.predicates().stream())
                .map(Overview.Counted::term)
                .filter(Node::isURI)
                .flatMap(term -> prefixes.shorten(term.getURI()).stream())
                .map(name -> name.substring(0, name.indexOf(':')));
        return Stream.concat(prefixes.declared().keySet().stream(), used)
                .distinct()
                .sorted()
                .map(name -> new Prefix(name, requireNonNull(prefixes.asMap().get(name))))
                .toList();
    }
}
