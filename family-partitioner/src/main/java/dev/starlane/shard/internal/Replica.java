package dev.starlane.shard.internal;

import dev.starlane.hdt.internal.Terms;
import java.util.List;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;

/**
 * Border triples of the default graph that every shard has a copy of: those at the end of a path of joins that starts
 * at one of its own triples. So a sub-query that follows the path need not leave the shard.
 *
 * @param anchor the shard's own triples that the path starts at
 * @param idOnly whether the copies leave out their objects; see {@link #idPredicate}
 */
public record Replica(Feature anchor, List<Hop> hops, boolean idOnly) {
    public static final String ID_NAMESPACE = "urn:starlane:id-only:";

    /** A join of one end of the triples so far with one end of a feature's. */
    public record Hop(End from, End to, Feature feature) {}

    public Replica {
        hops = List.copyOf(hops);
    }

    /** The hop to the triples that are copied. */
    public Hop lastHop() {
        return hops.get(hops.size() - 1);
    }

    /** The predicate of ID-only copies. Their objects number each subject's values, as {@link #number} does. */
    public static Node idPredicate(String predicate) {
        return NodeFactory.createURI(ID_NAMESPACE + predicate);
    }

    /** Whether a stored term is an {@link #idPredicate}. */
    public static boolean isIdPredicate(byte[] term) {
        return Terms.string(term, 0, Math.min(term.length, ID_NAMESPACE.length()))
                .equals(ID_NAMESPACE);
    }

    /** Stands for a subject's nth value, from 1. */
    public static Node number(int rank) {
        return NodeFactory.createLiteralString(Integer.toString(rank));
    }
}
