package dev.starlane.server.internal.web;

import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.Family;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.rdf.internal.Prefixes;
import dev.starlane.server.internal.Example;
import dev.starlane.store.internal.StoredGraph;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.vocabulary.RDF;
import org.jspecify.annotations.Nullable;

/**
 * Queries made from a graph: {@link LabelledExamples} if it has labels, or else from its families. Each has a
 * solution, for a family or a sampled triple vouches for it.
 *
 * @param name what the queries put after GRAPH; null for the default graph
 */
record Examples(StoredGraph graph, @Nullable Node name, Prefixes prefixes) {
    private static final int FAMILIES_TRIED = 12;
    private static final int STARS = 2;
    private static final int EDGES = 3;
    private static final int SAMPLES = 500;
    /** An example that counts must still answer at once. */
    static final int MOST_COUNTED = 200_000;

    static final String LIMIT = "LIMIT 100";

    /** The examples of one pattern from this graph, after those of several from {@code withStars}. */
    List<Example> all(Optional<Examples> withStars) {
        if (graph.triples().tripleCount() == 0) return List.of();
        var any = new QueryText(prefixes);
        any.star("?subject", List.of("?predicate ?object"));
        List<Example> labelled = withStars
                .map(one -> new LabelledExamples(one.graph, one.name, prefixes).all())
                .orElse(List.of());
        return Stream.of(
                        labelled.isEmpty()
                                ? Stream.concat(withStars.stream().flatMap(Examples::stars), tally().stream())
                                : labelled.stream(),
                        Stream.of(new Example("Any triples", any.select("*", name, LIMIT))))
                .flatMap(Function.identity())
                .limit(STARS + 2)
                .toList();
    }

    private Stream<Example> stars() {
        Map<String, Example> stars = new LinkedHashMap<>();
        graph.catalog().families().stream()
                .limit(FAMILIES_TRIED)
                .sorted(Comparator.comparing(family -> family.predicates().length < EDGES))
                .flatMap(family -> star(family).stream())
                .forEach(example -> stars.putIfAbsent(example.title(), example));
        return Stream.concat(join().stream(), stars.values().stream().limit(STARS));
    }

    private static boolean canName(String iri) {
        return QueryText.canName(NodeFactory.createURI(iri));
    }

    /** Prefers predicates with few values to a subject, whose rows do not repeat one another, and then common ones. */
    private List<String> telling(IntStream predicates, int most) {
        return predicates
                .mapToObj(graph.catalog().predicates()::get)
                .sorted(Comparator.<Catalog.PredicateStatistics>comparingLong(
                                each -> Math.round((double) each.triples() / each.subjects()))
                        .thenComparingInt(each -> -each.subjects()))
                .map(Catalog.PredicateStatistics::iri)
                .filter(iri -> !RDF.Nodes.type.hasURI(iri) && canName(iri))
                .limit(most)
                .toList();
    }

    private Optional<Example> star(Family family) {
        List<String> predicates = telling(Arrays.stream(family.predicates()), EDGES);
        if (predicates.isEmpty()) return Optional.empty();
        Optional<String> type = Arrays.stream(family.classes())
                .boxed()
                .max(Comparator.comparingInt(family::instancesOf))
                .map(index -> graph.catalog().classes().get(index).iri())
                .filter(Examples::canName);
        var text = new QueryText(prefixes);
        String subject = text.variable(type.orElse("subject"));
        text.star(
                subject,
                Stream.concat(
                                type.stream().map(iri -> "a " + text.name(iri)),
                                predicates.stream().map(text::edge))
                        .toList());
        String title = type.map(Names::local).orElse("Subjects") + " with "
                + predicates.stream().map(Names::local).collect(Collectors.joining(", "));
        return Optional.of(new Example(title, text.select("*", name, LIMIT)));
    }

    /** Two stars, joined by a triple whose object is a subject too. */
    private Optional<Example> join() {
        TripleCursor cursor = graph.triples().cursor().open(TripleCursor.ANY, TripleCursor.ANY, TripleCursor.ANY);
        TermDictionary dictionary = graph.triples().dictionary();
        for (int passed = cursor.count() / SAMPLES; cursor.next(); cursor.skip(passed)) {
            if (cursor.object() > dictionary.subjectCount() || cursor.object() == cursor.subject()) continue;
            int link = dictionary.predicateNumber(cursor.predicate()) - 1;
            List<String> links = telling(IntStream.of(link), 1);
            if (links.isEmpty()) continue;
            List<String> near = telling(predicatesOf(cursor.subject()).filter(other -> other != link), EDGES - 1);
            List<String> far = telling(predicatesOf(cursor.object()), EDGES - 1);
            if (near.isEmpty() || far.isEmpty()) continue;
            var text = new QueryText(prefixes);
            String subject = text.variable("subject");
            String middle = text.variable(links.get(0));
            text.star(
                    subject,
                    Stream.concat(near.stream().map(text::edge), Stream.of(text.name(links.get(0)) + " " + middle))
                            .toList());
            text.star(middle, far.stream().map(text::edge).toList());
            return Optional.of(
                    new Example("Two stars, joined by " + Names.local(links.get(0)), text.select("*", name, LIMIT)));
        }
        return Optional.empty();
    }

    private IntStream predicatesOf(int subject) {
        IntStream.Builder indexes = IntStream.builder();
        graph.triples().forEachPredicate(subject, (number, triples) -> indexes.add(number - 1));
        return indexes.build();
    }

    private Optional<Example> tally() {
        return graph.catalog().predicates().stream()
                .filter(each -> each.objects() > 1 && each.triples() > each.objects() && each.triples() <= MOST_COUNTED)
                .sorted(Comparator.comparingDouble(each -> (double) each.objects() / each.triples()))
                .map(Catalog.PredicateStatistics::iri)
                .filter(Examples::canName)
                .findFirst()
                .map(iri -> {
                    var text = new QueryText(prefixes);
                    text.star("?subject", List.of(text.name(iri) + " ?value"));
                    return new Example(
                            "The most frequent values of " + Names.local(iri),
                            text.select(
                                    "?value (COUNT(*) AS ?count)",
                                    name,
                                    "GROUP BY ?value\nORDER BY DESC(?count)\n" + LIMIT));
                });
    }
}
