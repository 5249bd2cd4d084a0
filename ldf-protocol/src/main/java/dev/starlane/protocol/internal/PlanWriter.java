package dev.starlane.protocol.internal;

import dev.starlane.engine.internal.HiddenVariables;
import dev.starlane.engine.internal.RowSteps;
import dev.starlane.engine.internal.expression.Expression;
import dev.starlane.engine.internal.plan.Paths;
import dev.starlane.engine.internal.plan.PlanNode;
import dev.starlane.engine.internal.plan.PlanNode.Apart;
import dev.starlane.engine.internal.plan.PlanNode.Closure;
import dev.starlane.engine.internal.plan.PlanNode.Distinct;
import dev.starlane.engine.internal.plan.PlanNode.Extend;
import dev.starlane.engine.internal.plan.PlanNode.Group;
import dev.starlane.engine.internal.plan.PlanNode.HashKey;
import dev.starlane.engine.internal.plan.PlanNode.InGraph;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.PlanNode.Minus;
import dev.starlane.engine.internal.plan.PlanNode.Nested;
import dev.starlane.engine.internal.plan.PlanNode.Occurrence;
import dev.starlane.engine.internal.plan.PlanNode.Order;
import dev.starlane.engine.internal.plan.PlanNode.Part;
import dev.starlane.engine.internal.plan.PlanNode.Probe;
import dev.starlane.engine.internal.plan.PlanNode.Slice;
import dev.starlane.engine.internal.plan.PlanNode.Table;
import dev.starlane.engine.internal.plan.Sequel;
import dev.starlane.engine.internal.plan.SortKey;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.hdt.internal.Terms;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.path.P_NegPropSet;
import org.apache.jena.sparql.path.P_Path0;
import org.apache.jena.sparql.path.Path;
import org.jspecify.annotations.Nullable;

/** Writes subplans and sequels. Variables travel as numbers, so their names stay with the client. */
final class PlanWriter {
    private final WireWriter out;
    private final Map<Var, Integer> numbers = new HashMap<>();
    private @Nullable PlanNode first;

    PlanWriter(WireWriter out) {
        this.out = out;
    }

    void subplan(Subplan subplan) {
        variables(subplan.inputs());
        variables(subplan.outputs());
        node(subplan.plan());
        out.number(subplan.limit()).flag(subplan.existence()).flag(subplan.exclusive());
        out.list(subplan.shortlist().steps(), this::node);
        keys(subplan.shortlist().keys());
        out.number(subplan.shortlist().limit());
        first = subplan.plan();
    }

    /** After its first part's subplan. */
    void sequel(Sequel sequel) {
        node(sequel.plan());
        variables(sequel.outputs());
    }

    @SuppressWarnings("ReferenceEquality") // A later part may be equal to the first, and is another all the same.
    private void node(PlanNode node) {
        if (node instanceof Part part && part.plan() == first) {
            out.number(PlanReader.FIRST_PART);
            return;
        }
        if (node instanceof Match match && !match.quads().isEmpty()) {
            out.number(PlanReader.QUAD_MATCH).list(match.quads(), this::quad).list(match.filters(), this::expression);
            return;
        }
        if (node instanceof Occurrence occurrence) {
            out.number(PlanReader.OCCURRENCE).list(occurrence.patterns(), this::quad);
            variables(occurrence.variables());
            return;
        }
        if (node instanceof Closure closure && closure.graph() != null) {
            out.number(PlanReader.QUAD_PATH);
            term(closure.graph());
        } else {
            out.number(PlanReader.OPERATORS.indexOf(node.getClass()));
        }
        if (node instanceof Nested nested) {
            node(nested.plan());
            settings(nested);
        } else if (node instanceof Match match) {
            out.list(
                    match.triples(),
                    triple -> Stream.of(triple.getSubject(), triple.getPredicate(), triple.getObject())
                            .forEach(this::term));
            out.list(match.filters(), this::expression);
        } else if (node instanceof Table table) {
            variables(table.variables());
            out.list(table.rows(), row -> {
                out.flag(true);
                table.variables()
                        .forEach(variable -> out.bytes(
                                row.contains(variable) ? Terms.encode(row.get(variable)) : Columns.unbound()));
            });
        } else if (node instanceof Closure closure) {
            term(closure.subject());
            path(closure.path());
            term(closure.object());
            variables(closure.given());
        } else if (RowSteps.includes(node)) {
            expression(node.expressions().get(0));
            if (node instanceof Extend extend) variable(extend.target());
            if (node instanceof HashKey key) variable(key.tag());
        } else {
            out.list(node.children(), this::node);
        }
    }

    private void quad(Quad quad) {
        Stream.of(quad.getGraph(), quad.getSubject(), quad.getPredicate(), quad.getObject())
                .forEach(this::term);
    }

    private void settings(Nested node) {
        if (node instanceof Probe probe) {
            out.number(PlanReader.PROBES.indexOf(probe.kind()));
            if (probe.mark() != null) variable(probe.mark());
        } else if (node instanceof Group group) {
            variables(group.keys());
            out.list(group.aggregates(), aggregate -> {
                variable(aggregate.result());
                out.number(PlanReader.AGGREGATES.indexOf(aggregate.kind()))
                        .flag(aggregate.distinct())
                        .list(aggregate.arguments(), this::expression)
                        .bytes(Terms.bytes(aggregate.separator()));
            });
        } else if (node instanceof Order order) {
            keys(order.keys());
            out.number(order.limit());
        }
        if (node instanceof Minus minus) variables(minus.shared());
        if (node instanceof InGraph graph) term(graph.name());
        if (node instanceof Apart apart) variables(apart.given());
        if (node instanceof Distinct distinct) variables(distinct.variables());
        if (node instanceof Slice slice) out.number(slice.start()).number(slice.end());
    }

    private void keys(List<SortKey> keys) {
        out.list(keys, key -> {
            expression(key.value());
            out.flag(key.descending());
        });
    }

    private void path(Path path) {
        out.number(PlanReader.PATHS.indexOf(path.getClass()));
        if (path instanceof P_Path0 link) {
            out.bytes(Terms.encode(link.getNode()));
        } else {
            out.list(
                    path instanceof P_NegPropSet negated ? List.<Path>copyOf(negated.getNodes()) : Paths.operands(path),
                    this::path);
        }
    }

    private void expression(Expression expression) {
        if (expression instanceof Expression.Call call) {
            out.number(PlanReader.CALL).text(call.function()).list(call.arguments(), this::expression);
        } else {
            term(
                    expression instanceof Expression.Constant constant
                            ? constant.term()
                            : ((Expression.Variable) expression).variable());
        }
    }

    private void term(Node node) {
        if (node instanceof Var variable) {
            out.number(PlanReader.VARIABLE);
            variable(variable);
        } else {
            out.number(PlanReader.TERM).bytes(Terms.encode(node));
        }
    }

    private void variables(Collection<Var> variables) {
        out.list(variables, this::variable);
    }

    private void variable(Var variable) {
        out.number(2L * numbers.computeIfAbsent(variable, key -> numbers.size())
                + (HiddenVariables.isTag(variable) ? 1 : 0));
    }
}
