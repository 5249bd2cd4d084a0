package dev.starlane.engine.internal.sparql;

import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.BindJoin;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.KeyTable;
import dev.starlane.engine.internal.MemoryBudget;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.Subplan;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Var;
import org.jspecify.annotations.Nullable;

/**
 * DESCRIBE: the triples that have a resource as subject in any graph, continued through that graph's blank nodes.
 *
 * @param selection the graphs of FROM NAMED; null for all
 */
record Descriptions(DatasetSource dataset, @Nullable Set<Node> selection, QueryContext context) {
    private static final Var SUBJECT = Templates.SPO.get(0);
    private static final Var OBJECT = Templates.SPO.get(2);
    private static final Var GRAPH = Var.alloc("graph~");
    private static final Match TRIPLE = Match.of(SUBJECT, Templates.SPO.get(1), OBJECT);

    Rows of(List<Node> constants, Rows solutions) {
        return Rows.lazy(() -> {
            var resources = new KeyTable(1);
            MemoryBudget.Account memory = context.memory().account("the resources that it describes");
            Rows.of(Batch.of(
                            SUBJECT,
                            constants.stream().mapToInt(context.terms()::id).toArray()))
                    .then(() -> solutions)
                    .forEach(batch -> {
                        for (int[] column : batch.columns()) {
                            resources.addAll(new Batch(List.of(SUBJECT), new int[][] {column}, batch.size())
                                    .filter(row -> column[row] != 0));
                        }
                        memory.set(resources.bytes());
                        context.terms().keep();
                    });
            Batch subjects = resources.toBatch(List.of(SUBJECT));
            return closure(dataset.defaultGraph(), TRIPLE, subjects).then(() -> inNamedGraphs(subjects));
        });
    }

    private Rows inNamedGraphs(Batch subjects) {
        if (subjects.size() == 0 || (selection != null && selection.isEmpty())) return Rows.empty();
        return dataset.quads()
                .map(quads -> closure(quads, TRIPLE.in(GRAPH), subjects))
                .orElseGet(() ->
                        Rows.concat(dataset.graphNames(), name -> closure(dataset.namedGraph(name), TRIPLE, subjects)));
    }

    /** Follows a pattern level by level. If it has a graph, each blank node is followed in the graph that led to it. */
    private Rows closure(GraphSource source, Match pattern, Batch subjects) {
        List<Var> reached = pattern.quads().isEmpty() ? List.of(OBJECT) : List.of(OBJECT, GRAPH);
        var blankNodes = new KeyTable(reached.size());
        MemoryBudget.Account memory = context.memory().account("the blank nodes that it describes");
        var followed = new AtomicInteger();
        Rows levels = () -> {
            int from = followed.getAndSet(blankNodes.size());
            return from == blankNodes.size()
                    ? null
                    : blankNodes
                            .toBatch(reached)
                            .slice(from, blankNodes.size())
                            .rename(variable -> variable.equals(OBJECT) ? SUBJECT : variable);
        };
        return memory.heldFor(Rows.of(subjects)
                .then(() -> levels)
                .flatMap(level -> Rows.of(level)
                        .chunked(Subplan.NO_LIMIT, context.terms())
                        .flatMap(chunk -> BindJoin.join(
                                chunk,
                                pattern.variables(),
                                variable -> true,
                                keys -> source.match(
                                        Subplan.of(
                                                pattern, keys.variables(), variable -> true, Subplan.NO_LIMIT, false),
                                        keys),
                                context.deadline()))
                        .map(all -> {
                            Batch batch = pattern.quads().isEmpty() ? all : selected(all);
                            int[] objects = batch.column(OBJECT);
                            int before = blankNodes.size();
                            blankNodes.addAll(batch.project(reached)
                                    .filter(row -> context.terms().isBlank(objects[row])));
                            if (blankNodes.size() > before) context.terms().keep();
                            memory.set(blankNodes.bytes());
                            return batch.project(Templates.SPO);
                        })));
    }

    private Batch selected(Batch quads) {
        int[] graphs = quads.column(GRAPH);
        return quads.filter(
                row -> selection == null || selection.contains(context.terms().node(graphs[row])));
    }
}
