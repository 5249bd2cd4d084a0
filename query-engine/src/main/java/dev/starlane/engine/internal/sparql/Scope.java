package dev.starlane.engine.internal.sparql;

import dev.starlane.engine.internal.GraphSource;
import java.util.Collection;
import java.util.Set;
import org.apache.jena.sparql.core.Var;

/**
 * What the compiler knows of the place where a pattern runs.
 *
 * @param input the variables that the input rows may bind
 * @param isUnit whether the input is a single row that binds nothing
 * @param substituted input variables that stand for their values throughout the pattern, as in EXISTS
 * @param inGraph input variables whose values are known to be subjects or objects of the graph
 * @param needed the variables that anything after the pattern reads
 * @param limit how many rows the query is likely to read; only a hint
 * @param existence whether one solution for each input row is enough
 */
record Scope(
        GraphSource graph,
        Set<Var> input,
        boolean isUnit,
        Set<Var> substituted,
        Set<Var> inGraph,
        Set<Var> needed,
        long limit,
        boolean existence) {
    static final long NO_LIMIT = Long.MAX_VALUE;

    static Scope root(GraphSource graph, Collection<Var> needed, long limit) {
        return new Scope(graph, Set.of(), true, Set.of(), Set.of(), Set.copyOf(needed), limit, false);
    }

    /** For a pattern that is fed by others, which may bind {@code more}. */
    Scope after(Collection<Var> more, Collection<Var> moreInGraph) {
        return new Scope(
                graph,
                Variables.union(input, more),
                false,
                substituted,
                Variables.union(inGraph, moreInGraph),
                needed,
                limit,
                existence);
    }

    /** For a pattern whose rows are examined further, by something that reads {@code more}. */
    Scope before(Collection<Var> more) {
        return new Scope(graph, input, isUnit, substituted, inGraph, Variables.union(needed, more), limit, false);
    }

    /** For a pattern that sees no input but some substituted variables. */
    Scope apart(Set<Var> visible) {
        return new Scope(graph, visible, false, visible, Set.of(), needed, NO_LIMIT, false);
    }

    /** For a pattern that is only tested for a solution, by rows that bind {@code given} and a tag. */
    Scope probe(Set<Var> given, Var tag, boolean substitute) {
        return new Scope(graph, given, false, substitute ? given : Set.of(), Set.of(), Set.of(tag), NO_LIMIT, true);
    }

    Scope needing(Collection<Var> only) {
        return new Scope(graph, input, isUnit, substituted, inGraph, Set.copyOf(only), limit, false);
    }

    Scope limitedTo(long rows) {
        return new Scope(graph, input, isUnit, substituted, inGraph, needed, rows, existence);
    }

    Scope in(GraphSource other) {
        return new Scope(other, input, isUnit, substituted, Set.of(), needed, limit, existence);
    }

    /** Whether feeding the input in could give {@code read} a value that the pattern alone would not have given it. */
    boolean wouldLeak(Collection<Var> read, Set<Var> certain) {
        return read.stream()
                .anyMatch(variable ->
                        input.contains(variable) && !substituted.contains(variable) && !certain.contains(variable));
    }
}
