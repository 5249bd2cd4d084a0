package dev.starlane.engine.internal.sparql;

import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.BindJoin;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.KeyTable;
import dev.starlane.engine.internal.Lazy;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.RowSteps;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.plan.PlanNode;
import dev.starlane.engine.internal.plan.PlanNode.Apart;
import dev.starlane.engine.internal.plan.PlanNode.Closure;
import dev.starlane.engine.internal.plan.PlanNode.InGraph;
import dev.starlane.engine.internal.plan.PlanNode.LeftJoin;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.PlanNode.Minus;
import dev.starlane.engine.internal.plan.PlanNode.Modifier;
import dev.starlane.engine.internal.plan.PlanNode.Occurrence;
import dev.starlane.engine.internal.plan.PlanNode.Part;
import dev.starlane.engine.internal.plan.PlanNode.Probe;
import dev.starlane.engine.internal.plan.PlanNode.Sequence;
import dev.starlane.engine.internal.plan.PlanNode.Service;
import dev.starlane.engine.internal.plan.PlanNode.Table;
import dev.starlane.engine.internal.plan.PlanNode.TripleTerm;
import dev.starlane.engine.internal.plan.PlanNode.Union;
import dev.starlane.engine.internal.plan.QuadRewriter;
import dev.starlane.engine.internal.plan.Rewriter;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.plan.TripleTermIndex;
import dev.starlane.engine.internal.plan.Variables;
import dev.starlane.engine.internal.source.MergedSource;
import dev.starlane.engine.internal.value.Value;
import dev.starlane.hdt.internal.Failures;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Var;
import org.jspecify.annotations.Nullable;

/** Compiles a plan to operators on batches, which ask sources for its parts and patterns and do the rest themselves. */
final class PatternCompiler {
    /** Each stage of a pipeline takes room on the stack, so a longer one is run in blocks. */
    private static final int MOST_STAGES = 32;

    private final DatasetSource dataset;
    private final Services services;
    private final QueryContext context;
    private final Supplier<GraphSource> quads;
    private final Variables.Analysis variables;
    private final List<PartOperator> parts = new ArrayList<>();

    /** Whether the plan has made sure of every graph's name before it runs GRAPH. */
    private boolean namesChecked;

    PatternCompiler(DatasetSource dataset, Services services, QueryContext context) {
        this.dataset = dataset;
        this.services = services;
        this.context = context;
        this.quads = () -> dataset.quads().orElseThrow(() -> Failures.badInput("The dataset has no table of quads"));
        this.variables = new Variables.Analysis();
    }

    private PatternCompiler(PatternCompiler other, Supplier<GraphSource> quads, QueryContext context) {
        this.dataset = other.dataset;
        this.services = other.services;
        this.context = context;
        this.quads = quads;
        this.variables = other.variables;
        this.namesChecked = other.namesChecked;
    }

    /** A compiler whose operators ask another source for quad patterns. */
    PatternCompiler withQuads(GraphSource source) {
        return new PatternCompiler(this, () -> source, context);
    }

    /** A compiler whose operators have a share of the memory, and are forgotten with it. */
    PatternCompiler within() {
        return new PatternCompiler(this, quads, context.within());
    }

    GraphSource quads() {
        return quads.get();
    }

    /**
     * Turns a plan's GRAPH operators into quad patterns, if the dataset can answer those.
     *
     * @param selection the graphs of FROM NAMED; null for all
     */
    PlanNode withQuadPatterns(PlanNode plan, @Nullable Set<Node> selection) {
        namesChecked = plan.nodes().stream().anyMatch(InGraph.class::isInstance)
                && dataset.quads().isPresent();
        return namesChecked
                ? new QuadRewriter(variables, context.hidden(), dataset::isSeparate, selection).rewrite(plan)
                : plan;
    }

    QueryContext context() {
        return context;
    }

    Variables variables(PlanNode node) {
        return variables.of(node);
    }

    Rewriter rewriter() {
        return new Rewriter(variables, context.hidden(), context.deadline(), new TripleTermIndex(dataset));
    }

    /** The first part that has been compiled, if it runs just once, on the default graph or the quads. */
    Optional<PartOperator> opening() {
        return parts.stream().findFirst().filter(part -> part.runsOnceOn(dataset.defaultGraph()));
    }

    /** The parts that have been compiled. */
    List<PartOperator> parts() {
        return parts;
    }

    Operator compile(PlanNode node, Scope scope) {
        context.deadline().check();
        if (node instanceof Part part) {
            var operator = new PartOperator(part, scope, this);
            parts.add(operator);
            return operator;
        }
        if (node instanceof Match match) return match(match, scope);
        if (node instanceof Sequence || RowSteps.includes(node)) return sequence(node.steps(), scope);
        if (node instanceof Closure closure) return new PathOperator(closure, scope, this);
        if (node instanceof TripleTerm triple) {
            return sequence(
                    List.of(triple.pattern(), triple.composition()),
                    scope.in(dataset.tripleTerms().orElseThrow()));
        }
        if (node instanceof Union union) return union(union, scope);
        if (node instanceof Occurrence occurrence) return occurrence(occurrence, scope);
        if (node instanceof InGraph graph) return new GraphOperator(graph, scope, dataset, namesChecked, this);
        if (node instanceof LeftJoin optional) return optional(optional, scope);
        if (node instanceof Probe probe) return probe(probe, scope);
        if (node instanceof Minus minus) return minus(minus, scope);
        if (node instanceof Apart apart) return apart(apart, scope);
        if (node instanceof Service service) return new ServiceOperator(service, scope, services, context);
        if (node instanceof Table table) {
            return joinedOnce(() -> Rows.of(context.terms().batch(table.variables(), table.rows())), table, scope);
        }
        return new Modifiers(this).compile((Modifier) node, scope);
    }

    private Rows chunks(Rows input, Scope scope) {
        return input.chunked(scope.limit(), context.terms());
    }

    private Operator match(Match match, Scope scope) {
        GraphSource source = match.quads().isEmpty() ? scope.graph() : quads();
        return bindJoin(
                variables(match).possible(),
                scope,
                keys -> source.match(
                        Subplan.of(match, keys.variables(), scope.needed(), scope.limit(), scope.existence()), keys));
    }

    private Operator occurrence(Occurrence occurrence, Scope scope) {
        List<Var> own = occurrence.variables();
        return bindJoin(own, scope, keys -> {
            List<Subplan> patterns = occurrence.matches().stream()
                    .map(match -> Subplan.of(
                            match,
                            keys.variables(),
                            own::contains,
                            own.isEmpty() ? 1 : scope.limit(),
                            keys.variables().size() == own.size()))
                    .toList();
            Rows found = MergedSource.distinct(
                    Rows.concat(patterns, pattern -> quads().match(pattern, keys)), patterns.get(0), context);
            var count = new AtomicLong();
            return context.memory()
                    .until(() -> found, () -> patterns.get(0).existence() && count.get() == keys.size())
                    .map(batch -> {
                        count.addAndGet(batch.size());
                        return batch;
                    });
        });
    }

    private Operator bindJoin(Collection<Var> own, Scope scope, Function<Batch, Rows> pattern) {
        return input -> chunks(input, scope)
                .flatMap(chunk -> BindJoin.join(chunk, own, scope.needed(), pattern, context.deadline()));
    }

    private Operator sequence(List<PlanNode> steps, Scope scope) {
        Map<Var, Integer> lastUse = new HashMap<>();
        for (int i = 0; i < steps.size(); i++) {
            for (Var variable : variables(steps.get(i)).mentioned()) lastUse.put(variable, i);
        }
        List<Operator> stages = new ArrayList<>();
        for (int start = 0; start < steps.size(); ) {
            int end = start + 1;
            while (RowSteps.includes(steps.get(start)) && end < steps.size() && RowSteps.includes(steps.get(end))) {
                end++;
            }
            int next = end;
            Scope fed = start == 0 ? scope : scope.fed();
            Scope here = end == steps.size() ? fed : fed.before(variable -> lastUse.getOrDefault(variable, -1) >= next);
            stages.add(
                    RowSteps.includes(steps.get(start))
                            ? rowSteps(steps.subList(start, end))
                            : compile(steps.get(start), here));
            start = end;
        }
        return pipeline(stages);
    }

    private static Operator pipeline(List<Operator> stages) {
        if (stages.size() > MOST_STAGES) {
            int length = (stages.size() + MOST_STAGES - 1) / MOST_STAGES;
            List<Operator> blocks = new ArrayList<>();
            for (int start = 0; start < stages.size(); start += length) {
                Operator block = pipeline(stages.subList(start, Math.min(stages.size(), start + length)));
                blocks.add(input -> input.flatMap(batch -> block.join(Rows.of(batch))));
            }
            return pipeline(blocks);
        }
        return input -> {
            Rows rows = input;
            for (Operator stage : stages) rows = stage.join(rows);
            return rows;
        };
    }

    private Operator rowSteps(List<PlanNode> steps) {
        var compiled = new RowSteps(steps, context);
        return input -> input.flatMap(
                batch -> context.terms().forgetting(batch.inSlices().map(compiled::apply)));
    }

    private Operator union(Union union, Scope scope) {
        List<Operator> branches =
                union.branches().stream().map(branch -> compile(branch, scope)).toList();
        return input ->
                chunks(input, scope).flatMap(chunk -> Rows.concat(branches, branch -> branch.join(Rows.of(chunk))));
    }

    private Operator optional(LeftJoin optional, Scope scope) {
        Var tag = context.hidden().tag();
        Operator right = compile(optional.plan(), scope.tagged(tag));
        return input -> chunks(input, scope).flatMap(chunk -> {
            var matched = new BitSet();
            return right.join(Rows.of(chunk.numbered(tag)))
                    .map(batch -> {
                        Arrays.stream(batch.column(tag), 0, batch.size()).forEach(matched::set);
                        return batch.keep(scope.needed());
                    })
                    .then(() -> Rows.of(chunk.filter(row -> !matched.get(row))));
        });
    }

    private Operator probe(Probe probe, Scope scope) {
        Function<Batch, BitSet> matches = tester(probe.plan(), scope);
        return input -> chunks(input, scope).map(chunk -> {
            BitSet matched = matches.apply(chunk);
            if (probe.mark() == null) {
                return chunk.filter(row -> matched.get(row) == (probe.kind() == Probe.Kind.EXISTS));
            }
            int yes = context.terms().id(Value.TRUE);
            int no = context.terms().id(Value.FALSE);
            return chunk.with(
                    probe.mark(),
                    IntStream.range(0, chunk.size())
                            .map(row -> matched.get(row) ? yes : no)
                            .toArray());
        });
    }

    /** Compiles a test that tells, for all rows of a chunk at once, which a plan can extend. */
    Function<Batch, BitSet> tester(PlanNode plan, Scope scope) {
        Var tag = context.hidden().tag();
        Operator operator = compile(plan, scope.probe(tag));
        return chunk -> {
            var matched = new BitSet();
            Batch given = chunk.keep(variables(plan).mentioned()::contains).numbered(tag);
            context.memory()
                    .until(() -> operator.join(Rows.of(given)), () -> matched.cardinality() == chunk.size())
                    .forEach(batch ->
                            Arrays.stream(batch.column(tag), 0, batch.size()).forEach(matched::set));
            return matched;
        };
    }

    private Operator minus(Minus minus, Scope scope) {
        Operator right = compile(minus.plan(), Scope.root(scope.graph(), minus.shared()::contains));
        var table = new Lazy<>(() -> new SolutionTable(right.join(Rows.of(Batch.unit())), context));
        Var tag = context.hidden().tag();
        return input -> input.map(batch -> table.get().subtractFrom(batch, minus.shared(), tag));
    }

    private Operator apart(Apart apart, Scope scope) {
        // Which of the plan's variables the input binds is known only from the rows.
        Predicate<Var> kept =
                scope.isUnit() ? scope.needed() : variables(apart.plan()).possible()::contains;
        Operator alone =
                compile(apart.plan(), new Scope(scope.graph(), apart.given().isEmpty(), kept, Subplan.NO_LIMIT, false));
        if (apart.given().isEmpty()) {
            return joinedOnce(
                    () -> alone.join(Rows.of(Batch.unit())).map(batch -> batch.keep(kept)), apart.plan(), scope);
        }
        Var tag = context.hidden().tag();
        return input -> chunks(input, scope).flatMap(chunk -> {
            var distinct = new KeyTable(apart.given().size());
            Batch numbered = chunk.with(tag, distinct.addAll(chunk.project(apart.given())));
            Batch given = distinct.toBatch(apart.given());
            var table = new SolutionTable(
                    Rows.concat(
                            IntStream.range(0, given.size()).boxed().toList(),
                            row -> alone.join(Rows.of(given.slice(row, row + 1)))
                                    .map(batch -> batch.keep(kept).with(tag, Batch.repeated(row, batch.size())))),
                    context);
            return table.heldFor(table.join(numbered, scope.needed()));
        });
    }

    /** Joins with solutions that do not depend on the input, and are computed when first needed. */
    private Operator joinedOnce(Supplier<Rows> solutions, PlanNode plan, Scope scope) {
        if (scope.isUnit()) return input -> input.flatMap(unit -> solutions.get());
        return new HashJoin(solutions, variables(plan).certain(), scope.needed(), context);
    }
}
