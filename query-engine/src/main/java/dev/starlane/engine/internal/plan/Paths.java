package dev.starlane.engine.internal.plan;

import dev.starlane.StarlaneException;
import dev.starlane.engine.internal.HiddenVariables;
import dev.starlane.engine.internal.expression.Expression;
import dev.starlane.engine.internal.plan.PlanNode.Closure;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.PlanNode.Sequence;
import dev.starlane.engine.internal.plan.PlanNode.Union;
import dev.starlane.hdt.internal.Failures;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.path.P_Alt;
import org.apache.jena.sparql.path.P_Inverse;
import org.apache.jena.sparql.path.P_Link;
import org.apache.jena.sparql.path.P_NegPropSet;
import org.apache.jena.sparql.path.P_OneOrMore1;
import org.apache.jena.sparql.path.P_Path0;
import org.apache.jena.sparql.path.P_Path1;
import org.apache.jena.sparql.path.P_Path2;
import org.apache.jena.sparql.path.P_ReverseLink;
import org.apache.jena.sparql.path.P_Seq;
import org.apache.jena.sparql.path.P_ZeroOrMore1;
import org.apache.jena.sparql.path.P_ZeroOrOne;
import org.apache.jena.sparql.path.Path;

/** Property paths. */
public final class Paths {
    private static final Var FROM = Var.alloc("from~");
    private static final Var VIA = Var.alloc("via~");
    private static final Var TO = Var.alloc("to~");

    private Paths() {}

    /** SPARQL's translation of a path (section 18.2.2.4), as a group that is yet to be rewritten. */
    static PlanNode expand(Node subject, Path path, Node object, HiddenVariables hidden) {
        if (path instanceof P_Link link) return Match.of(subject, link.getNode(), object);
        if (path instanceof P_ReverseLink link) return Match.of(object, link.getNode(), subject);
        if (path instanceof P_Inverse inverse) return expand(object, inverse.getSubPath(), subject, hidden);
        if (path instanceof P_Alt) {
            return new Union(operands(path).stream()
                    .map(branch -> expand(subject, branch, object, hidden))
                    .toList());
        }
        if (path instanceof P_Seq) {
            List<Path> hops = operands(path);
            List<PlanNode> steps = new ArrayList<>();
            Node from = subject;
            for (Path hop : hops) {
                Node to = steps.size() == hops.size() - 1 ? object : hidden.variable();
                steps.add(expand(from, hop, to, hidden));
                from = to;
            }
            return new Sequence(steps);
        }
        if (path instanceof P_NegPropSet negated) {
            if (negated.getBwdNodes().isEmpty()) return anyBut(subject, negated.getFwdNodes(), object, hidden);
            PlanNode backward = anyBut(object, negated.getBwdNodes(), subject, hidden);
            return negated.getFwdNodes().isEmpty()
                    ? backward
                    : new Union(List.of(anyBut(subject, negated.getFwdNodes(), object, hidden), backward));
        }
        if (path instanceof P_ZeroOrMore1 || path instanceof P_OneOrMore1 || path instanceof P_ZeroOrOne) {
            return new Closure(subject, (P_Path1) path, object, Set.of());
        }
        throw Failures.badInput("The path " + path + " is not part of SPARQL");
    }

    /** The paths that a path is made of. A chain of {@code /}, or of {@code |}, is one list. */
    public static List<Path> operands(Path path) {
        if (path instanceof P_Path1 unary) return List.of(unary.getSubPath());
        Deque<Path> operands = new ArrayDeque<>();
        Path rest = path;
        while (rest instanceof P_Path2 both && rest.getClass() == path.getClass()) {
            operands.addFirst(both.getRight());
            rest = both.getLeft();
        }
        if (!operands.isEmpty()) operands.addFirst(rest);
        return List.copyOf(operands);
    }

    /** Whether a path can match with no triple. */
    public static boolean isNullable(Path path) {
        if (path instanceof P_ZeroOrMore1 || path instanceof P_ZeroOrOne) return true;
        Stream<Path> operands = operands(path).stream();
        return path instanceof P_Seq ? operands.allMatch(Paths::isNullable) : operands.anyMatch(Paths::isNullable);
    }

    /** The failure of a plan, which only another program can have sent, that breaks the rule of {@link Closure#graph}. */
    public static StarlaneException unanchored() {
        return Failures.badInput("A path in a named graph needs its graph and one of its ends bound");
    }

    /** How many operators and predicates a path has. */
    static int size(Path path) {
        return 1 + operands(path).stream().mapToInt(Paths::size).sum();
    }

    /** How deeply closures are nested in a path. */
    static int closureDepth(Path path) {
        return (path instanceof P_Path1 && !(path instanceof P_Inverse) ? 1 : 0)
                + operands(path).stream().mapToInt(Paths::closureDepth).max().orElse(0);
    }

    /** A pattern for the triples of each predicate that a path follows. */
    public static Stream<Triple> links(Path path) {
        if (path instanceof P_Path0 link) return Stream.of(Triple.create(FROM, link.getNode(), TO));
        if (path instanceof P_NegPropSet) return Stream.of(Triple.create(FROM, VIA, TO));
        return operands(path).stream().flatMap(Paths::links);
    }

    /** Patterns of which one has a match if a triple leads away from {@code start} along a path, or back along it. */
    static Stream<Triple> firstLinks(Path path, boolean forwards, Node start, HiddenVariables hidden) {
        if (path instanceof P_Path0 link) {
            return Stream.of(link(start, link.getNode(), forwards == link.isForward(), hidden));
        }
        if (path instanceof P_NegPropSet) {
            return Stream.of(true, false).map(outwards -> link(start, hidden.variable(), outwards, hidden));
        }
        List<Path> operands = new ArrayList<>(operands(path));
        if (path instanceof P_Seq) {
            if (!forwards) Collections.reverse(operands);
            long skippable = operands.stream().takeWhile(Paths::isNullable).count();
            operands = operands.stream().limit(skippable + 1).toList();
        }
        return operands.stream()
                .flatMap(operand -> firstLinks(operand, forwards != (path instanceof P_Inverse), start, hidden));
    }

    private static Triple link(Node start, Node predicate, boolean outwards, HiddenVariables hidden) {
        return outwards
                ? Triple.create(start, predicate, hidden.variable())
                : Triple.create(hidden.variable(), predicate, start);
    }

    private static PlanNode anyBut(Node subject, List<Node> excluded, Node object, HiddenVariables hidden) {
        Var predicate = hidden.variable();
        List<Expression> arguments = new ArrayList<>(List.of(new Expression.Variable(predicate)));
        excluded.forEach(term -> arguments.add(new Expression.Constant(term)));
        return new Match(
                List.of(Triple.create(subject, predicate, object)), List.of(new Expression.Call("notin", arguments)));
    }
}
