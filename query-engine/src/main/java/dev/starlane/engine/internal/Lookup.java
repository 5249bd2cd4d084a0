package dev.starlane.engine.internal;

import dev.starlane.cost.internal.Demand;
import dev.starlane.cost.internal.Star;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.expr.Expr;

/**
 * What a source is asked for: the solutions of a basic graph pattern, as a bag, for each of some keys.
 *
 * @param patterns at least one
 * @param filters {@linkplain SimpleFilters simple} conditions on the patterns' variables, which the source must apply
 * @param inputs the variables that the keys bind
 * @param outputs the other variables that the caller needs
 * @param limit how many rows the query is likely to read; only a hint
 * @param existence one solution for each key is enough, though more do no harm
 */
public record Lookup(
        List<Triple> patterns, List<Expr> filters, List<Var> inputs, List<Var> outputs, long limit, boolean existence) {
    public Lookup {
        patterns = List.copyOf(patterns);
        filters = List.copyOf(filters);
        inputs = List.copyOf(inputs);
        outputs = List.copyOf(outputs);
    }

    /** A lookup that returns those of the patterns' variables that are {@code wanted} and no inputs. */
    public static Lookup of(
            List<Triple> patterns,
            List<Expr> filters,
            List<Var> inputs,
            Predicate<Var> wanted,
            long limit,
            boolean existence) {
        List<Var> outputs = Star.variablesOf(patterns).stream()
                .filter(variable -> wanted.test(variable) && !inputs.contains(variable))
                .toList();
        return new Lookup(patterns, filters, inputs, outputs, limit, existence);
    }

    /** Every variable: the inputs, the outputs, then the others. */
    public List<Var> variables() {
        return Stream.of(inputs, outputs, Star.variablesOf(patterns))
                .flatMap(Collection::stream)
                .distinct()
                .toList();
    }

    public Demand demand(int keys) {
        return new Demand(patterns, inputs, keys, outputs, limit);
    }

    /**
     * The part of this lookup that some of its patterns make up, for keys that bind {@code bound}. It takes the filters
     * that it can decide, and returns the variables that anything after it needs.
     */
    public Lookup head(List<Triple> own, List<Var> bound) {
        Set<Var> variables = Star.variablesOf(own);
        Lookup tail = tail(own);
        Set<Var> needed = tail.needs();
        List<Expr> decided = filters.stream()
                .filter(filter -> variables.containsAll(filter.getVarsMentioned()))
                .toList();
        return of(
                own,
                decided,
                bound,
                needed::contains,
                limit,
                existence && tail.patterns.isEmpty() && tail.filters.isEmpty());
    }

    /** What remains after {@link #head}: perhaps no pattern, and filters that span both parts. */
    public Lookup tail(List<Triple> own) {
        Set<Var> variables = Star.variablesOf(own);
        return new Lookup(
                patterns.stream().filter(pattern -> !own.contains(pattern)).toList(),
                filters.stream()
                        .filter(filter -> !variables.containsAll(filter.getVarsMentioned()))
                        .toList(),
                inputs,
                outputs,
                limit,
                existence);
    }

    /** The variables that the patterns, the filters or the caller read. */
    public Set<Var> needs() {
        Set<Var> needed = Star.variablesOf(patterns);
        needed.addAll(outputs);
        filters.forEach(filter -> needed.addAll(filter.getVarsMentioned()));
        return needed;
    }
}
