package dev.starlane.engine.internal.sparql;

import dev.starlane.cost.internal.Star;
import dev.starlane.engine.internal.HiddenVariables;
import dev.starlane.hdt.internal.Failures;
import java.util.Arrays;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.Table;
import org.apache.jena.sparql.algebra.op.Op1;
import org.apache.jena.sparql.algebra.op.OpBGP;
import org.apache.jena.sparql.algebra.op.OpDistinctReduced;
import org.apache.jena.sparql.algebra.op.OpExtend;
import org.apache.jena.sparql.algebra.op.OpFilter;
import org.apache.jena.sparql.algebra.op.OpGraph;
import org.apache.jena.sparql.algebra.op.OpGroup;
import org.apache.jena.sparql.algebra.op.OpJoin;
import org.apache.jena.sparql.algebra.op.OpLeftJoin;
import org.apache.jena.sparql.algebra.op.OpMinus;
import org.apache.jena.sparql.algebra.op.OpOrder;
import org.apache.jena.sparql.algebra.op.OpPath;
import org.apache.jena.sparql.algebra.op.OpProject;
import org.apache.jena.sparql.algebra.op.OpSequence;
import org.apache.jena.sparql.algebra.op.OpService;
import org.apache.jena.sparql.algebra.op.OpSlice;
import org.apache.jena.sparql.algebra.op.OpTable;
import org.apache.jena.sparql.algebra.op.OpUnion;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.core.VarExprList;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprAggregator;
import org.apache.jena.sparql.expr.ExprFunction;
import org.apache.jena.sparql.expr.ExprFunctionOp;

/**
 * How a pattern uses variables. A subquery's variables that it does not project are in none of the sets.
 *
 * @param certain bound in every solution
 * @param possible bound in some
 * @param mentioned bound or read anywhere
 */
record Variables(Set<Var> certain, Set<Var> possible, Set<Var> mentioned) {
    /** Works out and remembers the variables of the patterns of one query. */
    static final class Analysis {
        private final IdentityHashMap<Op, Variables> known = new IdentityHashMap<>();

        Variables of(Op op) {
            Variables variables = known.get(op);
            if (variables == null) {
                variables = analyse(op);
                known.put(op, variables);
            }
            return variables;
        }

        /** The variables that expressions read, those inside EXISTS included. */
        Set<Var> readBy(Iterable<Expr> expressions) {
            Set<Var> read = new LinkedHashSet<>();
            for (Expr expression : expressions) {
                if (expression instanceof ExprFunctionOp exists) {
                    read.addAll(of(exists.getGraphPattern()).mentioned);
                } else if (expression instanceof ExprFunction function) {
                    read.addAll(readBy(function.getArgs()));
                } else if (expression.isVariable()) {
                    read.add(expression.asVar());
                }
            }
            return read;
        }

        private Variables analyse(Op op) {
            if (op instanceof OpBGP bgp) {
                return always(Star.variablesOf(bgp.getPattern().getList()));
            }
            if (op instanceof OpPath path) {
                return always(among(
                        path.getTriplePath().getSubject(), path.getTriplePath().getObject()));
            }
            if (op instanceof OpTable table) return ofTable(table.getTable());
            if (op instanceof OpJoin join) return of(join.getLeft()).and(of(join.getRight()));
            if (op instanceof OpSequence sequence) {
                return sequence.getElements().stream().map(this::of).reduce(always(Set.of()), Variables::and);
            }
            if (op instanceof OpUnion union) {
                Variables both = of(union.getLeft()).and(of(union.getRight()));
                return new Variables(
                        intersection(of(union.getLeft()).certain, of(union.getRight()).certain),
                        both.possible,
                        both.mentioned);
            }
            if (op instanceof OpLeftJoin optional) {
                return of(optional.getLeft())
                        .and(of(optional.getRight()).perhaps())
                        .reading(readBy(conditions(optional)));
            }
            if (op instanceof OpMinus minus) return of(minus.getLeft()).reading(of(minus.getRight()).mentioned);
            if (op instanceof OpFilter filter) return of(filter.getSubOp()).reading(readBy(filter.getExprs()));
            if (op instanceof OpExtend extend) {
                VarExprList assignments = extend.getVarExprList();
                return of(extend.getSubOp())
                        .and(always(assignments.getVars()).perhaps())
                        .reading(readBy(assignments.getExprs().values()));
            }
            if (op instanceof OpGraph graph) return of(graph.getSubOp()).and(always(among(graph.getNode())));
            if (op instanceof OpService service) {
                return of(service.getSubOp()).perhaps().reading(among(service.getService()));
            }
            if (op instanceof OpProject project) return visible(of(project.getSubOp()).certain, project.getVars());
            if (op instanceof OpGroup group) {
                List<Var> results = group.getAggregators().stream()
                        .map(ExprAggregator::getVar)
                        .toList();
                Set<Var> plainKeys = group.getGroupVars().getVars().stream()
                        .filter(key -> !group.getGroupVars().hasExpr(key))
                        .collect(Collectors.toSet());
                return visible(
                        intersection(of(group.getSubOp()).certain, plainKeys),
                        union(group.getGroupVars().getVars(), results));
            }
            if (op instanceof OpOrder || op instanceof OpSlice || op instanceof OpDistinctReduced) {
                return of(((Op1) op).getSubOp());
            }
            throw Failures.badInput("The query uses '" + op.getName() + "', which is not part of SPARQL 1.1");
        }

        private static Variables ofTable(Table table) {
            Set<Var> certain = new LinkedHashSet<>(table.getVars());
            table.rows().forEachRemaining(row -> certain.removeIf(variable -> !row.contains(variable)));
            return visible(certain, table.getVars());
        }
    }

    static List<Expr> conditions(OpLeftJoin optional) {
        return optional.getExprs() == null ? List.of() : optional.getExprs().getList();
    }

    static Set<Var> among(Node... nodes) {
        return Arrays.stream(nodes)
                .filter(Var::isVar)
                .map(Var::alloc)
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    static Set<Var> union(Collection<Var> first, Collection<Var> second) {
        Set<Var> union = new LinkedHashSet<>(first);
        union.addAll(second);
        return union;
    }

    static Set<Var> intersection(Collection<Var> first, Collection<Var> second) {
        return first.stream().filter(second::contains).collect(Collectors.toCollection(LinkedHashSet::new));
    }

    /** Those that {@code *} stands for. */
    List<Var> named() {
        return possible.stream().filter(HiddenVariables::isNamed).toList();
    }

    private static Variables always(Collection<Var> variables) {
        return visible(variables, variables);
    }

    private static Variables visible(Collection<Var> certain, Collection<Var> variables) {
        return new Variables(
                intersection(variables, certain), new LinkedHashSet<>(variables), new LinkedHashSet<>(variables));
    }

    private Variables and(Variables other) {
        return new Variables(
                union(certain, other.certain), union(possible, other.possible), union(mentioned, other.mentioned));
    }

    private Variables perhaps() {
        return new Variables(Set.of(), possible, mentioned);
    }

    private Variables reading(Set<Var> read) {
        return new Variables(certain, possible, union(mentioned, read));
    }
}
