package dev.starlane.server.internal.search;

import dev.starlane.hdt.internal.Terms;
import dev.starlane.server.internal.web.Lookup;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.jena.graph.Node;

/**
 * A text by which a resource can be found.
 *
 * @param language empty if it has none
 */
record Name(String text, String language) {
    /** Only so much of a longer literal is searched. */
    private static final int MOST_BYTES = 1000;

    /** So many of one resource's names are searched. */
    static final int MOST_PER_RESOURCE = 2000;

    /** The name in a stored term; empty if that is no literal. */
    static Optional<Name> of(byte[] term, int length) {
        if (!Terms.isLiteral(term, 0, length)) return Optional.empty();
        int close = length - 1;
        while (term[close] != '"') close--;
        int end = Math.min(close, 1 + MOST_BYTES);
        // A character's later bytes start with the bits 10.
        while ((term[end] & 0xC0) == 0x80) end--;
        Node ending = Terms.node('"' + Terms.string(term, close, length - close));
        return Optional.of(new Name(Terms.string(term, 1, end - 1), ending.getLiteralLanguage()));
    }

    /** The values of some predicates, from all graphs. */
    static List<Name> of(Node resource, List<Node> predicates, Lookup lookup) {
        List<Name> names = new ArrayList<>();
        for (Node predicate : predicates) {
            lookup.forEachObject(
                    resource,
                    predicate,
                    MOST_PER_RESOURCE - names.size(),
                    (term, length) -> of(term, length).ifPresent(names::add));
        }
        return names;
    }
}
