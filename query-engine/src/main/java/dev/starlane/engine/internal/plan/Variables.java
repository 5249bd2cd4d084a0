package dev.starlane.engine.internal.plan;

import dev.starlane.engine.internal.expression.Expression;
import dev.starlane.engine.internal.plan.PlanNode.Apart;
import dev.starlane.engine.internal.plan.PlanNode.Closure;
import dev.starlane.engine.internal.plan.PlanNode.Distinct;
import dev.starlane.engine.internal.plan.PlanNode.Extend;
import dev.starlane.engine.internal.plan.PlanNode.Filter;
import dev.starlane.engine.internal.plan.PlanNode.Group;
import dev.starlane.engine.internal.plan.PlanNode.HashKey;
import dev.starlane.engine.internal.plan.PlanNode.InGraph;
import dev.starlane.engine.internal.plan.PlanNode.LeftJoin;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.PlanNode.Minus;
import dev.starlane.engine.internal.plan.PlanNode.Nested;
import dev.starlane.engine.internal.plan.PlanNode.Occurrence;
import dev.starlane.engine.internal.plan.PlanNode.Probe;
import dev.starlane.engine.internal.plan.PlanNode.Sequence;
import dev.starlane.engine.internal.plan.PlanNode.Service;
import dev.starlane.engine.internal.plan.PlanNode.Table;
import dev.starlane.engine.internal.plan.PlanNode.TripleTerm;
import dev.starlane.engine.internal.plan.PlanNode.Union;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Var;

/**
 * How a plan uses variables.
 *
 * @param certain bound in every solution
 * @param possible bound in some
 * @param mentioned bound or read anywhere that a fed row can reach
 */
public record Variables(Set<Var> certain, Set<Var> possible, Set<Var> mentioned) {
    /** Works out and remembers the variables of the operators of one query. */
    public static final class Analysis {
        private final IdentityHashMap<PlanNode, Variables> known = new IdentityHashMap<>();

        public Variables of(PlanNode node) {
            Variables variables = known.get(node);
            if (variables == null) {
                variables = analyse(node);
                known.put(node, variables);
            }
            return variables;
        }

        /** The variables for which it would matter if a row that is fed to some steps bound them. */
        Set<Var> sensitive(List<PlanNode> steps) {
            Set<Var> certain = new HashSet<>();
            Set<Var> sensitive = new HashSet<>();
            for (PlanNode step : steps) {
                boolean reads = step instanceof LeftJoin
                        || step instanceof Probe
                        || step instanceof Minus
                        || step instanceof Filter;
                for (Var variable : step instanceof Extend extend
                        ? extend.value().variables()
                        : reads ? of(step).mentioned : Set.<Var>of()) {
                    if (!certain.contains(variable)) sensitive.add(variable);
                }
                addCertain(step, certain);
            }
            return sensitive;
        }

        /** Adds what is certain after a step to what was before it. */
        public void addCertain(PlanNode step, Set<Var> certain) {
            certain.addAll(of(step).certain);
            if (step instanceof Extend copy
                    && copy.value() instanceof Expression.Variable source
                    && certain.contains(source.variable())) {
                certain.add(copy.target());
            }
        }

        private Variables analyse(PlanNode node) {
            if (node instanceof Match match) return always(match.variables());
            if (node instanceof Occurrence occurrence) return always(new LinkedHashSet<>(occurrence.variables()));
            if (node instanceof Closure closure) return always(closure.variables());
            if (node instanceof TripleTerm triple) {
                return always(union(Set.of(triple.term()), triple.pattern().variables()));
            }
            if (node instanceof Sequence || node instanceof Union) return ofOperands(node);
            if (node instanceof Filter filter) return reading(filter.condition().variables());
            if (node instanceof Extend extend) {
                Variables target = always(Set.of(extend.target()));
                return (extend.value() instanceof Expression.Constant ? target : target.perhaps())
                        .and(reading(extend.value().variables()));
            }
            if (node instanceof HashKey key) {
                return always(Set.of(key.tag())).and(reading(key.value().variables()));
            }
            if (node instanceof Table table) {
                Set<Var> all = new LinkedHashSet<>(table.variables());
                Set<Var> certain = new LinkedHashSet<>(all);
                table.rows().forEach(row -> certain.removeIf(variable -> !row.contains(variable)));
                return new Variables(certain, all, all);
            }
            if (node instanceof Service service) {
                return service.remote().perhaps().and(reading(among(service.endpoint())));
            }
            return around((Nested) node, of(((Nested) node).plan()));
        }

        private Variables ofOperands(PlanNode node) {
            var all = new Variables(new LinkedHashSet<>(), new LinkedHashSet<>(), new LinkedHashSet<>());
            boolean first = true;
            for (PlanNode operand : node.children()) {
                if (first || node instanceof Sequence) {
                    addCertain(operand, all.certain);
                } else {
                    all.certain.retainAll(of(operand).certain);
                }
                first = false;
                all.possible.addAll(of(operand).possible);
                all.mentioned.addAll(of(operand).mentioned);
            }
            return all;
        }

        private static Variables around(Nested node, Variables inner) {
            if (node instanceof LeftJoin) return inner.perhaps();
            if (node instanceof Probe probe) {
                return reading(inner.mentioned).and(always(probe.mark() == null ? Set.of() : Set.of(probe.mark())));
            }
            if (node instanceof Minus minus) return reading(minus.shared());
            if (node instanceof InGraph graph) return inner.and(always(among(graph.name())));
            if (node instanceof Apart apart) return inner.and(reading(apart.given()));
            if (node instanceof Group group) {
                Set<Var> possible = union(
                        group.keys(),
                        group.aggregates().stream().map(Aggregate::result).toList());
                return new Variables(
                        intersection(group.keys(), inner.certain),
                        possible,
                        union(possible, union(inner.mentioned, readBy(group.expressions()))));
            }
            if (node instanceof Distinct distinct) {
                return new Variables(
                        intersection(distinct.variables(), inner.certain),
                        intersection(distinct.variables(), inner.possible),
                        union(inner.mentioned, distinct.variables()));
            }
            return inner.and(reading(readBy(node.expressions())));
        }
    }

    public static Set<Var> readBy(Collection<Expression> expressions) {
        Set<Var> read = new LinkedHashSet<>();
        expressions.forEach(expression -> read.addAll(expression.variables()));
        return read;
    }

    public static Set<Var> among(Node... nodes) {
        return Arrays.stream(nodes)
                .filter(Var::isVar)
                .map(Var::alloc)
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    public static Set<Var> union(Collection<Var> first, Collection<Var> second) {
        Set<Var> union = new LinkedHashSet<>(first);
        union.addAll(second);
        return union;
    }

    public static Set<Var> intersection(Collection<Var> first, Collection<Var> second) {
        return first.stream().filter(second::contains).collect(Collectors.toCollection(LinkedHashSet::new));
    }

    private static Variables always(Set<Var> variables) {
        return new Variables(variables, variables, variables);
    }

    private static Variables reading(Collection<Var> read) {
        return new Variables(Set.of(), Set.of(), new LinkedHashSet<>(read));
    }

    private Variables and(Variables other) {
        return new Variables(
                union(certain, other.certain), union(possible, other.possible), union(mentioned, other.mentioned));
    }

    private Variables perhaps() {
        return new Variables(Set.of(), possible, mentioned);
    }
}
