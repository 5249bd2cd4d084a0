package dev.starlane.engine.internal.sparql;

import static java.util.Objects.requireNonNull;

import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.BindJoin;
import dev.starlane.engine.internal.HiddenVariables;
import dev.starlane.engine.internal.Lazy;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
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
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.op.OpUnion;
import org.apache.jena.sparql.core.TriplePath;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.path.P_OneOrMore1;
import org.apache.jena.sparql.path.P_Path1;
import org.apache.jena.sparql.path.P_ZeroOrMore1;
import org.apache.jena.sparql.path.P_ZeroOrOne;
import org.apache.jena.sparql.path.Path;
import org.jspecify.annotations.Nullable;

/** The paths {@code p*}, {@code p+} and {@code p?}: a breadth-first search from all start nodes at once. */
final class PathOperator implements Operator {
    private final Node subject;
    private final Node object;
    private final boolean reflexive;
    private final boolean transitive;
    private final Scope scope;
    private final QueryContext context;
    // Compiled on first use: doing both directions at each level of a nested path would take exponential time.
    private final Lazy<Edges> forward;
    private final Lazy<Edges> backward;
    private final Var node;
    private final Operator graphNodes;
    private final Function<Batch, BitSet> areGraphNodes;

    PathOperator(TriplePath pattern, Scope scope, PatternCompiler compiler) {
        Path path = pattern.getPath();
        this.subject = pattern.getSubject();
        this.object = pattern.getObject();
        this.reflexive = !(path instanceof P_OneOrMore1);
        this.transitive = !(path instanceof P_ZeroOrOne);
        this.scope = scope;
        this.context = compiler.context();
        HiddenVariables hidden = context.hidden();
        Var from = hidden.variable();
        Var to = hidden.variable();
        Path step = ((P_Path1) path).getSubPath();
        var stepScope = new Scope(
                scope.graph(), Set.of(from), false, Set.of(from), Set.of(), Set.of(from, to), Scope.NO_LIMIT, false);
        Function<Op, Edges> edges = oneStep -> new Edges(
                compiler.compile(oneStep, stepScope), from, to, context.memory().account("a path"));
        this.forward = new Lazy<>(() -> edges.apply(compiler.rewriter().expand(from, step, to)));
        this.backward = new Lazy<>(() -> edges.apply(compiler.rewriter().expand(to, step, from)));
        this.node = hidden.variable();
        Op anywhere = new OpUnion(
                Rewriter.triple(node, hidden.variable(), hidden.variable()),
                Rewriter.triple(hidden.variable(), hidden.variable(), node));
        this.graphNodes = compiler.compile(anywhere, Scope.root(scope.graph(), Set.of(node), Scope.NO_LIMIT));
        this.areGraphNodes = compiler.probe(anywhere, Set.of(node), false, scope);
    }

    static boolean isClosure(Path path) {
        return path instanceof P_ZeroOrMore1 || path instanceof P_OneOrMore1 || path instanceof P_ZeroOrOne;
    }

    @Override
    public Rows join(Rows input) {
        return input.chunked(scope.limit())
                .flatMap(chunk -> BindJoin.join(
                        chunk,
                        Variables.among(subject, object),
                        scope.needed()::contains,
                        this::match,
                        context.deadline()));
    }

    private Rows match(Batch keys) {
        int[] subjects = values(subject, keys);
        int[] objects = values(object, keys);
        if (subjects == null && objects == null) return matchAll();
        // With both ends known, the search starts at a constant: one start instead of one for each key.
        boolean forwards = subjects != null && !(object.isConcrete() && subject.isVariable());
        int[] starts = requireNonNull(forwards ? subjects : objects);
        int[] ends = forwards ? objects : subjects;
        Edges edges = (forwards ? forward : backward).get();
        edges.explore(starts, transitive);
        IntPredicate matchesItself = zeroLengthMatches(keys, starts);
        var last = new Object() {
            int start;
            IntSet reached = IntSet.of();
        };
        return each(starts.length, key -> {
            if (starts[key] != last.start) {
                last.start = starts[key];
                last.reached = edges.reachedFrom(starts[key], transitive);
                if (matchesItself.test(key)) last.reached.add(starts[key]);
            }
            if (ends != null) {
                return new Batch(
                        List.of(HiddenVariables.KEY), new int[][] {{key}}, last.reached.contains(ends[key]) ? 1 : 0);
            }
            return pairs(HiddenVariables.KEY, key, Var.alloc(forwards ? object : subject), last.reached);
        });
    }

    /** Between two variables, a path of length zero joins only the graph's own nodes (SPARQL 1.1, section 18.4). */
    private IntPredicate zeroLengthMatches(Batch keys, int[] starts) {
        boolean known = subject.isConcrete()
                || object.isConcrete()
                || keys.variables().stream()
                        .anyMatch(variable -> scope.inGraph().contains(variable)
                                || scope.substituted().contains(variable));
        if (!reflexive || known) return key -> reflexive;
        return areGraphNodes.apply(Batch.of(node, starts))::get;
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
        var nodes = new BitSet();
        graphNodes
                .join(Rows.of(Batch.unit()))
                .forEach(batch ->
                        Arrays.stream(batch.column(node), 0, batch.size()).forEach(nodes::set));
        return nodes.stream().toArray();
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
                .chunked(Math.min(scope.limit(), Batch.ROWS));
    }
}
