package dev.starlane.engine.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.starlane.engine.internal.Deadline;
import dev.starlane.engine.internal.HiddenVariables;
import dev.starlane.engine.internal.expression.Expression;
import dev.starlane.engine.internal.plan.PlanNode.Apart;
import dev.starlane.engine.internal.plan.PlanNode.Closure;
import dev.starlane.engine.internal.plan.PlanNode.Extend;
import dev.starlane.engine.internal.plan.PlanNode.Filter;
import dev.starlane.engine.internal.plan.PlanNode.InGraph;
import dev.starlane.engine.internal.plan.PlanNode.LeftJoin;
import dev.starlane.engine.internal.plan.PlanNode.Minus;
import dev.starlane.engine.internal.plan.PlanNode.Modifier;
import dev.starlane.engine.internal.plan.PlanNode.Probe;
import dev.starlane.engine.internal.plan.PlanNode.Sequence;
import dev.starlane.engine.internal.plan.PlanNode.Service;
import dev.starlane.engine.internal.plan.PlanNode.Slice;
import dev.starlane.engine.internal.plan.PlanNode.Union;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.jena.query.Query;
import org.apache.jena.sparql.core.Var;

/**
 * Makes a translated plan safe to feed, and cheap to run. Rows are fed into a group wherever that cannot change its
 * meaning, which lets sources answer for just those bindings. Elsewhere the group runs {@link Apart}.
 *
 */
public record Rewriter(
        Variables.Analysis variables, HiddenVariables hidden, Deadline deadline, TripleTermIndex tripleTerms) {
    /** For plans that look up no triple terms. */
    public Rewriter(Variables.Analysis variables, HiddenVariables hidden, Deadline deadline) {
        this(variables, hidden, deadline, TripleTermIndex.NONE);
    }
    /** The plan of a query's solutions. */
    public PlanNode plan(Query query) {
        boolean declares12 = query.getVersion() != null && query.getVersion().startsWith("1.2");
        return rewrite(
                new QueryTranslator(query, new PatternTranslator(variable -> variable, variables, hidden, declares12))
                        .translate(),
                Feed.UNIT);
    }

    /** The plan of one step of a closure, which binds {@code to} to what {@code from} reaches. */
    public PlanNode step(Closure closure, boolean forwards, Var from, Var to) {
        PlanNode step = Paths.expand(forwards ? from : to, closure.step(), forwards ? to : from, hidden);
        PlanNode plan = rewrite(step, new Feed(Set.of(), Map.of(from, from), Set.of(from), Set.of(), false));
        return closure.graph() == null ? plan : new QuadRewriter(variables, hidden).step(plan, closure.graph(), from);
    }

    PlanNode rewrite(PlanNode node, Feed input) {
        deadline.check();
        if (node instanceof Sequence group) {
            return canFeed(group, input) ? new GroupRewriter(this, input).rewrite(group.steps()) : apart(group, input);
        }
        if (node instanceof Union union) {
            return new Union(union.branches().stream()
                    .map(branch -> rewrite(branch, input))
                    .toList());
        }
        if (node instanceof LeftJoin optional) {
            return new LeftJoin(
                    new GroupRewriter(this, input).rewrite(optional.plan().steps()));
        }
        if (node instanceof Probe probe) return probe(probe, input);
        if (node instanceof Minus minus) return minus.around(rewrite(minus.plan(), Feed.UNIT));
        if (node instanceof InGraph graph) return graph.around(rewrite(graph.plan(), input.inAnotherGraph()));
        if (node instanceof Apart subquery) {
            return input.isUnit() && input.substituted().isEmpty()
                    ? rewrite(subquery.plan(), input)
                    : apart(subquery.plan(), input);
        }
        if (node instanceof Modifier modifier) return modifier.around(rewrite(modifier.plan(), input));
        if (node instanceof Closure closure) return closure(closure, input);
        if (node instanceof Service service) {
            Set<Var> substituted = Variables.intersection(
                    service.remote().mentioned(), input.substituted().keySet());
            return new Service(
                    service.endpoint(),
                    service.silent(),
                    service.pattern(),
                    service.remote(),
                    service.written(),
                    substituted);
        }
        return node;
    }

    private static PlanNode closure(Closure closure, Feed input) {
        Set<Var> given = new LinkedHashSet<>();
        List<Var> doubtful = new ArrayList<>();
        for (Var end : Variables.among(closure.subject(), closure.object())) {
            boolean substituted = input.substituted().containsKey(end);
            if (input.graphNodes().contains(end) || (substituted && !input.leaks(end))) {
                given.add(end);
            } else if (substituted) {
                doubtful.add(end);
            }
        }
        return closure(closure, given, doubtful, input);
    }

    /**
     * A path of no steps matches a term outside the graph if EXISTS substituted it, but not if a join gave it. Where either
     * may have happened, the copy of the variable tells for each row.
     */
    private static PlanNode closure(Closure closure, Set<Var> given, List<Var> doubtful, Feed input) {
        if (doubtful.isEmpty()) return new Closure(closure.subject(), closure.path(), closure.object(), given);
        List<Var> rest = doubtful.subList(1, doubtful.size());
        Set<Var> more = new LinkedHashSet<>(given);
        more.add(doubtful.get(0));
        Expression isSubstituted = Calls.of(
                "bound",
                new Expression.Variable(requireNonNull(input.substituted().get(doubtful.get(0)))));
        return new Union(List.of(
                new Sequence(List.of(new Filter(isSubstituted), closure(closure, more, rest, input))),
                new Sequence(List.of(new Filter(Calls.of("!", isSubstituted)), closure(closure, given, rest, input)))));
    }

    private boolean canFeed(Sequence group, Feed input) {
        if (input.joined().isEmpty()) return true;
        // UUID() and the like must give one value for each solution, not one for each row that it joins.
        return group.steps().stream().allMatch(Rewriter::isDeterministic)
                && variables.sensitive(group.steps()).stream().noneMatch(input::leaks);
    }

    static boolean isDeterministic(PlanNode step) {
        return step.expressions().stream().allMatch(Expression::isDeterministic);
    }

    private PlanNode probe(Probe probe, Feed input) {
        Set<Var> given = new LinkedHashSet<>(variables.of(probe.plan()).mentioned());
        given.removeIf(variable -> !input.mayBind(variable));
        Set<Var> certain = Variables.intersection(given, input.certain());
        Set<Var> graphNodes = Variables.intersection(given, input.graphNodes());
        if (probe.kind() == Probe.Kind.MINUS) {
            return probe.around(rewrite(probe.plan(), new Feed(given, Map.of(), certain, graphNodes, false)));
        }
        // A variable that the row leaves unbound is the pattern's own, so a copy tells later which it was.
        Map<Var, Var> substituted = new LinkedHashMap<>();
        given.forEach(variable -> substituted.put(variable, certain.contains(variable) ? variable : hidden.variable()));
        PlanNode plan = rewrite(probe.plan(), new Feed(Set.of(), substituted, certain, graphNodes, false));
        List<PlanNode> steps = new ArrayList<>();
        substituted.forEach((variable, copy) -> {
            if (!copy.equals(variable) && variables.of(plan).mentioned().contains(copy)) {
                steps.add(new Extend(copy, new Expression.Variable(variable)));
            }
        });
        steps.add(plan);
        return probe.around(PlanNode.sequence(steps));
    }

    /** Runs a plan without the input's bindings, apart from those that EXISTS has substituted into it. */
    PlanNode apart(PlanNode plan, Feed input) {
        Map<Var, Var> substituted = new LinkedHashMap<>(input.substituted());
        substituted.keySet().retainAll(variables.of(plan).mentioned());
        if (substituted.isEmpty() || joiningSubstitutes(plan, substituted.keySet())) {
            return new Apart(rewrite(plan, Feed.UNIT), List.of());
        }
        List<PlanNode> steps = new ArrayList<>();
        Set<Var> certain = new HashSet<>();
        substituted.forEach((variable, copy) -> {
            if (copy.equals(variable)) {
                certain.add(variable);
            } else {
                steps.add(new Extend(variable, new Expression.Variable(copy)));
            }
        });
        steps.add(rewrite(plan, new Feed(Set.of(), substituted, certain, Set.of(), true)));
        return new Apart(PlanNode.sequence(steps), List.copyOf(substituted.values()));
    }

    /** Whether joining a plan's solutions on some variables comes to the same as substituting them. */
    private boolean joiningSubstitutes(PlanNode plan, Set<Var> correlated) {
        return variables.of(plan).certain().containsAll(correlated)
                && plan.nodes().stream()
                        .noneMatch(node -> node instanceof Slice
                                || node instanceof Closure
                                || (node instanceof Apart nested
                                        && !variables
                                                .of(nested)
                                                .certain()
                                                .containsAll(Variables.intersection(
                                                        correlated,
                                                        variables.of(nested).mentioned())))
                                || (node instanceof Sequence group
                                        && !Collections.disjoint(variables.sensitive(group.steps()), correlated)));
    }
}
