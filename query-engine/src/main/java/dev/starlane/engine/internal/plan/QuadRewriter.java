package dev.starlane.engine.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.starlane.engine.internal.HiddenVariables;
import dev.starlane.engine.internal.expression.Expression;
import dev.starlane.engine.internal.plan.PlanNode.Apart;
import dev.starlane.engine.internal.plan.PlanNode.Closure;
import dev.starlane.engine.internal.plan.PlanNode.Distinct;
import dev.starlane.engine.internal.plan.PlanNode.Extend;
import dev.starlane.engine.internal.plan.PlanNode.Filter;
import dev.starlane.engine.internal.plan.PlanNode.Group;
import dev.starlane.engine.internal.plan.PlanNode.InGraph;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.PlanNode.Minus;
import dev.starlane.engine.internal.plan.PlanNode.Modifier;
import dev.starlane.engine.internal.plan.PlanNode.Nested;
import dev.starlane.engine.internal.plan.PlanNode.Occurrence;
import dev.starlane.engine.internal.plan.PlanNode.Sequence;
import dev.starlane.engine.internal.plan.PlanNode.Table;
import dev.starlane.engine.internal.plan.PlanNode.Union;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;
import org.jspecify.annotations.Nullable;

/**
 * Replaces GRAPH with patterns that carry their graph, so that a graph's name is joined like any other term. It takes a
 * plan that {@link Rewriter} has made safe to feed.
 *
 * <p>SPARQL runs the inner plan in each graph. The same solutions come from one run in which every row binds a variable
 * to its graph, from the first operator for which the graph matters. Usually that is a pattern, which binds it anyway.
 */
public final class QuadRewriter {
    private final Variables.Analysis variables;
    private final HiddenVariables hidden;
    private final Predicate<Node> isSeparate;
    private final @Nullable Set<Node> selection;

    /**
     * What is known of the rows that reach an operator.
     *
     * @param graph what stands for the active graph; null if that is left to the operators' source
     * @param isNamed whether every row is known to have one of the dataset's graphs in it
     * @param isFed whether a graph's name has been bound or tested on the way, so that what was one row may be many or none
     */
    private record Place(@Nullable Node graph, boolean isNamed, boolean isFed, Set<Var> certain, Set<Var> possible) {
        Place in(@Nullable Node other, boolean named) {
            return new Place(other, named, isFed, certain, possible);
        }

        /** After the graph's name has been bound or tested. */
        Place named() {
            return new Place(graph, true, true, certain, possible);
        }

        /** For a plan that sees only some variables of the rows. */
        Place alone(List<Var> given) {
            return new Place(
                    graph,
                    isNamed && !(graph instanceof Var),
                    false,
                    Variables.intersection(given, certain),
                    Set.copyOf(given));
        }
    }

    /** For plans without GRAPH in them. */
    public QuadRewriter(Variables.Analysis variables, HiddenVariables hidden) {
        this(variables, hidden, name -> false, null);
    }

    /**
     * For a dataset.
     *
     * @param isSeparate the graphs that are better asked by themselves
     * @param selection the graphs of FROM NAMED, which may be empty ones; null for all that have a quad
     */
    public QuadRewriter(
            Variables.Analysis variables,
            HiddenVariables hidden,
            Predicate<Node> isSeparate,
            @Nullable Set<Node> selection) {
        this.variables = variables;
        this.hidden = hidden;
        this.isSeparate = isSeparate;
        this.selection = selection;
    }

    /** A query's plan. Any GRAPH that remains is given only the names of the dataset's graphs. */
    public PlanNode rewrite(PlanNode plan) {
        return steps(plan, new Place(null, true, false, Set.of(), Set.of()));
    }

    /** A plan in one named graph, for rows that bind some variables; empty if quad patterns cannot express it. */
    public Optional<PlanNode> inGraph(PlanNode plan, Node name, List<Var> inputs) {
        Set<Var> bound = Set.copyOf(inputs);
        return GraphBodies.isRewritable(plan, name, bound, variables)
                ? Optional.of(steps(plan, new Place(name, true, false, bound, bound)))
                : Optional.empty();
    }

    /** The step of a closure in a named graph. */
    PlanNode step(PlanNode plan, Node graph, Var from) {
        Set<Var> bound = Variables.among(graph, from);
        return steps(plan, new Place(graph, true, false, bound, bound));
    }

    /** Binds a variable to each graph that has a quad, or tests a name. */
    public static Occurrence anyQuad(Node graph, HiddenVariables hidden) {
        return graphsWith(Triple.create(Var.alloc("s"), Var.alloc("p"), Var.alloc("o")), graph, hidden);
    }

    private static Occurrence graphsWith(Triple pattern, Node graph, HiddenVariables hidden) {
        Match own =
                new Match(List.of(pattern), List.of()).mapping(node -> node.isVariable() ? hidden.variable() : node);
        return new Occurrence(own.in(graph).quads(), List.copyOf(Variables.among(graph)));
    }

    /** Every solution of the result has one of the dataset's graphs in the place's. */
    private PlanNode steps(PlanNode plan, Place before) {
        var place = new Place(
                before.graph,
                before.isNamed,
                before.isFed,
                new HashSet<>(before.certain),
                new HashSet<>(before.possible));
        List<PlanNode> done = new ArrayList<>();
        List<PlanNode> steps = plan.steps();
        for (int i = 0; i < steps.size(); i++) {
            PlanNode step = steps.get(i);
            if (place.graph == null || GraphBodies.isSameInEveryGraph(step)) {
                add(operator(step, place.in(null, true)), done, place);
                continue;
            }
            if (!place.isNamed && !namesItsGraph(step)) {
                add(names(place.graph, new Sequence(steps.subList(i, steps.size()))), done, place);
                place = place.named();
            }
            add(operator(step, place), done, place);
            if (!place.isNamed) place = place.named();
        }
        if (!place.isNamed) add(names(requireNonNull(place.graph), PlanNode.unit()), done, place);
        return PlanNode.sequence(done);
    }

    private boolean namesItsGraph(PlanNode step) {
        return step instanceof Modifier
                || step instanceof Apart
                || step instanceof Union
                || step instanceof Sequence
                || (selection == null && (step instanceof Match || step instanceof Closure));
    }

    /** Binds or tests a graph's name. It may leave out graphs in which a plan has no solution. */
    private PlanNode names(Node graph, PlanNode plan) {
        if (selection != null) return Table.of(Var.alloc(graph), selection);
        return GraphBodies.required(plan)
                .map(pattern -> graphsWith(pattern, graph, hidden))
                .orElseGet(() -> anyQuad(graph, hidden));
    }

    /** Neighbouring quad patterns become one, with their filters, so that a source can order them by their counts. */
    private void add(PlanNode plan, List<PlanNode> done, Place place) {
        for (PlanNode step : plan.steps()) {
            variables.addCertain(step, place.certain);
            place.possible.addAll(variables.of(step).possible());
            if (!done.isEmpty()
                    && done.get(done.size() - 1) instanceof Match last
                    && !last.quads().isEmpty()
                    && joins(last, step)) {
                List<Quad> more = step instanceof Match match ? match.quads() : List.of();
                done.set(
                        done.size() - 1,
                        Match.ofQuads(
                                Stream.concat(last.quads().stream(), more.stream())
                                        .toList(),
                                Stream.concat(last.filters().stream(), step.expressions().stream())
                                        .toList()));
            } else {
                done.add(step);
            }
        }
    }

    private boolean joins(Match last, PlanNode step) {
        Set<Var> own = variables.of(step).mentioned();
        return step instanceof Match match
                ? !match.quads().isEmpty() && !Collections.disjoint(last.variables(), own)
                : step instanceof Filter filter
                        && !own.isEmpty()
                        && last.variables().containsAll(own)
                        && filter.condition().isDeterministic()
                        && Cutter.isPortable(filter.condition());
    }

    private PlanNode operator(PlanNode node, Place place) {
        Node graph = place.graph;
        if (node instanceof Modifier && place.isFed) return operator(new Apart(node, List.of()), place);
        if (node instanceof InGraph inner) return graph(inner, place);
        if (node instanceof Sequence) return steps(node, place);
        if (node instanceof Union union) {
            return new Union(union.branches().stream()
                    .map(branch -> steps(branch, place))
                    .toList());
        }
        if (node instanceof Apart apart) return apart.around(steps(apart.plan(), place.alone(apart.given())));
        if (node instanceof Minus minus) return minus.around(steps(minus.plan(), place.alone(List.of())));
        if (node instanceof Group group && graph instanceof Var variable) return group(group, variable, place);
        if (node instanceof Distinct distinct && graph instanceof Var variable) {
            return new Distinct(
                    steps(distinct.plan(), place),
                    List.copyOf(Variables.union(distinct.variables(), Set.of(variable))));
        }
        if (node instanceof Nested nested) return nested.around(steps(nested.plan(), place));
        if (node instanceof Match match && graph != null) return match.in(graph);
        return node instanceof Closure closure && graph != null ? closure(closure, graph, place) : node;
    }

    private PlanNode graph(InGraph graph, Place place) {
        Node name = graph.name();
        PlanNode plan = graph.plan();
        boolean isRewritable = GraphBodies.isRewritable(plan, name, place.certain, variables);
        if (!(name instanceof Var variable)) {
            if (selection != null && !selection.contains(name)) return new Table(List.of(), List.of());
            boolean needsTest = selection == null
                    && !isSeparate.test(name)
                    && GraphBodies.required(plan).isEmpty();
            Place inside = needsTest ? place.named() : place;
            PlanNode inner = isRewritable && !isSeparate.test(name)
                    ? steps(plan, inside.in(name, true))
                    : graph.around(steps(plan, inside.in(null, true)));
            return needsTest ? PlanNode.sequence(List.of(anyQuad(name, hidden), inner)) : inner;
        }
        // Inside GRAPH, the variable is not yet bound to the graph's name. A plan that could tell gets another.
        Var own = (isRewritable
                        ? GraphBodies.mayBindEarly(plan, variable, variables)
                        : !variables.of(plan).mentioned().contains(variable))
                ? variable
                : hidden.variable();
        List<PlanNode> steps = new ArrayList<>();
        if (!own.equals(variable) && place.possible.contains(variable)) {
            steps.add(new Extend(own, new Expression.Variable(variable)));
        }
        if (isRewritable) {
            steps.add(steps(plan, place.in(own, false)));
        } else {
            steps.add(names(own, plan));
            steps.add(new InGraph(own, steps(plan, place.in(null, true))));
        }
        if (!own.equals(variable)) steps.add(new Extend(variable, new Expression.Variable(own)));
        return PlanNode.sequence(steps);
    }

    private PlanNode group(Group group, Var graph, Place place) {
        var byGraph = new Group(
                steps(group.plan(), place),
                List.copyOf(Variables.union(group.keys(), Set.of(graph))),
                group.aggregates());
        if (!group.keys().isEmpty()) return byGraph;
        // Without keys, a graph that has no solution has a group all the same.
        List<Var> key = List.of(graph);
        return new Union(List.of(
                byGraph,
                new Sequence(List.of(
                        names(graph, PlanNode.unit()),
                        new Minus(new Distinct(steps(group.plan(), place), key), key),
                        new Apart(group.around(new Table(List.of(), List.of())), List.of())))));
    }

    /** A search needs its graph and one end, so what the rows lack of those is found first. */
    private PlanNode closure(Closure closure, Node graph, Place place) {
        Predicate<Node> isBound = end -> !(end instanceof Var variable) || place.certain.contains(variable);
        boolean forwards = isBound.test(closure.subject()) || !isBound.test(closure.object());
        Node start = forwards ? closure.subject() : closure.object();
        List<Var> found = List.copyOf(Variables.among(start, graph));
        List<PlanNode> steps = new ArrayList<>();
        if (closure.needsGraphNode(place.certain)) {
            steps.add(new Occurrence(
                    List.of(
                            Quad.create(graph, start, hidden.variable(), hidden.variable()),
                            Quad.create(graph, hidden.variable(), hidden.variable(), start)),
                    found));
        } else if (Paths.isNullable(closure.path())) {
            if (!place.isNamed) steps.add(anyQuad(graph, hidden));
        } else if (!place.isNamed || !isBound.test(start)) {
            steps.add(new Occurrence(
                    Paths.firstLinks(closure.path(), forwards, start, hidden)
                            .map(link -> Quad.create(graph, link))
                            .toList(),
                    found));
        }
        steps.add(new Closure(closure.subject(), closure.path(), closure.object(), Set.of(), graph));
        return PlanNode.sequence(steps);
    }
}
