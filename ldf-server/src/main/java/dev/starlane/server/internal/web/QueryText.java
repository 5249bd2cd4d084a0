package dev.starlane.server.internal.web;

import static java.util.Objects.requireNonNull;

import dev.starlane.StarlaneException;
import dev.starlane.engine.internal.sparql.Queries;
import dev.starlane.rdf.internal.Prefixes;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.jspecify.annotations.Nullable;

/** Writes one example query, making up its variables, and the prefixes that the dataset lacks, from the IRIs in it. */
final class QueryText {
    private static final Pattern WORD = Pattern.compile("[A-Za-z][A-Za-z0-9_]*");
    private static final Set<String> DULL =
            Set.of("http", "https", "www", "org", "com", "net", "ns", "id", "vocab", "schema", "ontology");

    private final Prefixes known;

    /** By namespace. */
    private final Map<String, String> prefixes = new LinkedHashMap<>();

    private final Set<String> variables = new HashSet<>();
    private final List<String> lines = new ArrayList<>();
    private final List<String> filters = new ArrayList<>();

    QueryText(Prefixes known) {
        this.known = known;
    }

    /** Whether a query can name a term: a store may have IRIs that the parser refuses, or resolves to others. */
    static boolean canName(Node term) {
        if (!term.isURI()) return false;
        try {
            return Queries.parsePatterns("?s ?p <" + term.getURI() + ">")
                    .get(0)
                    .getObject()
                    .equals(term);
        } catch (StarlaneException e) {
            return false;
        }
    }

    /** A new variable that is named after an IRI. */
    String variable(String iri) {
        String local = Names.local(iri);
        String stem =
                WORD.matcher(local).matches() ? Character.toLowerCase(local.charAt(0)) + local.substring(1) : "value";
        String name = unused(stem, variables::contains);
        variables.add(name);
        return "?" + name;
    }

    private static String unused(String stem, Predicate<String> used) {
        String name = stem;
        for (int number = 2; used.test(name); number++) name = stem + number;
        return name;
    }

    String name(String iri) {
        String prefixed = known.shorten(iri).orElse(null);
        if (prefixed != null) {
            String prefix = prefixed.substring(0, prefixed.indexOf(':'));
            prefixes.put(requireNonNull(known.asMap().get(prefix)), prefix);
            return prefixed;
        }
        String namespace = Names.namespace(iri);
        if (namespace.isEmpty()
                || !WORD.matcher(Names.local(iri)).matches()
                || !canName(NodeFactory.createURI(namespace))) {
            return "<" + iri + ">";
        }
        return prefixes.computeIfAbsent(
                        namespace,
                        key -> unused(
                                prefixFor(key),
                                name -> prefixes.containsValue(name)
                                        || known.asMap().containsKey(name)))
                + ":" + Names.local(iri);
    }

    /** The known prefixes, and after them those that were made up so far. */
    Map<String, String> allPrefixes() {
        Map<String, String> all = new LinkedHashMap<>(known.asMap());
        prefixes.forEach((namespace, prefix) -> all.putIfAbsent(prefix, namespace));
        return all;
    }

    private static String prefixFor(String namespace) {
        return WORD.matcher(namespace)
                .results()
                .map(word -> word.group().toLowerCase(Locale.ROOT))
                .filter(word -> !DULL.contains(word))
                .reduce("ns", (earlier, later) -> later);
    }

    /** A predicate and a new variable for its object. */
    String edge(String predicate) {
        return name(predicate) + " " + variable(predicate);
    }

    void star(String subject, List<String> edges) {
        lines.add(subject + " " + String.join(" ;\n    ", edges) + " .");
    }

    /** A condition, which goes after all stars. */
    void filter(String expression) {
        filters.add("FILTER(" + expression + ")");
    }

    /** The whole query, over the default graph if {@code graph} is null. */
    String select(String projection, @Nullable Node graph, String modifiers) {
        String body = Stream.concat(lines.stream(), filters.stream())
                .collect(Collectors.joining("\n"))
                .indent(2);
        if (graph != null) {
            body = ("GRAPH " + (canName(graph) ? name(graph.getURI()) : variable("graph")) + " {\n" + body + "}")
                    .indent(2);
        }
        var text = new StringBuilder();
        prefixes.forEach((namespace, prefix) -> text.append("PREFIX " + prefix + ": <" + namespace + ">\n"));
        return text + "SELECT " + projection + " WHERE {\n" + body + "}\n" + modifiers;
    }
}
