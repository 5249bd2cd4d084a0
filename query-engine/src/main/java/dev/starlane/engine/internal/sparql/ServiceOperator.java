package dev.starlane.engine.internal.sparql;

import static java.util.Objects.requireNonNull;

import dev.starlane.StarlaneException;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.KeyTable;
import dev.starlane.engine.internal.MemoryBudget;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.plan.PlanNode.Service;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.TripleTerms;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.binding.BindingFactory;
import org.apache.jena.sparql.graph.NodeTransform;
import org.apache.jena.sparql.syntax.Element;
import org.apache.jena.sparql.syntax.syntaxtransform.ElementTransformSubst;
import org.apache.jena.sparql.syntax.syntaxtransform.ElementTransformer;
import org.apache.jena.sparql.syntax.syntaxtransform.ExprTransformNodeElement;

/** SERVICE. Bindings travel as VALUES, many to a request. */
final class ServiceOperator implements Operator {
    private static final Set<StarlaneException.Kind> SILENCED = Set.of(
            StarlaneException.Kind.UNAVAILABLE,
            StarlaneException.Kind.NOT_FOUND,
            StarlaneException.Kind.DAMAGED,
            StarlaneException.Kind.BAD_INPUT);

    private final Service op;
    private final Scope scope;
    private final Services services;
    private final QueryContext context;
    /** Swaps the name that a variable has in the plan with the one it has in the pattern. All below uses the pattern's. */
    private final UnaryOperator<Var> swap;

    private final Set<Var> certain;
    private final List<Var> columns;
    private final Predicate<Var> needed;
    /** Variables that EXISTS has given a value, and that VALUES could not bring to where the pattern reads them. */
    private final Set<Var> substituted;

    private final Map<Target, ServiceCall> calls = new HashMap<>();
    private final Map<String, Boolean> keepsStringsApart = new HashMap<>();
    /** The calls whose failure SILENT has hidden, and which are not made again. */
    private final Set<Target> failed = new HashSet<>();

    /** An endpoint, and the values of the substituted variables. */
    private record Target(Node endpoint, Binding values) {}

    ServiceOperator(Service op, Scope scope, Services services, QueryContext context) {
        this.op = op;
        this.scope = scope;
        this.services = services;
        this.context = context;
        Map<Var, Var> swapped = new HashMap<>(op.written());
        op.written().forEach((planned, written) -> swapped.put(written, planned));
        this.swap = variable -> swapped.getOrDefault(variable, variable);
        this.certain = op.remote().certain().stream().map(swap).collect(Collectors.toSet());
        this.columns = op.remote().possible().stream().map(swap).toList();
        this.needed = variable -> scope.needed().test(swap.apply(variable));
        this.substituted = op.substituted().stream()
                .map(swap)
                .filter(variable -> !certain.contains(variable))
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    @Override
    public Rows join(Rows input) {
        return chunks(input)
                .flatMap(planned -> {
                    Batch chunk = planned.rename(swap);
                    if (!(op.endpoint() instanceof Var variable)) return call(op.endpoint(), chunk);
                    int[] endpoints = planned.column(variable);
                    return Rows.concat(
                            Arrays.stream(endpoints, 0, chunk.size())
                                    .distinct()
                                    .boxed()
                                    .toList(),
                            endpoint -> call(
                                    endpoint == 0 ? variable : context.terms().node(endpoint),
                                    chunk.filter(row -> endpoints[row] == endpoint)));
                })
                .map(batch -> batch.rename(swap));
    }

    /** A failure that SILENT hides must not leave the rows before it joined, so all go together unless few are wanted. */
    private Rows chunks(Rows input) {
        if (!op.silent() || scope.limit() != Subplan.NO_LIMIT) return input.chunked(scope.limit(), context.terms());
        return Rows.lazy(() -> {
            MemoryBudget.Account memory = context.memory().account("SERVICE SILENT");
            return memory.heldFor(Rows.of(input.collect(memory, context.terms())));
        });
    }

    private Rows call(Node endpoint, Batch chunk) {
        if (substituted.isEmpty()) return call(new Target(endpoint, BindingFactory.empty()), chunk);
        List<Var> given = List.copyOf(substituted);
        var distinct = new KeyTable(given.size());
        int[] numbers = distinct.addAll(chunk.project(given));
        return Rows.concat(
                IntStream.range(0, distinct.size()).boxed().toList(),
                number -> call(
                        new Target(endpoint, binding(distinct.toBatch(given), number)),
                        chunk.filter(row -> numbers[row] == number)));
    }

    private Element substitute(Binding values) {
        if (values.isEmpty()) return op.pattern();
        Map<Node, Node> terms = new HashMap<>();
        values.forEach(terms::put);
        if (terms.values().stream().anyMatch(TripleTerms::hasBlankNode)) {
            throw Failures.badInput("EXISTS cannot pass a blank node to a SERVICE");
        }
        NodeTransform substitution = node -> TripleTerms.mapLeaves(node, leaf -> terms.getOrDefault(leaf, leaf));
        var transform = new ElementTransformSubst(substitution);
        Element pattern = ElementTransformer.transform(
                op.pattern(), transform, new ExprTransformNodeElement(substitution, transform));
        // Jena's transforms do not enter a triple term in an expression, where the variable would stay unbound.
        for (Node variable : terms.keySet()) {
            if (Pattern.compile("<<\\(.* " + Pattern.quote(variable.toString()) + " .*\\)>>")
                    .matcher(pattern.toString())
                    .find()) {
                throw Failures.badInput(
                        "EXISTS cannot pass " + variable
                                + " into <<( )>> in an expression of a SERVICE; write TRIPLE(subject, predicate, object) there");
            }
        }
        return pattern;
    }

    private Rows call(Target target, Batch chunk) {
        if (failed.contains(target)) return Rows.of(chunk);
        // Only a variable that the pattern always binds can be restricted without changing its other solutions.
        Map<List<Var>, Batch> groups = chunk.byBoundVariables(certain);
        Map<List<Var>, SolutionTable> tables = new HashMap<>();
        try {
            ServiceCall call = calls.computeIfAbsent(target, this::open);
            groups.forEach((bound, rows) ->
                    tables.put(bound, new SolutionTable(Rows.of(call.solutions(keys(rows.project(bound)))), context)));
        } catch (Services.TooLarge e) {
            if (!op.silent()) throw e.failure();
            failed.add(target);
        } catch (StarlaneException e) {
            if (!op.silent() || !SILENCED.contains(e.kind())) throw e;
            failed.add(target);
        }
        Rows joined = failed.contains(target)
                ? Rows.of(chunk)
                : Rows.concat(
                        groups.entrySet(),
                        group -> requireNonNull(tables.get(group.getKey())).join(group.getValue(), needed));
        for (SolutionTable table : tables.values()) joined = table.heldFor(joined);
        return joined;
    }

    private ServiceCall open(Target target) {
        if (!target.endpoint().isURI()) throw Failures.badInput("SERVICE needs an IRI, but has " + target.endpoint());
        String endpoint = target.endpoint().getURI();
        var query = new ServiceQuery(
                substitute(target.values()),
                () -> keepsStringsApart.computeIfAbsent(
                        endpoint, at -> StringSpellings.areApart(at, services, context.deadline())));
        return new ServiceCall(
                endpoint,
                query,
                services,
                context,
                columns,
                columns.stream().filter(needed).collect(Collectors.toSet()));
    }

    /** The distinct rows that the service may have solutions for: none has one of our blank nodes. */
    private List<Binding> keys(Batch rows) {
        var distinct = new KeyTable(rows.variables().size());
        distinct.addAll(rows);
        Batch keys = distinct.toBatch(rows.variables());
        return IntStream.range(0, keys.size())
                .filter(row -> Arrays.stream(keys.columns())
                        .noneMatch(column -> context.terms().hasBlankNode(column[row])))
                .mapToObj(row -> binding(keys, row))
                .toList();
    }

    private Binding binding(Batch batch, int row) {
        return BindingFactory.copy(context.terms().binding(batch, row));
    }
}
