package dev.starlane.server.internal.search;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.Prefixes;
import dev.starlane.server.internal.Parameters;
import dev.starlane.server.internal.web.Lookup;
import java.net.URLEncoder;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.jspecify.annotations.Nullable;

/**
 * What a request asks for.
 *
 * @param kind null for all, which includes blank nodes
 */
record Search(String text, List<String> words, @Nullable Kind kind, int offset, int limit) {
    /** No result after so many is shown, since a page has to find all those before it. */
    static final int MOST_RESULTS = 1000;

    private static final int USUAL_LIMIT = 20;
    private static final int HIGHEST_LIMIT = 100;
    private static final int MOST_WORDS = 64;
    private static final int MOST_CHARACTERS = 2000;

    static Search of(Parameters parameters) {
        String text = Objects.requireNonNullElse(parameters.get("q"), "").strip();
        List<String> words = text.length() > MOST_CHARACTERS ? List.of() : Words.of(text);
        if (text.length() > MOST_CHARACTERS || words.size() > MOST_WORDS) {
            throw Failures.badInput(
                    "A search can have up to " + MOST_WORDS + " words and " + MOST_CHARACTERS + " characters");
        }
        String kind = parameters.get("kind");
        long offset = parameters.integer("offset", 0, 0);
        if (offset >= MOST_RESULTS) {
            throw Failures.badInput("Only the first " + MOST_RESULTS + " results are listed; search for more words");
        }
        long limit =
                Math.min(parameters.integer("limit", 1, USUAL_LIMIT), Math.min(HIGHEST_LIMIT, MOST_RESULTS - offset));
        return new Search(text, words, kind == null ? null : Kind.of(kind), (int) offset, (int) limit);
    }

    /** The term whose IRI or prefixed name was typed in place of words, if the dataset has it. */
    Optional<Node> iri(Prefixes prefixes, Lookup lookup) {
        if (kind != null && kind != Kind.RESOURCE) return Optional.empty();
        String typed = text.replaceFirst("^<(.*)>$", "$1");
        return Stream.concat(Stream.of(typed), prefixes.expand(typed).stream())
                .filter(Prefixes::isIri)
                .map(NodeFactory::createURI)
                .filter(lookup::knows)
                .findFirst();
    }

    /** How well a name explains a match: the words that it has a start for, and one more if it has no others. */
    int fit(String name) {
        List<String> own = Words.of(name);
        long found = words.stream()
                .filter(word -> own.stream().anyMatch(candidate -> candidate.startsWith(word)))
                .count();
        return (int) found + (own.equals(words) ? 1 : 0);
    }

    /** The relative URL of this search with another kind or from another result on. */
    String link(@Nullable Kind otherKind, int otherOffset) {
        return "search?q=" + URLEncoder.encode(text, UTF_8)
                + (otherKind == null ? "" : "&kind=" + otherKind.label())
                + (limit == USUAL_LIMIT ? "" : "&limit=" + limit)
                + (otherOffset == 0 ? "" : "&offset=" + otherOffset);
    }
}
