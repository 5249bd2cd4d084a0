package dev.starlane.workload.internal;

import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import org.jspecify.annotations.Nullable;

/** A triple and its graph, on their way to a shard. The terms are in the form of {@link Terms}, and are never changed. */
record Statement(byte @Nullable [] graph, byte[] subject, byte[] predicate, byte[] object) {
    /** Receives a statement for a shard. */
    interface Sink {
        void add(int shard, Statement statement);
    }

    boolean hasBlankNode() {
        return hasBlankNode(subject)
                || hasBlankNode(predicate)
                || hasBlankNode(object)
                || (graph != null && hasBlankNode(graph));
    }

    private static boolean hasBlankNode(byte[] term) {
        return TripleTerms.hasBlankNode(term, 0, term.length);
    }

    /** The terms go in as they stand in N-Quads, since blank nodes that look alike are numbered in order of appearance. */
    void addTo(DatasetBuffer buffer) {
        buffer.add(graph, subject, predicate, object);
    }
}
