package dev.starlane.engine.internal.sparql;

import dev.starlane.StarlaneException;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.KeyTable;
import dev.starlane.engine.internal.MemoryBudget;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.hdt.internal.Failures;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.algebra.op.OpService;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.syntax.Element;
import org.apache.jena.sparql.syntax.ElementData;
import org.apache.jena.sparql.syntax.ElementGroup;
import org.apache.jena.sparql.syntax.syntaxtransform.ElementTransformSubst;
import org.apache.jena.sparql.syntax.syntaxtransform.ElementTransformer;
import org.apache.jena.sparql.syntax.syntaxtransform.ExprTransformNodeElement;
import org.apache.jena.sparql.syntax.syntaxtransform.NodeTransformSubst;

/** SERVICE. Bindings travel as VALUES, many to a request. */
final class ServiceOperator implements Operator {
    /** Public endpoints refuse very long queries. */
    private static final int BINDINGS_PER_REQUEST = 500;

    private static final Set<StarlaneException.Kind> SILENCED = Set.of(
            StarlaneException.Kind.UNAVAILABLE,
            StarlaneException.Kind.NOT_FOUND,
            StarlaneException.Kind.DAMAGED,
            StarlaneException.Kind.BAD_INPUT);

    private final OpService op;
    private final Scope scope;
    private final Services services;
    private final QueryContext context;
    private final Variables remote;
    private final Element written;
    /** Variables that EXISTS has given a value, and that VALUES could not bring to where the pattern reads them. */
    private final Set<Var> substituted;

    ServiceOperator(OpService op, Scope scope, Services services, PatternCompiler compiler) {
        this.op = op;
        this.scope = scope;
        this.services = services;
        this.context = compiler.context();
        this.remote = compiler.variables().of(op.getSubOp());
        this.written = compiler.servicePatterns().of(op);
        this.substituted = Variables.intersection(scope.substituted(), remote.mentioned());
        substituted.removeAll(remote.certain());
    }

    @Override
    public Rows join(Rows input) {
        return input.chunked(scope.limit()).flatMap(chunk -> {
            if (!(op.getService() instanceof Var variable)) return call(op.getService(), chunk);
            int[] endpoints = chunk.column(variable);
            return Rows.concat(
                    Arrays.stream(endpoints, 0, chunk.size()).distinct().boxed().toList(),
                    endpoint -> call(
                            endpoint == 0 ? variable : context.terms().node(endpoint),
                            chunk.filter(row -> endpoints[row] == endpoint)));
        });
    }

    private Rows call(Node endpoint, Batch chunk) {
        if (substituted.isEmpty()) return call(endpoint, written, chunk);
        List<Var> columns = List.copyOf(substituted);
        var distinct = new KeyTable(columns.size());
        int[] numbers = distinct.addAll(chunk.project(columns));
        return Rows.concat(
                IntStream.range(0, distinct.size()).boxed().toList(),
                number -> call(
                        endpoint,
                        substitute(context.terms().binding(distinct.toBatch(columns), number)),
                        chunk.filter(row -> numbers[row] == number)));
    }

    private Element substitute(Binding values) {
        Map<Var, Node> terms = new HashMap<>();
        values.forEach(terms::put);
        if (terms.values().stream().anyMatch(Node::isBlank)) {
            throw Failures.badInput("EXISTS cannot pass a blank node to a SERVICE");
        }
        var transform = new ElementTransformSubst(terms);
        return ElementTransformer.transform(
                written, transform, new ExprTransformNodeElement(new NodeTransformSubst(terms), transform));
    }

    private Rows call(Node endpoint, Element pattern, Batch chunk) {
        // Only a variable that the pattern always binds can be restricted without changing its other solutions.
        return Rows.concat(chunk.byBoundVariables(remote.certain()).entrySet(), group -> {
            var keys = new KeyTable(group.getKey().size());
            keys.addAll(group.getValue().project(group.getKey()));
            try {
                var table = new SolutionTable(fetch(endpoint, pattern, keys.toBatch(group.getKey())), context);
                return table.heldFor(table.join(group.getValue(), scope.needed()::contains));
            } catch (StarlaneException e) {
                if (op.getSilent() && SILENCED.contains(e.kind())) return Rows.of(group.getValue());
                throw e;
            }
        });
    }

    private Rows fetch(Node endpoint, Element pattern, Batch keys) {
        if (!endpoint.isURI()) throw Failures.badInput("SERVICE needs an IRI, but has " + endpoint);
        // No other service has one of our blank nodes.
        Batch sent = keys.filter(row -> Arrays.stream(keys.columns())
                .noneMatch(column -> context.terms().isBlank(column[row])));
        List<Integer> starts = IntStream.iterate(0, start -> start < sent.size(), start -> start + BINDINGS_PER_REQUEST)
                .boxed()
                .toList();
        return Rows.concat(starts, start -> {
            MemoryBudget.Account memory = context.memory().account("SERVICE");
            List<Batch> solutions = new ArrayList<>();
            List<Var> columns = remote.named();
            services.select(
                    endpoint.getURI(),
                    query(pattern, sent.slice(start, Math.min(sent.size(), start + BINDINGS_PER_REQUEST))),
                    context.deadline(),
                    binding -> {
                        memory.add(64L * (1 + columns.size()));
                        solutions.add(context.terms().batch(columns, List.of(binding)));
                    });
            return memory.heldFor(Rows.of(Batch.concat(solutions)));
        });
    }

    private String query(Element pattern, Batch keys) {
        var group = new ElementGroup();
        if (!keys.variables().isEmpty()) {
            group.addElement(new ElementData(
                    keys.variables(),
                    IntStream.range(0, keys.size())
                            .mapToObj(row -> context.terms().binding(keys, row))
                            .toList()));
        }
        group.addElement(pattern);
        return ServicePatterns.selectAll(group);
    }
}
