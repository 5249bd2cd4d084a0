package dev.starlane.engine.internal.loop;

import static java.util.Objects.requireNonNull;

import dev.starlane.engine.internal.expression.Expression;
import dev.starlane.hdt.internal.QuadCursor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;

/** Chooses the order of quad patterns, by carrying sampled rows through them. The same input gives the same result. */
final class QuadOrder {
    private static final int STARTS_TRIED = 4;

    /** Below this, trying another order costs more than it can save. */
    private static final int CHEAP_STEPS = 5000;

    /** Opening a cursor takes a few searches. */
    private static final int STEPS_PER_LOOKUP = 4;

    /** Where a cursor cannot jump, this many of its first candidates stand for all, shared among the sampled rows. */
    private static final int CANDIDATES_READ = 512;

    private final Machine machine;
    private final List<Expression> filters;
    private final Map<Quad, QuadPattern> patterns = new HashMap<>();
    private final IdentityHashMap<Expression, BooleanSupplier> conditions = new IdentityHashMap<>();

    /**
     * One loop.
     *
     * @param decided the filters that follow it
     */
    record Stage(Quad quad, List<Expression> decided, Sample after, double cost) {}

    QuadOrder(Machine machine, List<Quad> quads, List<Expression> filters) {
        this.machine = machine;
        this.filters = filters;
        quads.forEach(quad -> patterns.put(quad, new QuadPattern(machine, quad)));
        filters.forEach(filter -> conditions.put(filter, machine.condition(filter)));
    }

    /** Tries the patterns with the fewest matches first, and continues each greedily. */
    List<Stage> choose(List<Quad> quads, Set<Var> bound, Sample before) {
        List<Stage> best = List.of();
        double least = Double.POSITIVE_INFINITY;
        for (Quad start :
                likeliest(quads, bound, before).stream().limit(STARTS_TRIED).toList()) {
            if (least < CHEAP_STEPS) break;
            List<Stage> stages = follow(start, quads, bound, before);
            double cost = stages.stream().mapToDouble(Stage::cost).sum();
            if (best.isEmpty() || cost < least) {
                best = stages;
                least = cost;
            }
        }
        return best;
    }

    private List<Stage> follow(Quad start, List<Quad> quads, Set<Var> given, Sample before) {
        List<Stage> stages = new ArrayList<>();
        List<Quad> open = new ArrayList<>(quads);
        Set<Var> bound = new HashSet<>(given);
        List<Expression> undecided = new ArrayList<>(filters);
        Sample sample = before;
        while (!open.isEmpty()) {
            machine.context().deadline().check();
            Quad next =
                    stages.isEmpty() ? start : likeliest(open, bound, sample).get(0);
            open.remove(next);
            bound.addAll(QuadPattern.variables(next));
            List<Expression> decided = undecided.stream()
                    .filter(filter -> bound.containsAll(filter.variables()))
                    .toList();
            undecided.removeAll(decided);
            stages.add(sample(next, decided, sample));
            sample = stages.get(stages.size() - 1).after;
        }
        return stages;
    }

    /** By their candidates for each row. A sample that has run dry cannot tell a join from a cross product, so those go last. */
    private List<Quad> likeliest(List<Quad> quads, Set<Var> bound, Sample sample) {
        Map<Quad, Double> candidates = new HashMap<>();
        for (Quad quad : quads) {
            candidates.put(
                    quad,
                    quads.size() == 1
                            ? 0
                            : Arrays.stream(candidates(quad, sample)).average().orElse(0));
        }
        return quads.stream()
                .sorted(Comparator.comparing((Quad quad) -> requireNonNull(candidates.get(quad)) > 1
                                && Collections.disjoint(bound, QuadPattern.variables(quad)))
                        .thenComparingDouble(quad -> requireNonNull(candidates.get(quad))))
                .toList();
    }

    private long[] candidates(Quad quad, Sample sample) {
        QuadPattern pattern = requireNonNull(patterns.get(quad));
        long[] candidates = new long[sample.rows().size()];
        for (int row = 0; row < candidates.length; row++) {
            sample.load(row, machine.frame());
            candidates[row] = pattern.open().estimate();
        }
        return candidates;
    }

    /** Takes matches at even distances along all rows' candidates, so that a row counts as often as it has them. */
    private Stage sample(Quad quad, List<Expression> decided, Sample before) {
        QuadPattern pattern = requireNonNull(patterns.get(quad));
        long[] candidates = candidates(quad, before);
        long total = Arrays.stream(candidates).sum();
        List<int[]> passed = new ArrayList<>();
        List<int[]> failed = new ArrayList<>();
        double solutions = 0;
        for (int row = 0; row < candidates.length; row++) {
            if (candidates[row] == 0) continue;
            before.load(row, machine.frame());
            QuadCursor cursor = pattern.open();
            boolean jumps = cursor.isEstimateExact();
            long tries = Math.min(candidates[row], (long)
                    Math.ceil((double) (jumps ? Sample.ROWS : CANDIDATES_READ) * candidates[row] / total));
            int passedBefore = passed.size();
            for (long i = 0; i < tries; i++) {
                if (jumps) pattern.open().skip((2 * i + 1) * candidates[row] / (2 * tries));
                if (!cursor.nextCandidate()) break;
                if (cursor.matches() && pattern.bind()) {
                    boolean holds = decided.stream()
                            .allMatch(filter ->
                                    requireNonNull(conditions.get(filter)).getAsBoolean());
                    (holds ? passed : failed).add(machine.frame().row.clone());
                }
                pattern.unbind();
            }
            solutions += (double) candidates[row] * (passed.size() - passedBefore) / tries;
        }
        // Rows that failed still tell more of the later patterns than no rows would.
        List<int[]> rows = !passed.isEmpty() ? passed : failed.isEmpty() ? before.rows() : failed;
        double each = before.size() / candidates.length;
        double size = each * (passed.isEmpty() ? 0.25 * Math.max(1, (double) total / CANDIDATES_READ) : solutions);
        return new Stage(
                quad,
                decided,
                Sample.union(List.of(new Sample(rows, size))),
                STEPS_PER_LOOKUP * before.size() + each * total);
    }
}
