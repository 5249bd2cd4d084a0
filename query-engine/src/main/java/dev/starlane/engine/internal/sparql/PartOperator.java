package dev.starlane.engine.internal.sparql;

import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.BindJoin;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.HiddenVariables;
import dev.starlane.engine.internal.Placement;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.plan.Cutter;
import dev.starlane.engine.internal.plan.PlanNode.Distinct;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.PlanNode.Modifier;
import dev.starlane.engine.internal.plan.PlanNode.Part;
import dev.starlane.engine.internal.plan.Shortlist;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.reduce.Completeness;
import dev.starlane.engine.internal.reduce.Reducer;
import dev.starlane.engine.internal.source.QuadDataset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.jena.sparql.core.Var;
import org.jspecify.annotations.Nullable;

/** Offers a part of the plan to its graph's source, and runs it here if the source declines. */
public final class PartOperator implements Operator {
    private final Part part;
    private final boolean readsQuads;
    private final Scope scope;
    private final PatternCompiler compiler;
    private final QueryContext context;
    private final Modifiers modifiers;
    private final Var tag;
    private final Map<GraphSource, Operator> fallbacks = new HashMap<>();
    private @Nullable Placement primed;

    PartOperator(Part part, Scope scope, PatternCompiler compiler) {
        this.part = part;
        this.readsQuads = Cutter.readsQuads(part);
        this.scope = readsQuads ? scope.in(compiler.quads()) : scope;
        this.compiler = compiler;
        this.context = compiler.context();
        this.modifiers = new Modifiers(compiler);
        this.tag = context.hidden().tag();
    }

    /** Answers a subplan as {@link GraphSource#place} would, whether or not the source runs it. */
    public static Rows answer(Subplan subplan, Batch keys, GraphSource graph, QueryContext context) {
        Placement placement = graph.place(subplan, keys, null);
        if (placement instanceof Placement.Running running) return running.rows();
        GraphSource patterns = ((Placement.Declined) placement).patterns();
        return solutions(subplan, keys, new QuadDataset(patterns, patterns, context), context)
                .map(batch -> {
                    QueryContext one = context.within();
                    Reducer reducer = Reducer.of(subplan, one);
                    reducer.add(batch, null);
                    Batch partial = reducer.take(Completeness.NONE);
                    one.memory().release();
                    return partial;
                });
    }

    /** Runs the plan below a subplan's modifier here. Its rows have the columns of {@link Reducer#reads}. */
    public static Rows solutions(Subplan subplan, Batch keys, DatasetSource dataset, QueryContext context) {
        List<Var> read = Reducer.reads(subplan);
        Var tag = context.hidden().tag();
        var scope = new Scope(
                dataset.defaultGraph(), false, Set.copyOf(read)::contains, subplan.limit(), subplan.existence());
        return keyed(
                        new PatternCompiler(dataset, Services.NONE, context).compile(subplan.core(), scope.tagged(tag)),
                        keys,
                        tag)
                .map(batch -> batch.project(read));
    }

    private static Rows keyed(Operator operator, Batch keys, Var tag) {
        if (keys.variables().isEmpty()) return operator.join(Rows.of(keys));
        return operator.join(Rows.of(keys.numbered(tag)))
                .map(batch -> batch.rename(variable -> variable.equals(tag) ? HiddenVariables.KEY : variable));
    }

    /** Whether it runs just once, on a graph or on the quads. */
    boolean runsOnceOn(GraphSource graph) {
        return scope.isUnit() && (readsQuads || scope.graph().equals(graph));
    }

    GraphSource source() {
        return scope.graph();
    }

    /** What the source is asked for, by keys that bind some variables. */
    Subplan subplan(List<Var> inputs) {
        if (part.plan() instanceof Modifier modifier) {
            return new Subplan(
                    modifier,
                    List.of(),
                    modifiers.reads(modifier, scope),
                    modifier instanceof Distinct ? scope.limit() : Subplan.NO_LIMIT,
                    false,
                    part.shortlist(),
                    true);
        }
        List<Var> outputs = compiler.variables(part).possible().stream()
                .filter(variable -> scope.needed().test(variable) && !inputs.contains(variable))
                .toList();
        return new Subplan(part.plan(), inputs, outputs, scope.limit(), scope.existence(), Shortlist.ALL, true);
    }

    /** Records where the part would run if nothing fed it, and reads no row. */
    void forecast() {
        Placement placement = place(subplan(List.of()), Batch.unit());
        if (placement instanceof Placement.Running running) {
            context.trace().placed(part.plan(), running.site(), running.reason());
        }
        if (placement instanceof Placement.Declined declined) {
            context.trace().placed(part.plan(), null, declined.reason());
        }
    }

    /** Takes the source's response to an offer that has been made already. */
    void prime(Placement placement) {
        primed = placement;
    }

    @Override
    public Rows join(Rows input) {
        Set<Var> own = compiler.variables(part).mentioned();
        if (part.plan() instanceof Modifier modifier) {
            return input.flatMap(row -> reduced(modifier, row.keep(own::contains)));
        }
        return input.chunked(scope.limit(), context.terms())
                .flatMap(chunk -> BindJoin.join(chunk, own, scope.needed(), this::match, context.deadline()));
    }

    private Rows match(Batch keys) {
        Subplan subplan = subplan(keys.variables());
        Placement placement = place(subplan, keys);
        if (!(placement instanceof Placement.Declined declined)) return counted((Placement.Running) placement);
        if (part.plan() instanceof Match) return declined.patterns().match(subplan, keys);
        return keyed(fallback(declined, scope.tagged(tag)), keys, tag)
                .map(batch -> batch.project(Reducer.columns(subplan)));
    }

    private Rows reduced(Modifier modifier, Batch row) {
        Subplan subplan = subplan(List.of());
        Placement placement = row.variables().isEmpty()
                ? place(subplan, row)
                : new Placement.Declined("it runs once for each row that EXISTS tests", scope.graph());
        if (!(placement instanceof Placement.Declined declined)) {
            return modifiers.reduce(modifier, counted((Placement.Running) placement), subplan.outputs(), true);
        }
        return modifiers.reduce(
                modifier,
                fallback(declined, Modifiers.below(modifier, subplan.outputs(), scope))
                        .join(Rows.of(row)),
                subplan.outputs(),
                false);
    }

    private Placement place(Subplan subplan, Batch keys) {
        Placement placement = primed != null ? primed : scope.graph().place(subplan, keys, null);
        primed = null;
        return placement;
    }

    private Rows counted(Placement.Running running) {
        return running.rows().map(context.trace().placed(part.plan(), running.site(), running.reason())::count);
    }

    private Operator fallback(Placement.Declined declined, Scope inner) {
        context.trace().placed(part.plan(), null, declined.reason());
        return fallbacks.computeIfAbsent(
                declined.patterns(),
                graph -> (readsQuads ? compiler.withQuads(graph) : compiler)
                        .compile(
                                part.plan() instanceof Modifier modifier ? modifier.plan() : part.plan(),
                                inner.in(graph)));
    }
}
