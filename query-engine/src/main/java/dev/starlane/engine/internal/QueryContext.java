package dev.starlane.engine.internal;

import dev.starlane.hdt.internal.TermDictionary;
import org.apache.jena.sparql.function.FunctionEnv;
import org.apache.jena.sparql.function.FunctionEnvBase;
import org.apache.jena.sparql.util.Context;
import org.jspecify.annotations.Nullable;

/** All that belongs to one run of a query. Only the deadline may be used from other threads. */
public record QueryContext(
        Deadline deadline,
        MemoryBudget memory,
        TermSpace terms,
        HiddenVariables hidden,
        Trace trace,
        Lazy<FunctionEnv> functions) {
    /**
     * Starts a query.
     *
     * @param base the dictionary of a graph at hand, whose IDs the query then uses as they are
     */
    public static QueryContext start(Deadline deadline, long memoryBytes, @Nullable TermDictionary base) {
        var memory = new MemoryBudget(memoryBytes);

        return new QueryContext(
                deadline,
                memory,
                new TermSpace(base, memory.account("its terms")),
                new HiddenVariables(),
                new Trace(),
                new Lazy<>(QueryContext::startFunctions));
    }

    /** Fixes {@code NOW()} for the query. That takes longer than a small match, and most queries have no expression. */
    private static FunctionEnv startFunctions() {
        var settings = new Context();
        Context.setCurrentDateTime(settings);
        return new FunctionEnvBase(settings);
    }
}
