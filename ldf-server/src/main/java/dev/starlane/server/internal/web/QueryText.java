package dev.starlane.server.internal.web;

import dev.starlane.StarlaneException;
import dev.starlane.engine.internal.sparql.Queries;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.jspecify.annotations.Nullable;

/** Writes one example query, making up its prefixes and variables from the IRIs in it. */
final class QueryText {
    private static final Pattern WORD = Pattern.compile("[A-Za-z][A-Za-z0-9_]*");
    private static final Set<String> DULL =
            Set.of("http", "https", "www", "org", "com", "net", "ns", "id", "vocab", "schema");

    private final Map<String, String> prefixes = new LinkedHashMap<>();
    private final Set<String> variables = new HashSet<>();
    private final List<String> lines = new ArrayList<>();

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
        String name = unused(stem, variables);
        variables.add(name);
        return "?" + name;
    }

    private static String unused(String stem, Collection<String> used) {
        String name = stem;
        for (int number = 2; used.contains(name); number++) name = stem + number;
        return name;
    }

    String name(String iri) {
        String namespace = Names.namespace(iri);
        if (namespace.isEmpty()
                || !WORD.matcher(Names.local(iri)).matches()
                || !canName(NodeFactory.createURI(namespace))) {
            return "<" + iri + ">";
        }
        return prefixes.computeIfAbsent(namespace, key -> unused(prefixFor(key), prefixes.values())) + ":"
                + Names.local(iri);
    }

    private static String prefixFor(String namespace) {
        return Objects.requireNonNullElseGet(
                Names.prefix(namespace),
                () -> WORD.matcher(namespace)
                        .results()
                        .map(word -> word.group().toLowerCase(Locale.ROOT))
                        .filter(word -> !DULL.contains(word))
                        .reduce("ns", (earlier, later) -> later));
    }

    /** A predicate and a new variable for its object. */
    String edge(String predicate) {
        return name(predicate) + " " + variable(predicate);
    }

    void star(String subject, List<String> edges) {
        lines.add(subject + " " + String.join(" ;\n    ", edges) + " .");
    }

    /** The whole query, over the default graph if {@code graph} is null. */
    String select(String projection, @Nullable Node graph, String modifiers) {
        String body = String.join("\n", lines).indent(2);
        if (graph != null) {
            body = ("GRAPH " + (canName(graph) ? name(graph.getURI()) : variable("graph")) + " {\n" + body + "}")
                    .indent(2);
        }
        var text = new StringBuilder();
        prefixes.forEach((namespace, prefix) -> text.append("PREFIX " + prefix + ": <" + namespace + ">\n"));
        return text + "SELECT " + projection + " WHERE {\n" + body + "}\n" + modifiers;
    }
}
