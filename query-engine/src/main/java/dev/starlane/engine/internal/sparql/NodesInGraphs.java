package dev.starlane.engine.internal.sparql;

import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.KeyTable;
import dev.starlane.engine.internal.MemoryBudget;
import dev.starlane.engine.internal.QueryContext;
import java.util.Arrays;
import java.util.List;
import org.apache.jena.sparql.core.Var;

/**
 * Numbers pairs of a named graph and a node, from 1. A search that takes the numbers for nodes follows a path in many
 * graphs at once, and never from one into another.
 */
final class NodesInGraphs {
    private final Var graph;
    private final Var node;
    private final KeyTable pairs = new KeyTable(2);
    private final MemoryBudget.Account memory;

    NodesInGraphs(Var graph, QueryContext context) {
        this.graph = graph;
        this.node = context.hidden().variable();
        this.memory = context.memory().account("a path");
    }

    Var graph() {
        return graph;
    }

    /** The number of each row's node in that row's graph. */
    int[] number(int[] nodes, Batch rows) {
        int[] numbers =
                pairs.addAll(new Batch(List.of(graph, node), new int[][] {rows.column(graph), nodes}, rows.size()));
        memory.set(pairs.bytes());
        return Arrays.stream(numbers).map(number -> number + 1).toArray();
    }

    int node(int number) {
        return table().column(node)[number - 1];
    }

    private Batch table() {
        return pairs.toBatch(List.of(graph, node));
    }

    /** A step between numbers, from one between the nodes of a graph. */
    Operator following(Operator step, Var from, Var to) {
        return input -> step.join(input.map(numbers -> table().gather(
                                Arrays.stream(numbers.column(from), 0, numbers.size())
                                        .map(number -> number - 1)
                                        .toArray(),
                                numbers.size())
                        .rename(variable -> variable.equals(node) ? from : variable)))
                .map(edges ->
                        Batch.of(from, number(edges.column(from), edges)).with(to, number(edges.column(to), edges)));
    }
}
