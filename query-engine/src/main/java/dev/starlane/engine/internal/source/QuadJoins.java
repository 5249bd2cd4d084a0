package dev.starlane.engine.internal.source;

import static java.util.Objects.requireNonNull;

import dev.starlane.cost.internal.Site;
import dev.starlane.cost.internal.Star;
import dev.starlane.cost.internal.Step;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.BindJoin;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.HiddenVariables;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.RowSteps;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.expression.Expression;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.plan.Variables;
import dev.starlane.engine.internal.reduce.Reducer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;

/** Makes a source of {@linkplain DatasetSource#quads quads} from one that answers a single quad pattern at a time. */
public record QuadJoins(Patterns source, Site site, String reason, QueryContext context) implements GraphSource {
    /** Answers single quad patterns. */
    public interface Patterns {
        /**
         * As {@link GraphSource#match}, with each solution once. The subplan has one of {@link Match#quads()} and no
         * filter, and each of its variables is an input or an output. A variable may stand in several places.
         */
        Rows match(Subplan pattern, Batch keys);

        /** Roughly how many quads match a pattern's constants. */
        long estimate(Quad pattern);
    }

    @Override
    public Rows match(Subplan subplan, Batch keys) {
        Var tag = context.hidden().tag();
        Match match = subplan.match();
        boolean isUnion = match.quads().isEmpty();
        List<Quad> left = new ArrayList<>(match.quads());
        if (isUnion) {
            match.triples()
                    .forEach(triple -> left.add(Quad.create(context.hidden().variable(), triple)));
        }
        Map<Quad, Long> counts = new HashMap<>();
        left.forEach(quad -> counts.put(quad, left.size() == 1 ? 0 : source.estimate(quad)));

        Set<Var> bound = new HashSet<>(subplan.inputs());
        List<Expression> filters = new ArrayList<>(match.filters());
        Rows rows = Rows.of(subplan.inputs().isEmpty() ? keys : keys.numbered(tag));
        while (!left.isEmpty()) {
            Quad next = Collections.min(
                    left,
                    Comparator.comparingInt((Quad quad) -> rank(quad, bound))
                            .thenComparingLong(quad -> requireNonNull(counts.get(quad))));
            left.remove(next);
            Match pattern = Match.ofQuads(List.of(next), List.of());
            Set<Var> needed = Variables.union(Match.ofQuads(left, List.of()).variables(), Variables.readBy(filters));
            needed.addAll(subplan.outputs());
            needed.add(tag);
            boolean existence = subplan.existence() && left.isEmpty() && filters.isEmpty();
            var step = new Step(new Star(pattern.triples()), site, List.of(), 0, 0, reason);
            context.trace().record(step, (double) requireNonNull(counts.get(next)), 0);
            bound.addAll(pattern.variables());
            List<Expression> decided = filters.stream()
                    .filter(filter -> bound.containsAll(filter.variables()))
                    .toList();
            filters.removeAll(decided);
            rows = rows.chunked(subplan.limit(), context.terms())
                    .flatMap(chunk -> BindJoin.join(
                            chunk,
                            pattern.variables(),
                            needed::contains,
                            own -> answer(
                                    Subplan.of(pattern, own.variables(), variable -> true, subplan.limit(), existence),
                                    own,
                                    isUnion),
                            context.deadline()))
                    .map(batch -> {
                        context.trace().record(step, 0, batch.size());
                        return batch;
                    })
                    .map(RowSteps.filters(decided, context)::apply);
        }
        return rows.map(batch -> batch.rename(variable -> variable.equals(tag) ? HiddenVariables.KEY : variable)
                .project(Reducer.columns(subplan)));
    }

    /** In the union, a triple that several graphs hold counts once. */
    private Rows answer(Subplan pattern, Batch keys, boolean isUnion) {
        Rows rows = source.match(pattern, keys);
        if (!isUnion) return rows;
        return MergedSource.distinct(
                rows,
                Subplan.of(pattern.patterns(), List.of(), pattern.inputs(), variable -> true, pattern.limit(), false),
                context);
    }

    /** Lowest first: a join on a subject or object, then one on the graph or the predicate alone, then a cross product. */
    private static int rank(Quad pattern, Set<Var> bound) {
        if (!Collections.disjoint(bound, Variables.among(pattern.getSubject(), pattern.getObject()))) return 0;
        return Collections.disjoint(bound, Variables.among(pattern.getGraph(), pattern.getPredicate())) ? 2 : 1;
    }

    @Override
    public long estimate(Triple pattern) {
        return source.estimate(Quad.create(context.hidden().variable(), pattern));
    }
}
