package dev.starlane.engine.internal;

import org.apache.jena.graph.Triple;

/** One graph, wherever it is, as one query sees it. IDs are those of the query's {@link TermSpace}. */
public interface GraphSource {
    /** The graph with no triples. */
    GraphSource EMPTY = new GraphSource() {
        @Override
        public Rows match(Lookup lookup, Batch keys) {
            return Rows.empty();
        }

        @Override
        public long estimate(Triple pattern) {
            return 0;
        }
    };

    /**
     * Answers a lookup.
     *
     * @param keys distinct rows that bind exactly the lookup's inputs, in order; {@link Batch#unit()} if it has none
     * @return the lookup's outputs and, if it has inputs, each solution's row of {@code keys} in {@link
     *     HiddenVariables#KEY}
     */
    Rows match(Lookup lookup, Batch keys);

    /** Roughly how many triples match a pattern, to order joins across sources. */
    long estimate(Triple pattern);
}
