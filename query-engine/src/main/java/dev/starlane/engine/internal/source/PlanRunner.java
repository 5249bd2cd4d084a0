package dev.starlane.engine.internal.source;

import static java.util.Objects.requireNonNull;

import dev.starlane.cost.internal.Plan;
import dev.starlane.cost.internal.Site;
import dev.starlane.cost.internal.Star;
import dev.starlane.cost.internal.Step;
import dev.starlane.cost.internal.Work;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.BindJoin;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.HiddenVariables;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.RowSteps;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.expression.Expression;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.reduce.Reducer;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Var;
import org.jspecify.annotations.Nullable;

/** Answers a subplan by running a plan's steps as a pipeline of bind joins, and plans again when the plan goes stale. */
public final class PlanRunner {
    /** An estimate this many times too high or too low is worth a new plan. */
    private static final int DRIFT_FACTOR = 10;
    /** Below this, any plan for the remaining steps is cheap. */
    private static final int DRIFT_ROWS = 1000;

    /** A source that answers by making plans and running their steps. */
    public interface Sites extends GraphSource {
        Planned plan(Subplan subplan, Batch keys);

        /**
         * Answers the part of a subplan that one of a plan's runs covers, as {@link GraphSource#match} does. A run of
         * several steps must record them in the trace; a single step is recorded for it.
         */
        Rows run(List<Step> run, Subplan subplan, Batch keys);
    }

    /**
     * A plan.
     *
     * @param firstRows the answer of its first run for the same keys, if that came with it
     */
    public record Planned(Plan plan, @Nullable Rows firstRows) {}

    private final Sites sites;
    private final QueryContext context;

    public PlanRunner(Sites sites, QueryContext context) {
        this.sites = sites;
        this.context = context;
    }

    /** As {@link GraphSource#match}. */
    public Rows match(Subplan subplan, Batch keys) {
        return follow(sites.plan(subplan, keys), subplan, keys);
    }

    /** The same, with a plan that has just been made. */
    public Rows follow(Planned start, Subplan subplan, Batch keys) {
        long planned = System.nanoTime();
        if (start.plan().steps().isEmpty()) {
            Star.decompose(subplan.patterns())
                    .forEach(star -> context.trace()
                            .record(
                                    new Step(
                                            star,
                                            Site.NOWHERE,
                                            List.of(),
                                            0,
                                            0,
                                            "the statistics show that the pattern has no match"),
                                    0,
                                    0));
            return Rows.empty();
        }
        Var tag = context.hidden().tag();
        var pipeline = new Pipeline(tag, planned + start.plan().lifetime().toNanos(), start.plan());
        Rows solutions = pipeline.follow(
                start.plan(), subplan, subplan.inputs().isEmpty() ? keys : keys.numbered(tag), start.firstRows());
        return solutions.map(batch -> subplan.inputs().isEmpty()
                ? batch.project(subplan.outputs())
                : batch.project(subplan.outputs()).with(HiddenVariables.KEY, batch.column(tag)));
    }

    /** Applies a pattern's filters to the answer that a source gave without them, with all the variables that they read. */
    public static Rows filtered(Rows answer, Subplan pattern, Batch keys, QueryContext context) {
        var filters = RowSteps.filters(pattern.filters(), context);
        return answer.map(batch -> {
            Batch own = keys.gather(
                    batch.column(HiddenVariables.KEY), pattern.filters().isEmpty() ? 0 : batch.size());
            Batch joined = batch;
            for (Var input : pattern.filters().isEmpty() ? List.<Var>of() : keys.variables()) {
                joined = joined.with(input, own.column(input));
            }
            return filters.apply(joined).project(Reducer.columns(pattern));
        });
    }

    private final class Pipeline {
        private final Var tag;
        private final long expiresNanos;
        private final boolean adaptive;
        /** For each run, by its first step, the rows that it has given. */
        private final IdentityHashMap<Step, Long> observed = new IdentityHashMap<>();

        Pipeline(Var tag, long expiresNanos, Plan plan) {
            this.tag = tag;
            this.expiresNanos = expiresNanos;
            this.adaptive = plan.fused();
        }

        Rows follow(Plan plan, Subplan subplan, Batch chunk, @Nullable Rows firstRows) {
            List<Step> run = plan.firstRun();
            Step last = run.get(run.size() - 1);
            List<Triple> patterns = Plan.patternsOf(run);
            Subplan tail = subplan.tail(patterns);
            if (observed.putIfAbsent(last, 0L) == null && run.size() == 1) {
                context.trace().record(last, last.estimatedRows(), 0);
            }
            Rows joined = join(
                            chunk,
                            subplan.variablesOf(patterns),
                            tail,
                            keys -> firstRows != null
                                    ? firstRows
                                    : sites.run(run, subplan.head(patterns, keys.variables()), keys))
                    .map(batch -> {
                        observed.merge(last, (long) batch.size(), Long::sum);
                        if (run.size() == 1) context.trace().record(last, 0, batch.size());
                        return batch;
                    });
            return afterRun(
                    joined,
                    tail,
                    (rest, next) -> isStale(last, next, subplan.limit())
                            ? replan(rest, next)
                            : follow(plan.rest(), rest, next, null));
        }

        private Rows replan(Subplan subplan, Batch chunk) {
            Subplan tail = subplan.tail(subplan.patterns());
            return join(
                            chunk,
                            subplan.match().variables(),
                            tail,
                            keys -> sites.match(subplan.head(subplan.patterns(), keys.variables()), keys))
                    .map(RowSteps.filters(tail.filters(), context)::apply);
        }

        private Rows join(Batch chunk, Set<Var> variables, Subplan tail, Function<Batch, Rows> pattern) {
            Set<Var> needed = tail.needs();
            needed.add(tag);
            return BindJoin.join(chunk, variables, needed::contains, pattern, context.deadline());
        }

        /** Applies the filters that have become decidable, then feeds the remaining patterns. */
        private Rows afterRun(Rows rows, Subplan tail, BiFunction<Subplan, Batch, Rows> remainder) {
            if (tail.patterns().isEmpty()) {
                return rows.map(RowSteps.filters(tail.filters(), context)::apply);
            }
            return rows.chunked(tail.limit(), context.terms()).flatMap(chunk -> {
                Map<Boolean, List<Expression>> decidable = tail.filters().stream()
                        .collect(Collectors.partitioningBy(
                                filter -> chunk.variables().containsAll(filter.variables())));
                Subplan rest = tail.with(tail.match().only(tail.patterns(), requireNonNull(decidable.get(false))));
                return Rows.of(RowSteps.filters(requireNonNull(decidable.get(true)), context)
                                .apply(chunk))
                        .flatMap(kept -> remainder.apply(rest, kept));
            });
        }

        private boolean isStale(Step last, Batch chunk, long limit) {
            long rows = observed.getOrDefault(last, 0L);
            boolean ended = rows == chunk.size() && rows < Math.min(limit, Work.FIRST_PAGE_ROWS);
            boolean drifted = rows > DRIFT_FACTOR * last.estimatedRows() + DRIFT_ROWS
                    || (ended && last.estimatedRows() > DRIFT_FACTOR * rows + DRIFT_ROWS);
            return System.nanoTime() - expiresNanos >= 0 || (adaptive && drifted);
        }
    }
}
