package dev.starlane.engine.internal.plan;

import dev.starlane.engine.internal.expression.Expression;
import dev.starlane.engine.internal.plan.PlanNode.Closure;
import dev.starlane.engine.internal.plan.PlanNode.Distinct;
import dev.starlane.engine.internal.plan.PlanNode.Extend;
import dev.starlane.engine.internal.plan.PlanNode.Filter;
import dev.starlane.engine.internal.plan.PlanNode.Group;
import dev.starlane.engine.internal.plan.PlanNode.LeftJoin;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.PlanNode.Modifier;
import dev.starlane.engine.internal.plan.PlanNode.Nested;
import dev.starlane.engine.internal.plan.PlanNode.Occurrence;
import dev.starlane.engine.internal.plan.PlanNode.Order;
import dev.starlane.engine.internal.plan.PlanNode.Part;
import dev.starlane.engine.internal.plan.PlanNode.Probe;
import dev.starlane.engine.internal.plan.PlanNode.Sequence;
import dev.starlane.engine.internal.plan.PlanNode.Table;
import dev.starlane.engine.internal.plan.PlanNode.TripleTerm;
import dev.starlane.engine.internal.plan.PlanNode.Union;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Marks the largest {@link Part}s of a plan that a source can run in quanta: operators that work row by row, under at
 * most one that groups, removes repeats or keeps the best rows.
 */
public final class Cutter {
    /** A part runs as nested loops, which take room on the stack. */
    public static final int MOST_OPERATORS = 128;

    /** A closure's step is compiled in both directions, at each level. */
    private static final int DEEPEST_CLOSURE = 3;

    private static final int DEEPEST_EXPRESSION = 64;
    private static final int MOST_CELLS = 4096;

    /** A source keeps the best rows of a quantum in memory. */
    private static final long MOST_BEST_ROWS = 1 << 18;

    /** The size of what cannot be in a part. Sums of it do not overflow an int, as they are capped at it. */
    private static final int TOO_LARGE = MOST_OPERATORS + 1;

    private static final int ACTIVE_GRAPH = 1;
    private static final int QUADS = 2;

    /** These have different dictionaries and may be different sources, so no part reads both. */
    private static final int BOTH = ACTIVE_GRAPH | QUADS;

    private Cutter() {}

    public static PlanNode cut(PlanNode node) {
        if (isRunnable(node) && readsGraph(node)) return new Part(node, Shortlist.ALL);
        if (node instanceof Order order && order.limit() <= MOST_BEST_ROWS) {
            return order.around(shortlisted(cut(order.plan()), order));
        }
        if (node instanceof Nested nested) return nested.around(cut(nested.plan()));
        if (node instanceof Sequence) {
            return shortlisted(PlanNode.sequence(cutRuns(node.children(), Sequence::new)), null);
        }
        return node instanceof Union ? new Union(cutRuns(node.children(), Union::new)) : node;
    }

    /** Whether a source can run a plan. A basic graph pattern is never too large. */
    public static boolean isRunnable(PlanNode node) {
        if (!(node instanceof Modifier modifier)) {
            return node instanceof Match ? isPortable(node) : size(node) <= MOST_OPERATORS && tables(node) != BOTH;
        }
        boolean merges = node instanceof Distinct
                || node instanceof Group
                || (node instanceof Order order && order.limit() <= MOST_BEST_ROWS);
        return merges && isPortable(node) && !(modifier.plan() instanceof Modifier) && isRunnable(modifier.plan());
    }

    /** Whether a server may evaluate an expression for any client. */
    public static boolean isPortable(Expression expression) {
        return expression.isPortable() && expression.depth() <= DEEPEST_EXPRESSION;
    }

    /** Whether a server may run one operator for any client. */
    static boolean isPortable(PlanNode node) {
        if (node instanceof TripleTerm) return false;
        if (node instanceof Table table) {
            return (long) table.rows().size() * Math.max(1, table.variables().size()) <= MOST_CELLS;
        }
        if (node instanceof Closure closure) {
            return Paths.closureDepth(closure.path()) <= DEEPEST_CLOSURE
                    && Paths.size(closure.path()) <= MOST_OPERATORS;
        }
        if (node instanceof Group group
                && group.aggregates().stream().anyMatch(aggregate -> aggregate.custom() != null)) {
            return false;
        }
        return node.expressions().stream().allMatch(expression -> isPortable(expression));
    }

    static int depth(PlanNode node) {
        return 1 + node.children().stream().mapToInt(Cutter::depth).max().orElse(0);
    }

    private static List<PlanNode> cutRuns(List<PlanNode> operands, Function<List<PlanNode>, PlanNode> whole) {
        List<PlanNode> cut = new ArrayList<>();
        for (int start = 0; start < operands.size(); ) {
            int end = start;
            // Conditions before the first pattern are cheaper to test than to send.
            for (int size = 1, tables = 0;
                    readsGraph(operands.get(start))
                            && end < operands.size()
                            && (size += size(operands.get(end))) <= MOST_OPERATORS
                            && (tables |= tables(operands.get(end))) != BOTH; ) {
                end++;
            }
            cut.add(
                    end > start + 1
                            ? new Part(whole.apply(operands.subList(start, end)), Shortlist.ALL)
                            : cut(operands.get(start)));
            start = Math.max(end, start + 1);
        }
        return cut;
    }

    /** Tells a part that groups what the steps after it will do, and the order if they lead straight to one. */
    private static PlanNode shortlisted(PlanNode plan, @Nullable Order order) {
        List<PlanNode> steps = new ArrayList<>(plan.steps());
        // Without keys there is a group even if no row arrives, so leaving it out would change it.
        if (steps.isEmpty()
                || !(steps.get(0) instanceof Part part)
                || !(part.plan() instanceof Group group)
                || group.keys().isEmpty()) {
            return plan;
        }
        List<PlanNode> after = steps.stream()
                .skip(1)
                .takeWhile(step -> (step instanceof Filter || step instanceof Extend) && isPortable(step))
                .toList();
        steps.set(
                0,
                new Part(
                        group,
                        order != null && after.size() == steps.size() - 1 && isPortable(order)
                                ? new Shortlist(after, order.keys(), order.limit())
                                : new Shortlist(after, List.of(), Subplan.NO_LIMIT)));
        return PlanNode.sequence(steps);
    }

    /** Whether a plan has a pattern or a path. */
    public static boolean readsGraph(PlanNode node) {
        return node instanceof Match
                || node instanceof Closure
                || node instanceof Occurrence
                || node.children().stream().anyMatch(Cutter::readsGraph);
    }

    /** Whether a plan has a pattern or a path with a graph of its own. */
    public static boolean readsQuads(PlanNode node) {
        return (tables(node) & QUADS) != 0;
    }

    private static int tables(PlanNode node) {
        if (node instanceof Match match) return match.quads().isEmpty() ? ACTIVE_GRAPH : QUADS;
        if (node instanceof Closure closure) return closure.graph() == null ? ACTIVE_GRAPH : QUADS;
        int tables = node instanceof Occurrence ? QUADS : 0;
        for (PlanNode child : node.children()) tables |= tables(child);
        return tables;
    }

    private static int size(PlanNode node) {
        if (!isPortable(node)) return TOO_LARGE;
        if (node instanceof Match match) {
            return Math.min(
                    TOO_LARGE, Math.max(match.triples().size(), match.quads().size()));
        }
        if (node instanceof Occurrence occurrence) {
            return Math.min(TOO_LARGE, occurrence.patterns().size());
        }
        if (node instanceof Closure closure) return Paths.size(closure.path());
        if (!(node instanceof Sequence
                || node instanceof Union
                || node instanceof LeftJoin
                || node instanceof Probe
                || node instanceof Filter
                || node instanceof Extend
                || node instanceof Table)) {
            return TOO_LARGE;
        }
        int size = 1;
        for (int i = 0; i < node.children().size() && size < TOO_LARGE; i++) {
            size += size(node.children().get(i));
        }
        return Math.min(TOO_LARGE, size);
    }
}
