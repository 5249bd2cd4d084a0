package dev.starlane.engine.internal;

import dev.starlane.engine.internal.plan.Cutter;
import dev.starlane.engine.internal.plan.Sequel;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.reduce.Reducer;
import org.apache.jena.graph.Triple;
import org.jspecify.annotations.Nullable;

/** One graph, or {@linkplain DatasetSource#quads all named graphs}, as one query sees it. IDs are those of the query's {@link TermSpace}. */
public interface GraphSource {
    /** The graph with no triples. */
    GraphSource EMPTY = new GraphSource() {
        @Override
        public Rows match(Subplan subplan, Batch keys) {
            return Rows.empty();
        }

        @Override
        public long estimate(Triple pattern) {
            return 0;
        }

        @Override
        public boolean isKnownEmpty() {
            return true;
        }
    };

    /**
     * Answers a subplan that is a basic graph pattern.
     *
     * @param keys distinct rows that bind exactly the subplan's inputs, in order; {@link Batch#unit()} if it has none
     * @return the subplan's outputs and, if it has inputs, each solution's row of {@code keys} in {@link
     *     HiddenVariables#KEY}
     */
    Rows match(Subplan subplan, Batch keys);

    /**
     * Is offered any subplan that {@link Cutter} allows, with keys as for {@link #match}. Its rows have the {@link
     * Reducer#columns}.
     *
     * @param sequel what the query does afterwards, if the source may do that too
     */
    default Placement place(Subplan subplan, Batch keys, @Nullable Sequel sequel) {
        return new Placement.Declined("the source answers only patterns", this);
    }

    /** Roughly how many triples match a pattern, to order joins across sources. */
    long estimate(Triple pattern);

    /** Whether it certainly has no triples. False if finding out would take a request. */
    default boolean isKnownEmpty() {
        return false;
    }
}
