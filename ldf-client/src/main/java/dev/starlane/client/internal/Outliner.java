package dev.starlane.client.internal;

import dev.starlane.StarlaneException;
import dev.starlane.client.internal.Outline.Basis;
import dev.starlane.client.internal.Outline.Contents;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.http.Traffic;
import dev.starlane.client.internal.star.StarDataset;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.Deadline;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.sparql.Evaluation;
import dev.starlane.engine.internal.sparql.Queries;
import dev.starlane.engine.internal.sparql.Services;
import dev.starlane.family.internal.Catalog;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.protocol.internal.Descriptor;
import dev.starlane.store.internal.Store;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.Query;
import org.apache.jena.riot.out.NodeFmtLib;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.vocabulary.RDF;
import org.jspecify.annotations.Nullable;

/** Makes one source's {@link Outline}, in the cheapest way that its kind allows. */
final class Outliner {
    /** A server that has no table of quads has a catalog for each named graph. */
    private static final int MOST_CATALOGS = 20;

    /** How long a source may count before a sample is taken instead. */
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private static final int ENDPOINT_SAMPLE = 10_000;
    private static final int FRAGMENT_SAMPLE = 500;

    /** Each costs a fragments server a request. */
    private static final int MOST_ESTIMATES = 30;

    private static final Var TERM = Var.alloc("term");
    private static final Var SUBJECT = Var.alloc("s");
    private static final Triple TYPES = Triple.create(SUBJECT, RDF.Nodes.type, TERM);
    private static final Triple TRIPLES = Triple.create(SUBJECT, TERM, Var.alloc("o"));

    private final Session session;
    private final Endpoint endpoint;
    private final Traffic traffic = new Traffic();
    private final Deadline deadline;

    Outliner(Session session, Endpoint endpoint) {
        this.session = session;
        this.endpoint = endpoint;
        this.deadline = session.startDeadline();
    }

    Outline outline() {
        try {
            Optional<Store> store = endpoint.localStore(deadline, traffic);
            if (store.isPresent()) return Outline.of(store.get());
            if (!(endpoint instanceof RemoteEndpoint remote)) return byQueries("shards", this::counted);
            Requests requests = remote.requests(deadline, traffic);
            RemoteDataset dataset = remote.dataset(requests);
            if (dataset instanceof StarDataset star) return fromCatalogs(star, requests);
            return dataset instanceof StockDataset
                    ? byQueries("fragments server", this::estimated)
                    : byQueries("SPARQL endpoint", this::counted);
        } finally {
            deadline.cancel();
        }
    }

    private static Outline fromCatalogs(StarDataset dataset, Requests requests) {
        Descriptor descriptor = dataset.descriptor();
        Descriptor.Quads quads = descriptor.quads();
        long graphs = quads != null ? quads.graphs() : descriptor.graphs().size() - 1;
        IntStream named = quads != null
                ? IntStream.of(quads.table())
                : IntStream.rangeClosed(1, (int) Math.min(graphs, MOST_CATALOGS));
        return new Outline(
                dataset.isInFiles() ? "static export" : "Starlane server",
                descriptor.version(),
                graphs,
                present(
                        listed(false, Basis.EXACT, List.of(dataset.catalog(0, requests))),
                        listed(
                                true,
                                quads == null && graphs > MOST_CATALOGS ? Basis.SAMPLE : Basis.EXACT,
                                named.mapToObj(table -> dataset.catalog(table, requests))
                                        .toList())),
                null);
    }

    /** A catalog has the classes that the publisher's thresholds kept, which by default are all but the rarest. */
    private static Contents listed(boolean named, Basis basis, List<Catalog> catalogs) {
        return Outline.ofCatalogs(
                named,
                basis,
                catalogs,
                catalogs.stream()
                        .flatMap(catalog -> catalog.classes().stream())
                        .collect(Collectors.groupingBy(
                                Catalog.ClassStatistics::iri,
                                Collectors.summingLong(Catalog.ClassStatistics::instances))));
    }

    private static Outline byQueries(String kind, Function<Boolean, Contents> contents) {
        return new Outline(kind, null, null, present(contents.apply(false), contents.apply(true)), null);
    }

    private static List<Contents> present(Contents... parts) {
        return Stream.of(parts)
                .filter(part -> part.triples() == null || part.triples() > 0)
                .toList();
    }

    private Contents counted(boolean named) {
        Deadline patience = session.startDeadline(PATIENCE);
        try {
            Map<String, Long> predicates = counts(text(TRIPLES, named), patience);
            Long triples = predicates.size() < Outline.MOST_TERMS ? sum(predicates) : null;
            return Contents.of(named, triples, Basis.EXACT, counts(text(TYPES, named), patience), predicates);
        } catch (StarlaneException e) {
            if (e.kind() == StarlaneException.Kind.CANCELLED) throw e;
            // Public endpoints refuse, or cut off, a query that reads everything. Any other failure recurs below.
            Map<String, Long> predicates = sample(TRIPLES, named, ENDPOINT_SAMPLE, deadline);
            if (predicates.isEmpty()) return nothing(named, 0L);
            return Contents.of(named, null, Basis.SAMPLE, sample(TYPES, named, ENDPOINT_SAMPLE, deadline), predicates);
        } finally {
            patience.cancel();
        }
    }

    private static Contents nothing(boolean named, @Nullable Long triples) {
        return Contents.of(named, triples, Basis.SAMPLE, Map.of(), Map.of());
    }

    private Contents estimated(boolean named) {
        DatasetSource dataset = endpoint.open(session.startContext(deadline, traffic), traffic);
        if (!named) return estimated(false, dataset.defaultGraph(), deadline);
        // A server lists the default graph's triples among its quads, so finding none of another graph takes all pages.
        GraphSource quads = dataset.quads().orElse(GraphSource.EMPTY);
        if (quads.estimate(TRIPLES) <= dataset.defaultGraph().estimate(TRIPLES)) return nothing(true, 0L);
        Deadline patience = session.startDeadline(PATIENCE);
        try {
            return estimated(true, quads, patience);
        } catch (StarlaneException e) {
            if (e.kind() != StarlaneException.Kind.TIMEOUT) throw e;
            return nothing(true, null);
        } finally {
            patience.cancel();
        }
    }

    private Contents estimated(boolean named, GraphSource graph, Deadline until) {
        Map<String, Long> predicates = sample(TRIPLES, named, FRAGMENT_SAMPLE, until);
        Map<String, Long> classes = sample(TYPES, named, FRAGMENT_SAMPLE, until);
        if (sum(predicates) < FRAGMENT_SAMPLE) {
            return Contents.of(named, sum(predicates), Basis.EXACT, classes, predicates);
        }
        return Contents.of(
                named,
                graph.estimate(TRIPLES),
                Basis.ESTIMATES,
                estimates(classes, iri -> graph.estimate(Triple.create(SUBJECT, RDF.Nodes.type, iri))),
                estimates(predicates, iri -> graph.estimate(Triple.create(SUBJECT, iri, TRIPLES.getObject()))));
    }

    private static Map<String, Long> estimates(Map<String, Long> sample, ToLongFunction<Node> estimate) {
        return sample.keySet().stream()
                .limit(MOST_ESTIMATES)
                .collect(Collectors.toMap(iri -> iri, iri -> estimate.applyAsLong(NodeFactory.createURI(iri))));
    }

    private Map<String, Long> sample(Triple pattern, boolean named, int size, Deadline until) {
        return counts("SELECT ?term { " + text(pattern, named) + " } LIMIT " + size, until);
    }

    private static String text(Triple pattern, boolean named) {
        return (named ? "GRAPH ?g { " : "{ ") + NodeFmtLib.str(pattern) + " }";
    }

    /** How often a pattern binds {@link #TERM} to each IRI, the most frequent first. */
    private Map<String, Long> counts(String pattern, Deadline until) {
        Query query = Queries.parse(
                "SELECT ?term (COUNT(*) AS ?count) { " + pattern + " } GROUP BY ?term ORDER BY DESC(?count) LIMIT "
                        + Outline.MOST_TERMS,
                Queries.DEFAULT_BASE);
        QueryContext context = session.startContext(until, traffic);
        Map<String, Long> counts = new LinkedHashMap<>();
        endpoint.answer(query, context, traffic)
                .orElseGet(
                        () -> new Evaluation(query, endpoint.open(context, traffic), Services.NONE, context).select())
                .forEach(batch -> {
                    for (int row = 0; row < batch.size(); row++) {
                        Binding solution = context.terms().binding(batch, row);
                        Node term = solution.get(TERM);
                        if (term != null && term.isURI()) counts.put(term.getURI(), number(solution.get("count")));
                    }
                });
        return counts;
    }

    private static long number(@Nullable Node count) {
        if (count == null
                || !count.isLiteral()
                || !count.getLiteralLexicalForm().matches("[0-9]{1,18}")) {
            throw Failures.damaged("The answer to a COUNT", "it has " + count + " for a number");
        }
        return Long.parseLong(count.getLiteralLexicalForm());
    }

    private static long sum(Map<String, Long> counts) {
        return counts.values().stream().mapToLong(Long::longValue).sum();
    }
}
