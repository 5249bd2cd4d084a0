package dev.starlane.server.internal.search;

import dev.starlane.hdt.internal.Failures;
import dev.starlane.server.internal.Parameters;
import java.util.Locale;
import java.util.stream.Stream;

/** What a search can be narrowed to. */
enum Kind {
    /** Anything with an IRI. */
    RESOURCE,
    /** An IRI that is some resource's type. */
    CLASS,
    /** An IRI that is some triple's predicate. */
    PREDICATE;

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    static Kind of(String label) {
        return Stream.of(values())
                .filter(kind -> kind.label().equals(label))
                .findFirst()
                .orElseThrow(() -> Failures.badInput(
                        "The parameter 'kind' is resource, class or predicate, not " + Parameters.quote(label)));
    }
}
