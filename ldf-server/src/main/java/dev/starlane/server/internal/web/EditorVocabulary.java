package dev.starlane.server.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.family.internal.Json;
import dev.starlane.rdf.internal.Prefixes;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;

/**
 * What the editor can complete without asking the server.
 *
 * @param prefixes pairs of a prefix and its namespace, the preferred ones first
 * @param predicates the most frequent first
 * @param classes likewise
 */
record EditorVocabulary(List<List<String>> prefixes, List<String> predicates, List<String> classes) {
    private static final int MOST_NAMESPACES = 30;

    /** N-Triples and HDT files declare no prefixes, so the vocabulary's namespaces get those that examples would. */
    static String json(Prefixes known, Overview overview) {
        List<String> predicates = iris(overview.predicates());
        List<String> classes = iris(overview.classes());
        var naming = new QueryText(known);
        Set<String> namespaces = new HashSet<>();
        for (String iri : Stream.concat(predicates.stream(), classes.stream()).toList()) {
            if (namespaces.size() < MOST_NAMESPACES && namespaces.add(Names.namespace(iri))) naming.name(iri);
        }
        List<List<String>> prefixes = naming.allPrefixes().entrySet().stream()
                .map(entry -> List.of(entry.getKey(), entry.getValue()))
                .toList();
        return new String(Json.write(new EditorVocabulary(prefixes, predicates, classes)), UTF_8);
    }

    private static List<String> iris(List<Overview.Counted> terms) {
        return terms.stream()
                .map(Overview.Counted::term)
                .filter(Node::isURI)
                .map(Node::getURI)
                .toList();
    }
}
