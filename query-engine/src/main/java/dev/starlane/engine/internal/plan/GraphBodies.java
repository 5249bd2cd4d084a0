package dev.starlane.engine.internal.plan;

import dev.starlane.cost.internal.Star;
import dev.starlane.engine.internal.plan.PlanNode.Apart;
import dev.starlane.engine.internal.plan.PlanNode.Closure;
import dev.starlane.engine.internal.plan.PlanNode.Group;
import dev.starlane.engine.internal.plan.PlanNode.InGraph;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.PlanNode.Minus;
import dev.starlane.engine.internal.plan.PlanNode.Modifier;
import dev.starlane.engine.internal.plan.PlanNode.Order;
import dev.starlane.engine.internal.plan.PlanNode.Sequence;
import dev.starlane.engine.internal.plan.PlanNode.Slice;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Var;

/** What {@link QuadRewriter} needs to know of the plan inside a GRAPH. */
final class GraphBodies {
    private GraphBodies() {}

    /** Whether a plan gives the same solutions whatever the active graph is. */
    static boolean isSameInEveryGraph(PlanNode node) {
        if (node instanceof InGraph) return isDeterministic(node);
        return !(node instanceof Match || node instanceof Closure)
                && Rewriter.isDeterministic(node)
                && node.children().stream().allMatch(GraphBodies::isSameInEveryGraph);
    }

    private static boolean isDeterministic(PlanNode node) {
        return node.nodes().stream().allMatch(Rewriter::isDeterministic);
    }

    /** Whether quad patterns can express a plan in a graph, for rows that always bind {@code certain}. */
    static boolean isRewritable(PlanNode node, Node graph, Set<Var> certain, Variables.Analysis variables) {
        if (graph.isVariable() && !isSameInEveryGraph(node) && needsGraphAlone(node)) return false;
        if (node instanceof InGraph) return true;
        // Whether a path of length zero needs a node of the graph must be the same for all rows.
        if (node instanceof Closure closure) {
            return !closure.needsGraphNode(certain) || closure.given().isEmpty();
        }
        Set<Var> bound = node instanceof Apart apart
                ? Variables.intersection(apart.given(), certain)
                : node instanceof Minus ? new HashSet<>() : new HashSet<>(certain);
        for (PlanNode child : node.children()) {
            if (!isRewritable(child, graph, bound, variables)) return false;
            if (node instanceof Sequence) variables.addCertain(child, bound);
        }
        return true;
    }

    private static boolean needsGraphAlone(PlanNode node) {
        // A limit counts within one graph, and MINUS must not take the graph for a variable that its sides share.
        if (node instanceof Slice || node instanceof Minus) return true;
        if (node instanceof Order order && order.limit() != Subplan.NO_LIMIT) return true;
        // RAND() and the like must have values of their own in each graph.
        if ((node instanceof Apart || node instanceof Modifier || node instanceof InGraph) && !isDeterministic(node)) {
            return true;
        }
        // The graphs with an empty group are found by a run that would not see what EXISTS has substituted.
        return node instanceof Apart apart
                && !apart.given().isEmpty()
                && apart.nodes().stream()
                        .anyMatch(inner ->
                                inner instanceof Group group && group.keys().isEmpty());
    }

    /** Whether it makes no difference to a plan if its first pattern binds the graph's variable. */
    static boolean mayBindEarly(PlanNode plan, Var graph, Variables.Analysis variables) {
        List<PlanNode> steps = plan.steps();
        int patterns = (int) steps.stream().takeWhile(Match.class::isInstance).count();
        var rest = new Sequence(steps.subList(patterns, steps.size()));
        return !variables.of(rest).mentioned().contains(graph)
                || (variables
                                .of(new Sequence(steps.subList(0, patterns)))
                                .certain()
                                .contains(graph)
                        && rest.nodes().stream().noneMatch(Apart.class::isInstance));
    }

    /** A triple pattern that must have a match in the active graph for a plan to have a solution, with as many constants as can be. */
    static Optional<Triple> required(PlanNode plan) {
        return requiredPatterns(plan)
                .min(Comparator.comparingInt(
                        pattern -> Star.variablesOf(List.of(pattern)).size()));
    }

    private static Stream<Triple> requiredPatterns(PlanNode node) {
        if (node instanceof Match match) return match.triples().stream();
        boolean needsEach = node instanceof Sequence
                || node instanceof Apart
                || (node instanceof Modifier
                        && !(node instanceof Group group && group.keys().isEmpty()));
        return needsEach ? node.children().stream().flatMap(GraphBodies::requiredPatterns) : Stream.empty();
    }
}
