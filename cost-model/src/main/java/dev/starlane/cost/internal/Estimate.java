package dev.starlane.cost.internal;

import dev.starlane.family.internal.Catalog;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.jena.sparql.core.Var;

/**
 * The expected solutions of a pattern.
 *
 * @param rows exactly 0 only if there provably are none
 */
public record Estimate(double rows, Map<Var, Domain> variables) {
    /** Keeps products of selectivities and cardinalities away from 0 and infinity. */
    private static final double FEWEST_ROWS = 1e-9;

    private static final double MOST_ROWS = 1e18;

    static final Estimate EMPTY = new Estimate(0, Map.of());

    /**
     * The terms that a variable's values are drawn from.
     *
     * @param termBytes the compressed size of one
     */
    public record Domain(double size, double termBytes) {}

    /** Some rows, in which each variable may have a different value every time. */
    static Estimate unique(double rows, Collection<Var> variables) {
        return new Estimate(
                rows,
                variables.stream()
                        .distinct()
                        .collect(Collectors.toMap(variable -> variable, variable -> new Domain(rows, 0))));
    }

    static Estimate possible(double rows, Map<Var, Domain> variables) {
        return new Estimate(Math.min(MOST_ROWS, Math.max(FEWEST_ROWS, rows)), variables);
    }

    /** Joins, assuming that values are independent and that the smaller domain lies within the larger. */
    Estimate join(Estimate other) {
        double joined = rows * other.rows;
        Map<Var, Domain> merged = new HashMap<>(variables);
        for (Map.Entry<Var, Domain> entry : other.variables.entrySet()) {
            Domain theirs = entry.getValue();
            Domain ours = merged.putIfAbsent(entry.getKey(), theirs);
            if (ours != null) {
                joined /= Math.max(1, Math.max(ours.size(), theirs.size()));
                merged.put(
                        entry.getKey(),
                        new Domain(
                                Math.min(ours.size(), theirs.size()), Math.max(ours.termBytes(), theirs.termBytes())));
            }
        }
        return possible(joined, merged);
    }

    boolean sharesVariableWith(Estimate other) {
        return !Collections.disjoint(variables.keySet(), other.variables.keySet());
    }

    /** The distinct combinations of some variables. */
    double distinct(Collection<Var> columns) {
        double combinations = 1;
        for (Var column : columns) {
            combinations = Math.min(MOST_ROWS, combinations * domain(column).size());
        }
        return Catalog.distinctAmong(rows, combinations);
    }

    /** The compressed size of some rows of these columns: each distinct term once, and an index for each cell. */
    double bytes(double rowCount, Collection<Var> columns) {
        double bytes = 0;
        for (Var column : columns) {
            double terms = Catalog.distinctAmong(rowCount, domain(column).size());
            bytes += terms * domain(column).termBytes() + rowCount * Math.log(1 + terms) / Math.log(2) / Byte.SIZE;
        }
        return bytes;
    }

    private Domain domain(Var variable) {
        return variables.getOrDefault(variable, new Domain(1, 0));
    }
}
