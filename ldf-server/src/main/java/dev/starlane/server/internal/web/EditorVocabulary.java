package dev.starlane.server.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.family.internal.Json;
import dev.starlane.rdf.internal.Prefixes;
import java.util.List;
import org.apache.jena.graph.Node;

/**
 * What the editor can complete without asking the server.
 *
 * @param prefixes pairs of a prefix and its namespace, the preferred ones first
 * @param predicates the most frequent first
 * @param classes likewise
 */
record EditorVocabulary(List<List<String>> prefixes, List<String> predicates, List<String> classes) {
    static String json(Prefixes prefixes, Overview overview) {
        List<List<String>> pairs = prefixes.asMap().entrySet().stream()
                .map(entry -> List.of(entry.getKey(), entry.getValue()))
                .toList();
        return new String(
                Json.write(new EditorVocabulary(pairs, iris(overview.predicates()), iris(overview.classes()))), UTF_8);
    }

    private static List<String> iris(List<Overview.Counted> terms) {
        return terms.stream()
                .map(Overview.Counted::term)
                .filter(Node::isURI)
                .map(Node::getURI)
                .toList();
    }
}
