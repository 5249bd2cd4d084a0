package dev.starlane.shard.internal;

import dev.starlane.hdt.internal.Terms;
import org.apache.jena.graph.Triple;
import org.jspecify.annotations.Nullable;

/**
 * The triples with a predicate, or with a predicate and an object: WawPart's P and PO features.
 *
 * @param object in the form of {@link Terms}; null for any
 */
public record Feature(String predicate, @Nullable String object) {
    public static Feature of(String predicate) {
        return new Feature(predicate, null);
    }

    /** Whether every match of a pattern is one of these triples. */
    public boolean covers(Triple pattern) {
        return pattern.getPredicate().hasURI(predicate)
                && (object == null
                        || (pattern.getObject().isConcrete() && object.equals(Terms.text(pattern.getObject()))));
    }

    @Override
    public String toString() {
        return object == null ? predicate : predicate + " " + object;
    }
}
