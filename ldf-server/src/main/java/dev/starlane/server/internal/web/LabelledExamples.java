package dev.starlane.server.internal.web;

import static dev.starlane.hdt.internal.TripleCursor.ANY;
import static java.util.Objects.requireNonNull;

import dev.starlane.family.internal.Catalog;
import dev.starlane.hdt.internal.IdPattern;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.rdf.internal.Prefixes;
import dev.starlane.server.internal.Example;
import dev.starlane.store.internal.StoredGraph;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.vocabulary.RDF;
import org.jspecify.annotations.Nullable;

/**
 * Queries that list a graph's things by their labels. They are made from a sample of the labels, in which the things that
 * are named in many languages, and so are likely to be what the graph is about, weigh most. Each has a solution, for a
 * sampled thing vouches for it.
 */
final class LabelledExamples {
    private static final int SAMPLES = 400;
    private static final int STARS = 2;
    private static final int EDGES = 2;
    private static final int MOST_LABEL_PREDICATES = 4;

    /** Bounds the work for a thing with a great many predicates, types or labels. */
    private static final int MOST_READ = 200;

    private static final Pattern NAMING = Pattern.compile("(?i)name|label|title");

    private final IndexedGraph graph;
    private final Catalog catalog;
    private final TermDictionary.Reader terms;
    private final @Nullable Node name;
    private final Prefixes prefixes;
    private final int type;
    private final List<Integer> labels;

    /** The term IDs of a subject with an IRI, of a predicate that labels it, and of its rarest class or else 0. */
    private record Thing(int id, int label, int type) {}

    private record Link(Thing from, int predicate, Thing to) {}

    /** {@code name} is what the queries put after GRAPH; null for the default graph. */
    LabelledExamples(StoredGraph table, @Nullable Node name, Prefixes prefixes) {
        this.graph = table.triples();
        this.catalog = table.catalog();
        this.terms = graph.dictionary().reader();
        this.name = name;
        this.prefixes = prefixes;
        this.type = IdPattern.orAbsent(terms.locate(RDF.Nodes.type));
        // A vocabulary of the dataset's own is likely to have a predicate with such a name.
        Stream<String> own = catalog.predicates().stream()
                .map(Catalog.PredicateStatistics::iri)
                .filter(iri -> NAMING.matcher(Names.local(iri)).matches());
        this.labels = Stream.concat(Labels.PREDICATES.stream(), own)
                .distinct()
                .map(iri -> terms.locate(Terms.bytes(iri)))
                .filter(id -> id > 0 && count(ANY, id, ANY) > 0 && QueryText.canName(terms.node(id)))
                .sorted(Comparator.comparingInt(id -> -count(ANY, id, ANY)))
                .limit(MOST_LABEL_PREDICATES)
                .toList();
    }

    /** None if nothing has a label. */
    List<Example> all() {
        List<Thing> things = sample();
        List<Example> examples = new ArrayList<>();
        commonest(things.stream(), Thing::type).limit(STARS).map(this::star).forEach(examples::add);
        // A link that nearly always leads to the same thing tells little.
        List<Link> links = commonest(things.stream().flatMap(this::links), Link::predicate)
                .sorted(Comparator.comparingLong(
                        group -> -group.stream().map(Link::to).distinct().count()))
                .flatMap(group ->
                        commonest(group.stream(), link -> link.from.type).limit(1))
                .map(group -> group.get(0))
                .toList();
        links.stream().findFirst().map(this::join).ifPresent(examples::add);
        // For variety, the second link that is quick to count, if there are two.
        links.stream()
                .filter(link -> statistics(link.predicate).triples() <= Examples.MOST_COUNTED)
                .limit(2)
                .reduce((first, second) -> second)
                .map(this::tally)
                .ifPresent(examples::add);
        return examples;
    }

    /** The groups of items with one key, the largest first. */
    private static <T> Stream<List<T>> commonest(Stream<T> items, Function<T, Integer> key) {
        return items.collect(Collectors.groupingBy(key, TreeMap::new, Collectors.toList())).values().stream()
                .sorted(Comparator.comparingInt(group -> -group.size()));
    }

    private List<Thing> sample() {
        long all = labels.stream().mapToLong(label -> count(ANY, label, ANY)).sum();
        Set<Thing> things = new LinkedHashSet<>();
        for (int label : labels) {
            for (TripleCursor cursor = graph.cursor().open(ANY, label, ANY);
                    cursor.next();
                    cursor.skip(all / SAMPLES)) {
                thing(cursor.subject()).ifPresent(things::add);
            }
        }
        return List.copyOf(things);
    }

    private Optional<Thing> thing(int id) {
        if (id > graph.dictionary().subjectCount()
                || graph.dictionary().blankNodes().contains(id)) {
            return Optional.empty();
        }
        return labels.stream()
                .filter(label -> hasLiteral(id, label))
                .findFirst()
                .map(label -> new Thing(id, label, rarestClass(id)));
    }

    private int rarestClass(int subject) {
        return objects(subject, type, MOST_READ)
                .boxed()
                .min(Comparator.comparingInt(each -> count(ANY, type, each)))
                .orElse(0);
    }

    private Stream<Link> links(Thing from) {
        return predicates(from)
                .flatMap(predicate -> objects(from.id, predicate, 1)
                        .filter(object -> object != from.id)
                        .boxed()
                        .flatMap(object -> thing(object).stream())
                        .map(to -> new Link(from, predicate, to)))
                .filter(link -> QueryText.canName(terms.node(link.predicate)));
    }

    /** Things of one class, with the values that most of them have just one of. */
    private Example star(List<Thing> things) {
        // A literal says more in a table than an IRI does.
        Map<Integer, Long> worth = new HashMap<>();
        for (Thing thing : things) {
            plainPredicates(thing).forEach(id -> worth.merge(id, hasLiteral(thing.id, id) ? 4L : 3L, Long::sum));
        }
        Function<Thing, List<Integer>> best = thing -> plainPredicates(thing)
                .sorted(Comparator.comparing(id -> -requireNonNull(worth.get(id))))
                .filter(id -> QueryText.canName(terms.node(id)))
                .limit(EDGES)
                .toList();
        Thing model = things.stream()
                .limit(SAMPLES / 10)
                .max(Comparator.comparingLong(thing -> best.apply(thing).stream()
                        .mapToLong(id -> requireNonNull(worth.get(id)))
                        .sum()))
                .orElseThrow();
        List<String> shown = best.apply(model).stream().map(this::iri).toList();
        var text = new QueryText(prefixes);
        String subject = text.variable(className(model).orElse("thing"));
        List<String> edges = typeEdge(text, model);
        edges.add(labelEdge(text, model, text.variable("label")));
        shown.stream().map(text::edge).forEach(edges::add);
        text.star(subject, edges);
        String title = Stream.concat(Stream.of(iri(model.label)), shown.stream())
                .map(Names::local)
                .collect(Collectors.joining(
                        ", ", className(model).map(Names::local).orElse("Things") + " with ", ""));
        return new Example(title, text.select("*", name, Examples.LIMIT));
    }

    /** The predicates with one value, which differs between subjects and is a literal or has a label in turn. */
    private Stream<Integer> plainPredicates(Thing thing) {
        return predicates(thing)
                .filter(predicate -> count(thing.id, predicate, ANY) == 1
                        && statistics(predicate).objects() > 1)
                .filter(predicate -> hasLiteral(thing.id, predicate)
                        || objects(thing.id, predicate, 1)
                                .anyMatch(object -> thing(object).isPresent()));
    }

    private boolean hasLiteral(int subject, int predicate) {
        return objects(subject, predicate, 1).anyMatch(graph.dictionary().literals()::contains);
    }

    private Example join(Link link) {
        var text = new QueryText(prefixes);
        String from = text.variable(className(link.from).orElse("thing"));
        String to = text.variable(className(link.to).orElse(iri(link.predicate)));
        List<String> edges = typeEdge(text, link.from);
        edges.add(labelEdge(text, link.from, text.variable(from.substring(1) + "Label")));
        edges.add(text.name(iri(link.predicate)) + " " + to);
        text.star(from, edges);
        text.star(to, List.of(labelEdge(text, link.to, text.variable(to.substring(1) + "Label"))));
        return new Example(
                className(link.from).map(Names::local).orElse("Things") + " and "
                        + className(link.to).map(Names::local).orElse("others") + ", joined by "
                        + Names.local(iri(link.predicate)),
                text.select("*", name, Examples.LIMIT));
    }

    private Example tally(Link link) {
        var text = new QueryText(prefixes);
        text.star("?subject", List.of(text.name(iri(link.predicate)) + " ?value"));
        text.star("?value", List.of(labelEdge(text, link.to, "?label")));
        return new Example(
                "The most frequent values of " + Names.local(iri(link.predicate)),
                text.select(
                        "?value ?label (COUNT(*) AS ?count)",
                        name,
                        "GROUP BY ?value ?label\nORDER BY DESC(?count)\n" + Examples.LIMIT));
    }

    private List<String> typeEdge(QueryText text, Thing thing) {
        return className(thing).stream()
                .map(iri -> "a " + text.name(iri))
                .collect(Collectors.toCollection(ArrayList::new));
    }

    private Optional<String> className(Thing thing) {
        return Optional.of(thing.type)
                .filter(id -> id > 0 && QueryText.canName(terms.node(id)))
                .map(this::iri);
    }

    /** Keeps to one language if the labels have several, or else each thing would fill a page of rows. */
    private String labelEdge(QueryText text, Thing thing, String variable) {
        List<String> languages = objects(thing.id, thing.label, MOST_READ)
                .mapToObj(terms::node)
                .filter(Node::isLiteral)
                .map(Node::getLiteralLanguage)
                .toList();
        String language = languages.contains("en") ? "en" : languages.get(0);
        Catalog.PredicateStatistics all = statistics(thing.label);
        if (all.triples() > all.subjects() && language.matches("[-A-Za-z0-9]+")) {
            text.filter("LANG(" + variable + ") = \"" + language + "\"");
        }
        return text.name(iri(thing.label)) + " " + variable;
    }

    /** A thing's predicates other than its type and its labels. */
    private Stream<Integer> predicates(Thing thing) {
        var found = new IntArrayList();
        graph.forEachPredicate(thing.id, (number, triples) -> {
            if (found.size() < MOST_READ) found.add(graph.dictionary().predicateTerm(number));
        });
        return found.intStream().boxed().filter(id -> id != type && !labels.contains(id));
    }

    private IntStream objects(int subject, int predicate, int most) {
        IntStream.Builder found = IntStream.builder();
        TripleCursor cursor = graph.cursor().open(subject, predicate, ANY);
        for (int i = 0; i < most && cursor.next(); i++) found.add(cursor.object());
        return found.build();
    }

    private int count(int subject, int predicate, int object) {
        return graph.cursor().open(subject, predicate, object).count();
    }

    private Catalog.PredicateStatistics statistics(int predicate) {
        return catalog.predicates().get(graph.dictionary().predicateNumber(predicate) - 1);
    }

    private String iri(int id) {
        return terms.node(id).getURI();
    }
}
