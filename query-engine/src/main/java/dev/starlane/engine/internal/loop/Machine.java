package dev.starlane.engine.internal.loop;

import dev.starlane.engine.internal.Computation;
import dev.starlane.engine.internal.IdMemo;
import dev.starlane.engine.internal.MemoryBudget;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.expression.Expression;
import dev.starlane.engine.internal.plan.Calls;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.IdRanges;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TermList;
import java.util.Collection;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;

/** What the links of one worker are made from. The context's terms are based on the graph's dictionary. */
record Machine(IndexedGraph graph, QueryContext context, Frame frame, MemoryBudget.Account caches) {
    int slot(Node node) {
        return frame.slot(node, context.terms());
    }

    int[] slots(Collection<? extends Node> nodes) {
        return nodes.stream().mapToInt(this::slot).toArray();
    }

    PatternList list(TermList.Level level, Triple triple) {
        return new PatternList(
                graph, level, slots(List.of(triple.getSubject(), triple.getPredicate(), triple.getObject())), frame);
    }

    /** The graph, for a pattern that needs its column of named graphs. */
    IndexedGraph quads() {
        if (!graph.hasGraphColumn()) throw Failures.badInput("A quad pattern was sent to a single graph");
        return graph;
    }

    IdMemo memo() {
        return new IdMemo(caches, context.terms());
    }

    /** Gives an expression's term for the current row, or 0. */
    IntSupplier value(Expression expression) {
        if (expression instanceof Expression.Call) {
            var computation = new Computation(expression, context);
            int[] slots = slots(computation.variables());
            return () -> {
                int id = computation.on(frame.row, slots).id();
                frame.steps += computation.takeSteps();
                return id;
            };
        }
        int slot = slotOf(expression);
        return () -> frame.row[slot];
    }

    private int slotOf(Expression leaf) {
        return slot(
                leaf instanceof Expression.Constant constant
                        ? constant.term()
                        : ((Expression.Variable) leaf).variable());
    }

    /** Whether a condition can mostly be decided from term IDs. */
    static boolean comparesIds(Expression condition) {
        return (Calls.is("=", condition) || Calls.is("!=", condition))
                && condition.children().stream().noneMatch(Expression.Call.class::isInstance);
    }

    /** Tests the current row. */
    BooleanSupplier condition(Expression expression) {
        var computation = new Computation(expression, context);
        int[] slots = slots(computation.variables());
        BooleanSupplier evaluated = () -> {
            boolean holds = computation.on(frame.row, slots).test();
            frame.steps += computation.takeSteps();
            return holds;
        };
        if (!comparesIds(expression)) return evaluated;
        boolean equal = Calls.is("=", expression);
        // Beside an IRI or a blank node, equal values are the same term.
        int left = slotOf(expression.children().get(0));
        int right = slotOf(expression.children().get(1));
        IdRanges resources =
                IdRanges.of(1, graph.dictionary().maxId() + 1).intersection(TermRange.resources(graph.dictionary()));
        return () -> {
            int first = frame.row[left];
            int second = frame.row[right];
            if (first == 0 || second == 0) return false;
            if (resources.contains(first) || resources.contains(second)) return (first == second) == equal;
            return evaluated.getAsBoolean();
        };
    }
}
