package dev.starlane.engine.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.starlane.engine.internal.expression.Expression;
import dev.starlane.engine.internal.plan.PlanNode.Apart;
import dev.starlane.engine.internal.plan.PlanNode.Closure;
import dev.starlane.engine.internal.plan.PlanNode.Filter;
import dev.starlane.engine.internal.plan.PlanNode.InGraph;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.PlanNode.Modifier;
import dev.starlane.engine.internal.plan.PlanNode.Probe;
import dev.starlane.engine.internal.plan.PlanNode.Sequence;
import dev.starlane.engine.internal.plan.PlanNode.Service;
import dev.starlane.engine.internal.plan.PlanNode.Table;
import dev.starlane.engine.internal.plan.PlanNode.TripleTerm;
import dev.starlane.engine.internal.plan.PlanNode.Union;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Var;
import org.jspecify.annotations.Nullable;

/**
 * Operands that are joined, and so may run in any order, and then the step that ends them.
 *
 * @param barrier an operator that depends on what has been bound before it; null at the end of a group
 */
record Segment(List<PlanNode> operands, @Nullable PlanNode barrier) {
    /** Splits a group into segments, and adds its conditions, which may run as soon as their variables are final. */
    static List<Segment> split(List<PlanNode> steps, List<PlanNode> conditions, Variables.Analysis variables) {
        int end = bodyLength(steps);
        List<Segment> segments = new ArrayList<>();
        List<PlanNode> operands = new ArrayList<>();
        for (PlanNode step : steps.subList(0, end)) {
            if (isOperand(step)) {
                flatten(step, operands, conditions, variables);
            } else {
                segments.add(new Segment(operands, step));
                operands = new ArrayList<>();
            }
        }
        segments.add(new Segment(operands, null));
        conditions.addAll(steps.subList(end, steps.size()));
        hoist(segments, variables);
        return segments;
    }

    /** The number of steps before the trailing conditions. */
    private static int bodyLength(List<PlanNode> steps) {
        int end = steps.size();
        while (end > 0 && (steps.get(end - 1) instanceof Filter || steps.get(end - 1) instanceof Probe)) end--;
        return end;
    }

    private static boolean isOperand(PlanNode step) {
        return step instanceof Match
                || step instanceof Sequence
                || step instanceof Union
                || step instanceof Table
                || step instanceof Closure
                || step instanceof TripleTerm
                || step instanceof InGraph
                || step instanceof Service
                || step instanceof Apart;
    }

    /** A nested group is dissolved if it only joins, and filters on what it always binds. */
    private static void flatten(
            PlanNode operand, List<PlanNode> operands, List<PlanNode> conditions, Variables.Analysis variables) {
        if (operand instanceof Sequence group) {
            List<PlanNode> body = group.steps().subList(0, bodyLength(group.steps()));
            if (body.stream().allMatch(Segment::isOperand)
                    && variables.sensitive(group.steps()).isEmpty()
                    && group.steps().stream().allMatch(Rewriter::isDeterministic)) {
                body.forEach(step -> flatten(step, operands, conditions, variables));
                conditions.addAll(
                        group.steps().subList(body.size(), group.steps().size()));
                return;
            }
        }
        operands.add(operand);
    }

    /** Moves patterns ahead of the barriers that they do not affect, so that they are planned with those they join. */
    private static void hoist(List<Segment> segments, Variables.Analysis variables) {
        Map<Var, Integer> certainFrom = new HashMap<>();
        for (int index = 0; index < segments.size(); index++) {
            List<PlanNode> operands = segments.get(index).operands;
            for (PlanNode operand : List.copyOf(operands)) {
                Set<Var> own = variables.of(operand).certain();
                int target = index;
                while (operand instanceof Match
                        && target > 0
                        && canPass(own, segments.get(target - 1), target - 1, certainFrom, variables)) {
                    target--;
                }
                if (target < index) {
                    operands.remove(operand);
                    segments.get(target).operands.add(operand);
                }
                for (Var variable : own) certainFrom.merge(variable, target, Math::min);
            }
        }
    }

    private static boolean canPass(
            Set<Var> own, Segment segment, int index, Map<Var, Integer> certainFrom, Variables.Analysis variables) {
        PlanNode barrier = requireNonNull(segment.barrier);
        Predicate<Var> isCertain = variable -> certainFrom.getOrDefault(variable, Integer.MAX_VALUE) <= index;
        return !(barrier instanceof Modifier)
                && Rewriter.isDeterministic(barrier)
                && own.stream().anyMatch(isCertain)
                && own.stream()
                        .filter(variables.of(barrier).mentioned()::contains)
                        .allMatch(isCertain);
    }

    /** Joins the basic graph patterns that share a variable, so that a planner sees them whole. */
    void mergePatterns(Variables.Analysis variables) {
        for (int i = 0; i < operands.size(); i++) {
            if (!(operands.get(i) instanceof Match first)) continue;
            List<Triple> triples = new ArrayList<>(first.triples());
            List<Expression> filters = new ArrayList<>(first.filters());
            Set<Node> nodes = new HashSet<>(variables.of(first).possible());
            first.triples().forEach(triple -> nodes.add(triple.getSubject()));
            for (int j = i + 1; j < operands.size(); j++) {
                if (operands.get(j) instanceof Match other
                        && (!Collections.disjoint(nodes, variables.of(other).possible())
                                || nodes.contains(other.triples().get(0).getSubject()))) {
                    triples.addAll(other.triples());
                    filters.addAll(other.filters());
                    nodes.addAll(variables.of(other).possible());
                    other.triples().forEach(triple -> nodes.add(triple.getSubject()));
                    operands.remove(j);
                    j = i;
                }
            }
            operands.set(i, new Match(triples, filters));
        }
    }
}
