package dev.starlane.engine.internal.plan;

import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.PlanNode.TripleTerm;
import java.util.Set;

/** What the {@link Rewriter} asks about a dataset's table of triple terms. A query without any asks nothing. */
public record TripleTermIndex(DatasetSource dataset) {
    static final TripleTermIndex NONE =
            new TripleTermIndex(DatasetSource.of(GraphSource.EMPTY, Set.of(), name -> GraphSource.EMPTY));

    /** A term from the table goes through the client to its pattern, which costs about as much as taking this many apart. */
    private static final int COST_OF_LOOKUP = 4;

    /** So few are not worth fetching the statistics of the pattern's graph. */
    private static final int FEW_TERMS = 256;

    boolean exists() {
        return dataset.tripleTerms().isPresent();
    }

    /** Whether it is less work to start from the table than from the pattern that has the term, by their statistics. */
    boolean isBetterStart(TripleTerm triple, Match pattern) {
        long terms = dataset.tripleTerms().orElseThrow().estimate(triple.parts());
        return terms <= FEW_TERMS
                || pattern.triples().stream()
                        .allMatch(each -> COST_OF_LOOKUP * terms
                                <= dataset.defaultGraph().estimate(each)
                                        + dataset.quads()
                                                .orElse(GraphSource.EMPTY)
                                                .estimate(each));
    }
}
