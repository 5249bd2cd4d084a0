package dev.starlane.engine.internal.sparql;

import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.TermSpace;
import dev.starlane.engine.internal.plan.PlanNode.InGraph;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Var;

/** Runs GRAPH in one graph at a time: in those that its rows name, and for a row that names none in all. */
final class GraphOperator implements Operator {
    /** A compiled plan holds its tables, so those of further graphs are dropped after use. */
    private static final int MOST_KEPT = 64;

    private final InGraph graph;
    private final Scope scope;
    private final DatasetSource dataset;
    private final boolean namesChecked;
    private final PatternCompiler compiler;
    private final TermSpace terms;
    private final Map<Node, Operator> compiled = new HashMap<>();

    /** With {@code namesChecked}, every name that it is given is known to be a graph's. */
    GraphOperator(InGraph graph, Scope scope, DatasetSource dataset, boolean namesChecked, PatternCompiler compiler) {
        this.graph = graph;
        this.scope = graph.name() instanceof Var variable ? scope.before(variable::equals) : scope;
        this.dataset = dataset;
        this.namesChecked = namesChecked;
        this.compiler = compiler;
        this.terms = compiler.context().terms();
        if (graph.name().isConcrete() && exists(graph.name())) {
            compiled.put(graph.name(), compile(graph.name(), compiler));
        }
    }

    private boolean exists(Node name) {
        return namesChecked || dataset.graphNames().contains(name);
    }

    private Operator compile(Node name, PatternCompiler with) {
        return with.compile(graph.plan(), scope.in(dataset.namedGraph(name)));
    }

    @Override
    public Rows join(Rows input) {
        if (!(graph.name() instanceof Var variable)) {
            Operator inner = compiled.get(graph.name());
            return inner == null ? Rows.empty() : inner.join(input);
        }
        return input.chunked(scope.limit(), terms).flatMap(chunk -> {
            Map<Integer, IntArrayList> byGraph = new LinkedHashMap<>();
            int[] names = chunk.column(variable);
            for (int row = 0; row < chunk.size(); row++) {
                byGraph.computeIfAbsent(names[row], id -> new IntArrayList()).add(row);
            }
            return Rows.concat(byGraph.entrySet(), own -> {
                Batch rows =
                        chunk.gather(own.getValue().elements(), own.getValue().size());
                if (own.getKey() == 0) return Rows.concat(dataset.graphNames(), name -> joinIn(name, variable, rows));
                Node name = terms.node(own.getKey());
                return exists(name) ? joinIn(name, variable, rows) : Rows.empty();
            });
        });
    }

    private Rows joinIn(Node name, Var variable, Batch rows) {
        compiler.context().deadline().check();
        int id = terms.id(name);
        Rows solutions;
        if (compiled.size() < MOST_KEPT || compiled.containsKey(name)) {
            solutions = compiled.computeIfAbsent(name, key -> compile(key, compiler))
                    .join(Rows.of(rows));
        } else {
            PatternCompiler once = compiler.within();
            solutions = compiler.context()
                    .memory()
                    .heldFor(
                            compile(name, once).join(Rows.of(rows)),
                            once.context().memory()::release);
        }
        // The pattern may bind the variable too, and must then agree.
        return solutions.map(batch -> {
            int[] column = batch.column(variable);
            Batch agreeing = batch.filter(row -> column[row] == 0 || column[row] == id);
            return agreeing.with(variable, Batch.repeated(id, agreeing.size()));
        });
    }
}
