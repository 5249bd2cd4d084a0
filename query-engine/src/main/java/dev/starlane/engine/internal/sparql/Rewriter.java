package dev.starlane.engine.internal.sparql;

import dev.starlane.engine.internal.HiddenVariables;
import dev.starlane.engine.internal.SimpleFilters;
import dev.starlane.hdt.internal.Failures;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.op.Op1;
import org.apache.jena.sparql.algebra.op.Op2;
import org.apache.jena.sparql.algebra.op.OpBGP;
import org.apache.jena.sparql.algebra.op.OpExtend;
import org.apache.jena.sparql.algebra.op.OpFilter;
import org.apache.jena.sparql.algebra.op.OpGraph;
import org.apache.jena.sparql.algebra.op.OpJoin;
import org.apache.jena.sparql.algebra.op.OpLeftJoin;
import org.apache.jena.sparql.algebra.op.OpMinus;
import org.apache.jena.sparql.algebra.op.OpPath;
import org.apache.jena.sparql.algebra.op.OpSequence;
import org.apache.jena.sparql.algebra.op.OpService;
import org.apache.jena.sparql.algebra.op.OpTable;
import org.apache.jena.sparql.algebra.op.OpUnion;
import org.apache.jena.sparql.core.BasicPattern;
import org.apache.jena.sparql.core.TriplePath;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.expr.E_NotOneOf;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprList;
import org.apache.jena.sparql.expr.ExprVar;
import org.apache.jena.sparql.expr.NodeValue;
import org.apache.jena.sparql.path.P_Alt;
import org.apache.jena.sparql.path.P_Inverse;
import org.apache.jena.sparql.path.P_Link;
import org.apache.jena.sparql.path.P_NegPropSet;
import org.apache.jena.sparql.path.P_ReverseLink;
import org.apache.jena.sparql.path.P_Seq;
import org.jspecify.annotations.Nullable;

/** Rewrites algebra into an equal form that sends sources fewer and better lookups. */
record Rewriter(Variables.Analysis variables, HiddenVariables hidden) {
    /**
     * The operands of nested joins in a good order, with simple paths turned into triple patterns and connected basic
     * graph patterns merged, so that a planner sees them whole.
     */
    List<Op> joinOperands(Op op, Set<Var> input) {
        List<Op> left = new ArrayList<>();
        flatten(op, left);
        Set<Var> bound = new HashSet<>(input);
        List<Op> ordered = new ArrayList<>();
        while (!left.isEmpty()) {
            int best = IntStream.range(0, left.size())
                    .boxed()
                    .min(Comparator.comparingInt(i -> rank(left.get(i), bound)))
                    .orElseThrow();
            ordered.add(left.remove(best));
            bound.addAll(variables.of(ordered.get(ordered.size() - 1)).possible());
        }
        return ordered;
    }

    private int rank(Op operand, Set<Var> bound) {
        boolean connected = !Collections.disjoint(variables.of(operand).possible(), bound);
        if (operand instanceof OpService service && (service.getService().isVariable() || !connected)) return 5;
        if (operand instanceof OpTable) return connected || bound.isEmpty() ? 0 : 2;
        if (connected) return 1;
        if (operand instanceof OpPath) return variables.of(operand).possible().size() == 2 ? 4 : 2;
        return 3;
    }

    private void flatten(Op op, List<Op> operands) {
        if (op instanceof OpJoin join) {
            flatten(join.getLeft(), operands);
            flatten(join.getRight(), operands);
        } else if (op instanceof OpSequence sequence) {
            sequence.getElements().forEach(element -> flatten(element, operands));
        } else if (op instanceof OpPath path
                && !PathOperator.isClosure(path.getTriplePath().getPath())) {
            flatten(
                    expand(
                            path.getTriplePath().getSubject(),
                            path.getTriplePath().getPath(),
                            path.getTriplePath().getObject()),
                    operands);
        } else {
            add(op, operands);
        }
    }

    private void add(Op op, List<Op> operands) {
        for (int i = 0; i < operands.size(); i++) {
            Op other = operands.get(i);
            if (isFilteredBgp(op)
                    && isFilteredBgp(other)
                    && !Collections.disjoint(
                            variables.of(op).possible(), variables.of(other).possible())) {
                operands.remove(i);
                var both = BasicPattern.wrap(Stream.concat(patternsOf(other).stream(), patternsOf(op).stream())
                        .toList());
                add(
                        filtered(
                                new OpBGP(both),
                                Stream.concat(filtersOf(other).stream(), filtersOf(op).stream())
                                        .toList()),
                        operands);
                return;
            }
        }
        operands.add(op);
    }

    /** Whether a source can answer the pattern in one lookup. */
    boolean isFilteredBgp(Op op) {
        if (op instanceof OpFilter filter) {
            return filter.getSubOp() instanceof OpBGP
                    && filter.getExprs().getList().stream().allMatch(condition -> fits(condition, filter.getSubOp()));
        }
        return op instanceof OpBGP;
    }

    static List<Triple> patternsOf(Op filteredBgp) {
        return ((OpBGP) (filteredBgp instanceof OpFilter filter ? filter.getSubOp() : filteredBgp))
                .getPattern().getList().stream().distinct().toList();
    }

    static List<Expr> filtersOf(Op filteredBgp) {
        return filteredBgp instanceof OpFilter filter ? filter.getExprs().getList() : List.of();
    }

    /** One step of SPARQL's translation of a path (section 18.2.2.4); a closure stays a path. */
    Op expand(Node subject, org.apache.jena.sparql.path.Path path, Node object) {
        if (path instanceof P_Link link) return triple(subject, link.getNode(), object);
        if (path instanceof P_ReverseLink link) return triple(object, link.getNode(), subject);
        if (path instanceof P_Inverse inverse) return expand(object, inverse.getSubPath(), subject);
        if (path instanceof P_Alt either) {
            return new OpUnion(expand(subject, either.getLeft(), object), expand(subject, either.getRight(), object));
        }
        if (path instanceof P_Seq sequence) {
            Var middle = hidden.variable();
            return OpJoin.create(
                    expand(subject, sequence.getLeft(), middle), expand(middle, sequence.getRight(), object));
        }
        if (path instanceof P_NegPropSet negated) {
            if (negated.getBwdNodes().isEmpty()) return anyBut(subject, negated.getFwdNodes(), object);
            Op backward = anyBut(object, negated.getBwdNodes(), subject);
            return negated.getFwdNodes().isEmpty()
                    ? backward
                    : new OpUnion(anyBut(subject, negated.getFwdNodes(), object), backward);
        }
        if (PathOperator.isClosure(path)) return new OpPath(new TriplePath(subject, path, object));
        throw Failures.badInput("The path " + path + " is not part of SPARQL 1.1");
    }

    private Op anyBut(Node subject, List<Node> excluded, Node object) {
        Var predicate = hidden.variable();
        var others = new E_NotOneOf(
                new ExprVar(predicate),
                new ExprList(excluded.stream().<Expr>map(NodeValue::makeNode).toList()));
        return filtered(triple(subject, predicate, object), List.of(others));
    }

    static Op triple(Node subject, Node predicate, Node object) {
        return new OpBGP(BasicPattern.wrap(List.of(Triple.create(subject, predicate, object))));
    }

    /** A pattern with some conditions moved into it, and the conditions that must stay outside. */
    record Placement(Op pattern, List<Expr> remaining) {}

    /** Moves each simple condition down to a basic graph pattern that binds all of its variables, if there is one. */
    Placement place(List<Expr> conditions, Op pattern) {
        Op placed = pattern;
        List<Expr> remaining = new ArrayList<>();
        for (Expr condition : ExprList.splitConjunction(new ExprList(conditions))) {
            Op deeper = push(condition, placed);
            if (deeper == null) {
                remaining.add(condition);
            } else {
                placed = deeper;
            }
        }
        return new Placement(placed, remaining);
    }

    private @Nullable Op push(Expr condition, Op op) {
        if (!fits(condition, op)) return null;
        if (isFilteredBgp(op)) {
            return filtered(
                    new OpBGP(BasicPattern.wrap(patternsOf(op))),
                    Stream.concat(filtersOf(op).stream(), Stream.of(condition)).toList());
        }
        if (op instanceof OpJoin || op instanceof OpSequence) {
            List<Op> operands = new ArrayList<>();
            flatten(op, operands);
            for (int i = 0; i < operands.size(); i++) {
                Op pushed = push(condition, operands.get(i));
                if (pushed != null) {
                    operands.set(i, pushed);
                    return operands.stream().reduce(OpJoin::create).orElseThrow();
                }
            }
        } else if (op instanceof OpUnion union) {
            Op left = push(condition, union.getLeft());
            Op right = left == null ? null : push(condition, union.getRight());
            if (right != null) return new OpUnion(left, right);
        } else if (op instanceof OpLeftJoin || op instanceof OpMinus) {
            Op left = push(condition, ((Op2) op).getLeft());
            if (left != null) return ((Op2) op).copy(left, ((Op2) op).getRight());
        } else if (op instanceof OpExtend || op instanceof OpGraph) {
            Op inner = push(condition, ((Op1) op).getSubOp());
            if (inner != null) return ((Op1) op).copy(inner);
        }
        return null;
    }

    private boolean fits(Expr condition, Op op) {
        return SimpleFilters.isSimple(condition)
                && !condition.getVarsMentioned().isEmpty()
                && variables.of(op).certain().containsAll(condition.getVarsMentioned());
    }

    private static Op filtered(Op op, List<Expr> conditions) {
        return conditions.isEmpty() ? op : OpFilter.filterDirect(new ExprList(conditions), op);
    }
}
