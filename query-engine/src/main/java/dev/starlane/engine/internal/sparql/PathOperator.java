package dev.starlane.engine.internal.sparql;

import static java.util.Objects.requireNonNull;

import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.BindJoin;
import dev.starlane.engine.internal.HiddenVariables;
import dev.starlane.engine.internal.KeyTable;
import dev.starlane.engine.internal.Lazy;
import dev.starlane.engine.internal.MemoryBudget;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.plan.Paths;
import dev.starlane.engine.internal.plan.PlanNode.Closure;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.PlanNode.Union;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Var;
import org.jspecify.annotations.Nullable;

/** The paths {@code p*}, {@code p+} and {@code p?}: a breadth-first search from all start nodes at once. */
final class PathOperator implements Operator {
    private final Closure closure;
    private final Node subject;
    private final Node object;
    private final boolean reflexive;
    private final boolean transitive;
    private final Scope scope;
    private final QueryContext context;
    // Compiled on first use: doing both directions at each level of a nested path would take exponential time.
    private final Lazy<Edges> forward;
    private final Lazy<Edges> backward;
    private final @Nullable NodesInGraphs inGraphs;
    private final Var node;
    private final Operator graphNodes;
    private final Function<Batch, BitSet> areGraphNodes;

    PathOperator(Closure closure, Scope scope, PatternCompiler compiler) {
        this.closure = closure;
        this.subject = closure.subject();
        this.object = closure.object();
        this.reflexive = closure.isReflexive();
        this.transitive = closure.isTransitive();
        this.scope = scope;
        this.context = compiler.context();
        HiddenVariables hidden = context.hidden();
        Var from = hidden.variable();
        Var to = hidden.variable();
        this.inGraphs = closure.graph() instanceof Var graph ? new NodesInGraphs(graph, context) : null;
        Function<Boolean, Edges> edges = forwards -> {
            Operator step = compiler.compile(
                    compiler.rewriter().step(closure, forwards, from, to),
                    scope.whole(inGraphs == null ? Set.of(from, to) : Set.of(from, to, inGraphs.graph()))
                            .fed());
            return new Edges(inGraphs == null ? step : inGraphs.following(step, from, to), from, to, context);
        };
        this.forward = new Lazy<>(() -> edges.apply(true));
        this.backward = new Lazy<>(() -> edges.apply(false));
        this.node = hidden.variable();
        var anywhere = new Union(List.of(
                Match.of(node, hidden.variable(), hidden.variable()),
                Match.of(hidden.variable(), hidden.variable(), node)));
        this.graphNodes = compiler.compile(anywhere, Scope.root(scope.graph(), node::equals));
        this.areGraphNodes = compiler.tester(anywhere, scope);
    }

    @Override
    public Rows join(Rows input) {
        return input.chunked(scope.limit(), context.terms())
                .flatMap(chunk ->
                        BindJoin.join(chunk, closure.variables(), scope.needed(), this::match, context.deadline()));
    }

    private Rows match(Batch keys) {
        int[] subjects = values(subject, keys);
        int[] objects = values(object, keys);
        if (closure.graph() != null
                && ((subjects == null && objects == null) || values(closure.graph(), keys) == null)) {
            throw Paths.unanchored();
        }
        if (subjects == null && objects == null) return matchAll();
        if (inGraphs != null) {
            subjects = subjects == null ? null : inGraphs.number(subjects, keys);
            objects = objects == null ? null : inGraphs.number(objects, keys);
        }
        // With both ends known, the search starts at a constant: one start instead of one for each key.
        boolean forwards = subjects != null && !(object.isConcrete() && subject.isVariable());
        int[] starts = requireNonNull(forwards ? subjects : objects);
        int[] ends = forwards ? objects : subjects;
        Edges edges = (forwards ? forward : backward).get();
        edges.explore(starts, transitive);
        IntPredicate canStart = closure.needsGraphNode(keys.variables())
                ? areGraphNodes.apply(Batch.of(node, starts))::get
                : key -> true;
        var last = new Object() {
            int start;
            IntSet reached = IntSet.of();
        };
        return each(starts.length, key -> {
            if (starts[key] != last.start) {
                last.start = starts[key];
                last.reached = edges.reachedFrom(starts[key], transitive);
                if (reflexive) last.reached.add(starts[key]);
                if (!canStart.test(key)) last.reached.clear();
            }
            if (ends != null) {
                return new Batch(
                        List.of(HiddenVariables.KEY), new int[][] {{key}}, last.reached.contains(ends[key]) ? 1 : 0);
            }
            Var end = Var.alloc(forwards ? object : subject);
            return pairs(HiddenVariables.KEY, key, end, last.reached)
                    .translate(variable -> variable.equals(end) && inGraphs != null, this::term);
        });
    }

    private int term(int number) {
        return requireNonNull(inGraphs).node(number);
    }

    private Rows matchAll() {
        int[] withEdges = forward.get().exploreAll();
        int[] starts = reflexive ? allNodes() : withEdges;
        return each(starts.length, index -> {
            IntSet reached = forward.get().reachedFrom(starts[index], transitive);
            if (reflexive) reached.add(starts[index]);
            if (subject.equals(object)) {
                return Batch.of(Var.alloc(subject), new int[] {starts[index]})
                        .slice(0, reached.contains(starts[index]) ? 1 : 0);
            }
            return pairs(Var.alloc(subject), starts[index], Var.alloc(object), reached);
        });
    }

    private int[] allNodes() {
        var nodes = new KeyTable(1);
        MemoryBudget.Account memory = context.memory().account("a path");
        graphNodes.join(Rows.of(Batch.unit())).forEach(batch -> {
            nodes.addAll(batch.project(List.of(node)));
            memory.set(nodes.bytes());
            context.terms().keep();
        });
        memory.set((long) Integer.BYTES * nodes.size());
        return Arrays.copyOf(nodes.toBatch(List.of(node)).column(node), nodes.size());
    }

    /** The value of one end for each key, or null if it is free. */
    private int @Nullable [] values(Node end, Batch keys) {
        if (end instanceof Var variable) {
            return keys.variables().contains(variable) ? Arrays.copyOf(keys.column(variable), keys.size()) : null;
        }
        return Batch.repeated(context.terms().id(end), keys.size());
    }

    private static Batch pairs(Var first, int value, Var second, IntSet values) {
        return Batch.of(second, values.toIntArray()).with(first, Batch.repeated(value, values.size()));
    }

    private Rows each(int count, IntFunction<Batch> solutions) {
        return Rows.concat(() -> IntStream.range(0, count).iterator(), (Integer index) -> {
                    context.deadline().check();
                    return Rows.of(solutions.apply(index));
                })
                .chunked(Math.min(scope.limit(), Batch.ROWS), context.terms());
    }
}
