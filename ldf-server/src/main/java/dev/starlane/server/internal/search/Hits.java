package dev.starlane.server.internal.search;

import dev.starlane.engine.internal.Deadline;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.server.internal.web.Labels;
import dev.starlane.server.internal.web.Languages;
import dev.starlane.server.internal.web.Lookup;
import dev.starlane.server.internal.web.Names;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.vocabulary.RDF;
import org.jspecify.annotations.Nullable;

/**
 * One page of what a search found.
 *
 * @param more whether further terms match
 */
record Hits(List<Hit> hits, boolean more) {
    private static final int MOST_TYPES = 5;

    /**
     * A term that was found.
     *
     * @param label as the term's own page has it, or else the name that matched, or else its local name
     * @param matched another name, if that fits the search better than the label
     */
    record Hit(Node term, Name label, @Nullable Name matched, List<Node> types) {}

    /** Runs a search. {@code named} is a term that the search spells out, and goes first. */
    static Hits of(
            Search search,
            Optional<Node> named,
            LabelIndex index,
            Lookup lookup,
            Languages languages,
            Deadline deadline) {
        int end = search.offset() + search.limit();
        List<Node> terms = Stream.concat(
                        named.stream(), index.find(search.words(), search.kind(), end + 1, deadline).stream())
                .distinct()
                .toList();
        var labels = new Labels(lookup, languages);
        List<Hit> hits = new ArrayList<>();
        for (Node term : terms.subList(Math.min(search.offset(), terms.size()), Math.min(end, terms.size()))) {
            Optional<Name> best = Name.of(term, index.predicates(), lookup).stream()
                    .max(Comparator.comparingInt((Name name) -> search.fit(name.text()))
                            .thenComparingInt(
                                    name -> -languages.rank(name.language().toLowerCase(Locale.ROOT))));
            Name label = labels.of(term)
                    .map(own -> new Name(own.text(), own.language()))
                    .or(() -> best)
                    .orElseGet(() -> new Name(term.isURI() ? Names.local(term.getURI()) : "", ""));
            Name matched = best.filter(name -> search.fit(name.text()) > search.fit(label.text()))
                    .orElse(null);
            hits.add(new Hit(term, label, matched, types(term, lookup)));
        }
        return new Hits(hits, terms.size() > end);
    }

    private static List<Node> types(Node term, Lookup lookup) {
        Set<Node> types = new LinkedHashSet<>();
        lookup.forEachObject(term, RDF.Nodes.type, MOST_TYPES, (type, length) -> {
            if (types.size() < MOST_TYPES && Terms.kind(type, 0, length) == Terms.Kind.IRI) {
                types.add(Terms.decode(type, 0, length));
            }
        });
        return List.copyOf(types);
    }
}
