package dev.starlane.engine.internal;

import java.util.Collection;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.jena.sparql.core.Var;

/**
 * The one way in which bindings are fed into a pattern: a chunk's distinct keys go to the pattern together, and its
 * matches are paired with the chunk's rows. The pattern may be a request, a partition, a path or a table.
 */
public final class BindJoin {
    private BindJoin() {}

    /**
     * Joins a chunk with a pattern.
     *
     * @param variables the pattern's variables; those that a row binds make its key
     * @param wanted the variables to keep
     * @param pattern gives the matches of distinct, fully bound keys, each with the key's row in {@link
     *     HiddenVariables#KEY}
     */
    public static Rows join(
            Batch chunk,
            Collection<Var> variables,
            Predicate<Var> wanted,
            Function<Batch, Rows> pattern,
            Deadline deadline) {
        Predicate<Var> kept = wanted.and(variable -> !variable.equals(HiddenVariables.KEY));
        if (chunk.size() == 1 && chunk.variables().isEmpty()) {
            return pattern.apply(chunk).map(matches -> matches.keep(kept));
        }
        return Rows.concat(chunk.byBoundVariables(variables).entrySet(), group -> {
            var rows = new KeyedRows(group.getValue(), group.getKey());
            return pattern.apply(rows.keys())
                    .flatMap(matches -> rows.join(matches, matches.column(HiddenVariables.KEY), kept, deadline));
        });
    }
}
