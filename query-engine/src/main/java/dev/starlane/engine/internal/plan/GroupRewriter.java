package dev.starlane.engine.internal.plan;

import dev.starlane.engine.internal.expression.Expression;
import dev.starlane.engine.internal.plan.PlanNode.Apart;
import dev.starlane.engine.internal.plan.PlanNode.Closure;
import dev.starlane.engine.internal.plan.PlanNode.Filter;
import dev.starlane.engine.internal.plan.PlanNode.HashKey;
import dev.starlane.engine.internal.plan.PlanNode.InGraph;
import dev.starlane.engine.internal.plan.PlanNode.LeftJoin;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.PlanNode.Minus;
import dev.starlane.engine.internal.plan.PlanNode.Modifier;
import dev.starlane.engine.internal.plan.PlanNode.Probe;
import dev.starlane.engine.internal.plan.PlanNode.Sequence;
import dev.starlane.engine.internal.plan.PlanNode.Service;
import dev.starlane.engine.internal.plan.PlanNode.Table;
import dev.starlane.engine.internal.plan.PlanNode.TripleTerm;
import dev.starlane.engine.internal.plan.PlanNode.Union;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.vocabulary.RDF;

/** Orders the operands of one group, and runs each of its conditions as early as it can. */
final class GroupRewriter {
    private static final int UNSELECTIVE = 4;

    private final Rewriter rewriter;
    private final Variables.Analysis variables;
    private final Feed input;
    private final Set<Var> joined;
    private final Set<Var> certain;
    private final Set<Var> graphNodes;
    private final List<PlanNode> conditions = new ArrayList<>();
    private final List<PlanNode> done = new ArrayList<>();

    /** For each variable, how many of the steps still to come may bind it. */
    private final Map<Var, Integer> binders = new HashMap<>();

    /** The variables that a pattern's filter has found to be triple terms. */
    private final Set<Var> tripleTerms = new HashSet<>();

    private boolean isUnit;

    GroupRewriter(Rewriter rewriter, Feed input) {
        this.rewriter = rewriter;
        this.variables = rewriter.variables();
        this.input = input;
        this.joined = new HashSet<>(input.joined());
        this.certain = new HashSet<>(input.certain());
        this.graphNodes = new HashSet<>(input.graphNodes());
        this.isUnit = input.isUnit();
    }

    PlanNode rewrite(List<PlanNode> steps) {
        List<Segment> segments = Segment.split(steps, conditions, variables);
        segments.forEach(segment -> segment.mergePatterns(variables));
        absorbEqualities(segments);
        conditions.forEach(condition -> expect(condition, 1));
        for (Segment segment : segments) {
            segment.operands().forEach(operand -> expect(operand, 1));
            if (segment.barrier() != null) expect(segment.barrier(), 1);
        }
        for (Segment segment : segments) {
            while (!segment.operands().isEmpty()) {
                addReadyConditions();
                List<PlanNode> operands = segment.operands();
                int best = IntStream.range(0, operands.size())
                        .boxed()
                        .min(Comparator.comparingInt(i -> rank(operands.get(i))))
                        .orElseThrow();
                PlanNode next = operands.remove(startFor(best, operands));
                if (next instanceof TripleTerm triple && isComputable(triple)) {
                    addComputed(triple);
                } else {
                    addOperand(next, operands);
                }
            }
            if (segment.barrier() instanceof Modifier modifier) {
                add(modifier, rewriter.rewrite(modifier, here()));
            } else if (segment.barrier() != null) {
                addReadyConditions();
                add(segment.barrier(), rewriter.rewrite(segment.barrier(), here()));
            }
        }
        addReadyConditions();
        conditions.forEach(condition -> add(condition, rewriter.rewrite(condition, here())));
        return PlanNode.sequence(done);
    }

    private void absorbEqualities(List<Segment> segments) {
        var equalities = new Equalities(variables, segments, input);
        List<PlanNode> copies = new ArrayList<>();
        for (int i = 0; i < conditions.size(); i++) {
            // A variable that a copy reads or writes must stay where that copy expects it.
            if (!(conditions.get(i) instanceof Filter filter)
                    || !Collections.disjoint(
                            variables.of(filter).mentioned(),
                            variables.of(new Sequence(copies)).mentioned())) {
                continue;
            }
            PlanNode rest = equalities.absorb(filter);
            if (rest instanceof Filter) continue;
            conditions.remove(i--);
            if (rest != null) copies.add(rest);
        }
        if (!copies.isEmpty()) segments.forEach(segment -> segment.mergePatterns(variables));
        conditions.addAll(0, copies);
    }

    private void expect(PlanNode step, int change) {
        variables.of(step).possible().forEach(variable -> binders.merge(variable, change, Integer::sum));
    }

    /** A view of the rows so far, which holds until the next step is added. */
    private Feed here() {
        return new Feed(joined, input.substituted(), certain, graphNodes, isUnit);
    }

    private void add(PlanNode written, PlanNode rewritten) {
        expect(written, -1);
        done.add(rewritten);
        joined.addAll(variables.of(rewritten).possible());
        variables.addCertain(rewritten, certain);
        isUnit = false;
        for (PlanNode step : rewritten.steps()) {
            if (!(step instanceof Match match)) continue;
            match.triples()
                    .forEach(triple -> graphNodes.addAll(Variables.among(triple.getSubject(), triple.getObject())));
        }
    }

    /** Filters go before probes, which cost more. */
    private void addReadyConditions() {
        // Nothing may come between a subquery and its one input row.
        while (!isUnit) {
            PlanNode next = conditions.stream()
                    .filter(this::isReady)
                    .min(Comparator.comparing(Probe.class::isInstance))
                    .orElse(null);
            if (next == null) return;
            conditions.remove(next);
            add(next, rewriter.rewrite(next, here()));
        }
    }

    private boolean isReady(PlanNode condition) {
        Variables own = variables.of(condition);
        return Rewriter.isDeterministic(condition)
                && own.mentioned().stream()
                        .allMatch(variable -> certain.contains(variable)
                                || own.possible().contains(variable)
                                || binders.getOrDefault(variable, 0) == 0);
    }

    private void addOperand(PlanNode operand, List<PlanNode> waiting) {
        List<TripleTerm> inside = TripleTermSteps.boundBy(operand, waiting, variables);
        if (!isConnected(operand) && !isUnit) {
            if (inside.stream().anyMatch(this::isConnected)) {
                // Only what is inside the triple terms joins the rows so far, so feeding them would be a cross product.
                waiting.removeAll(inside);
                var whole = new Sequence(
                        Stream.concat(Stream.of(operand), inside.stream()).toList());
                whole.steps().subList(1, whole.steps().size()).forEach(step -> expect(step, -1));
                add(operand, rewriter.apart(whole, here()));
                certain.addAll(variables.of(whole).certain());
                return;
            }
            if (joinByValue(operand)) return;
        }
        for (TripleTerm triple : inside) {
            if (operand instanceof Match && variables.of(operand).certain().contains(triple.term())) {
                // In the pattern, the test is a range of IDs.
                conditions.add(TripleTermSteps.test(triple));
                tripleTerms.add(triple.term());
            }
        }
        add(operand, rewriter.rewrite(withFilters(operand), here()));
    }

    /** A predicate alone may leave any share of the triple terms, so counts decide between the table and the pattern. */
    private int startFor(int best, List<PlanNode> operands) {
        if (!(operands.get(best) instanceof TripleTerm triple)
                || isConnected(triple)
                || selectivity(triple) < UNSELECTIVE) {
            return best;
        }
        return IntStream.range(0, operands.size())
                .filter(i -> operands.get(i) instanceof Match match
                        && match.variables().contains(triple.term())
                        && !rewriter.tripleTerms().isBetterStart(triple, match))
                .findFirst()
                .orElse(best);
    }

    /** Whether the rows so far bind a triple term or all its parts, so that functions give the rest. */
    private boolean isComputable(TripleTerm triple) {
        return certain.contains(triple.term())
                || certain.containsAll(triple.pattern().variables());
    }

    private void addComputed(TripleTerm triple) {
        List<PlanNode> steps = certain.contains(triple.term())
                ? TripleTermSteps.takingApart(triple)
                : TripleTermSteps.composing(triple);
        add(triple, new Sequence(tripleTerms.contains(triple.term()) ? steps.subList(1, steps.size()) : steps));
        certain.addAll(variables.of(triple).certain());
    }

    /** Moves the filters that an operand can decide by itself into it. */
    private PlanNode withFilters(PlanNode operand) {
        if (!(operand instanceof Match
                || operand instanceof Union
                || operand instanceof Sequence
                || operand instanceof InGraph)) {
            return operand;
        }
        Set<Var> own = variables
                .of(operand instanceof InGraph graph ? graph.plan() : operand)
                .certain();
        List<PlanNode> filters = conditions.stream()
                .filter(condition -> condition instanceof Filter filter
                        && !variables.of(filter).mentioned().isEmpty()
                        && own.containsAll(variables.of(filter).mentioned())
                        && (operand instanceof Match
                                ? Cutter.isPortable(filter.condition())
                                : filter.condition().isDeterministic()))
                .toList();
        conditions.removeAll(filters);
        return filters.isEmpty() ? operand : filtered(operand, filters);
    }

    private static PlanNode filtered(PlanNode operand, List<PlanNode> filters) {
        if (operand instanceof Match match) {
            return new Match(
                    match.triples(),
                    Stream.concat(Stream.of(match), filters.stream())
                            .flatMap(node -> node.expressions().stream())
                            .toList());
        }
        UnaryOperator<PlanNode> followed = plan -> new Sequence(
                Stream.concat(plan.steps().stream(), filters.stream()).toList());
        if (operand instanceof Union union) {
            return new Union(union.branches().stream().map(followed).toList());
        }
        return operand instanceof InGraph graph ? graph.around(followed.apply(graph.plan())) : followed.apply(operand);
    }

    /** Joins on a hash of the two sides of an {@code =}, in place of a cross product. The filter stays, to decide. */
    private boolean joinByValue(PlanNode operand) {
        for (PlanNode condition : conditions) {
            if (!(condition instanceof Filter filter)
                    || !Calls.is("=", filter.condition())
                    || !Rewriter.isDeterministic(filter)) {
                continue;
            }
            for (int side = 0; side < 2; side++) {
                Expression ours = filter.condition().children().get(side);
                Expression theirs = filter.condition().children().get(1 - side);
                if (ours.variables().isEmpty()
                        || theirs.variables().isEmpty()
                        || !certain.containsAll(ours.variables())
                        || !variables.of(operand).certain().containsAll(theirs.variables())) {
                    continue;
                }
                Var tag = rewriter.hidden().tag();
                var apart = (Apart) rewriter.apart(withFilters(operand), here());
                add(
                        operand,
                        new Sequence(List.of(
                                new HashKey(tag, ours),
                                apart.around(PlanNode.sequence(List.of(apart.plan(), new HashKey(tag, theirs)))))));
                return true;
            }
        }
        return false;
    }

    private boolean isConnected(PlanNode operand) {
        return variables.of(operand).possible().stream().anyMatch(here()::mayBind);
    }

    /** Lowest first. A plan is made before any source is asked for rows, and goes by the constants. */
    private int rank(PlanNode operand) {
        boolean connected = isConnected(operand);
        boolean first = joined.isEmpty() && input.substituted().isEmpty();
        if (operand instanceof Service service) return service.endpoint().isVariable() || !connected ? 90 : 29;
        if (operand instanceof TripleTerm triple) {
            if (isComputable(triple)) return -1;
            // Without a table, it waits for the pattern that binds its term.
            if (!rewriter.tripleTerms().exists()) return 100;
        }
        if (operand instanceof Table) return connected || first ? 0 : 30;
        if (operand instanceof Apart && first) return 10;
        return (connected ? 20 : 40) + selectivity(operand);
    }

    private int selectivity(PlanNode node) {
        if (node instanceof Match match) {
            int best = match.triples().stream()
                    .mapToInt(triple -> triple.getSubject().isConcrete()
                            ? 0
                            : !triple.getObject().isConcrete()
                                    ? UNSELECTIVE
                                    : triple.getPredicate().equals(RDF.Nodes.type) ? 2 : 1)
                    .min()
                    .orElseThrow();
            boolean filtered = conditions.stream()
                    .anyMatch(condition -> condition instanceof Filter
                            && variables
                                    .of(match)
                                    .certain()
                                    .containsAll(variables.of(condition).mentioned()));
            return filtered ? Math.min(best, 3) : best;
        }
        if (node instanceof Closure closure) {
            return closure.subject().isConcrete() || closure.object().isConcrete() ? 1 : UNSELECTIVE + 1;
        }
        if (node instanceof TripleTerm triple) {
            // A pattern with a constant subject has its few triple terms at hand, and reading the whole table saves
            // nothing.
            Triple parts = triple.parts();
            if (!rewriter.tripleTerms().exists()) return UNSELECTIVE + 1;
            if (parts.getSubject().isConcrete() || parts.getObject().isConcrete()) return 1;
            return parts.getPredicate().isConcrete() || isConnected(triple) ? UNSELECTIVE : UNSELECTIVE + 1;
        }
        if (node instanceof Table) return 0;
        if (node instanceof LeftJoin || node instanceof Probe || node instanceof Minus) return UNSELECTIVE;
        IntStream operands = node.children().stream().mapToInt(this::selectivity);
        return (node instanceof Union ? operands.max() : operands.min()).orElse(UNSELECTIVE);
    }
}
