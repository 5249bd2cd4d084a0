package dev.starlane.engine.internal.plan;

import dev.starlane.engine.internal.expression.Expression;
import dev.starlane.engine.internal.plan.PlanNode.Extend;
import dev.starlane.engine.internal.plan.PlanNode.Filter;
import dev.starlane.engine.internal.plan.PlanNode.TripleTerm;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Var;

/** Runs a {@link TripleTerm} by functions, which need no table and can be in a part. */
final class TripleTermSteps {
    private TripleTermSteps() {}

    static Filter test(TripleTerm triple) {
        return new Filter(Calls.of("istriple", new Expression.Variable(triple.term())));
    }

    /** For rows that bind the term: the {@link #test}, then a comparison for each constant part, then the others. */
    static List<PlanNode> takingApart(TripleTerm triple) {
        List<PlanNode> steps = new ArrayList<>(List.of(test(triple)));
        List<PlanNode> assignments = new ArrayList<>();
        Triple parts = triple.parts();
        for (Map.Entry<String, Node> part : List.of(
                Map.entry("subject", parts.getSubject()),
                Map.entry("predicate", parts.getPredicate()),
                Map.entry("object", parts.getObject()))) {
            Expression value = Calls.of(part.getKey(), new Expression.Variable(triple.term()));
            if (part.getValue() instanceof Var variable) {
                assignments.add(new Extend(variable, value));
            } else {
                steps.add(new Filter(Calls.of("sameterm", value, new Expression.Constant(part.getValue()))));
            }
        }
        steps.addAll(assignments);
        return steps;
    }

    /** For rows that bind all parts. */
    static List<PlanNode> composing(TripleTerm triple) {
        return List.of(triple.composition(), test(triple));
    }

    /** Those of some operands that can be taken apart once another has run, if each follows the one that it is in. */
    static List<TripleTerm> boundBy(PlanNode operand, List<PlanNode> operands, Variables.Analysis variables) {
        List<TripleTerm> bound = new ArrayList<>();
        Set<Var> inner = new HashSet<>();
        for (PlanNode other : operands) {
            if (other instanceof TripleTerm triple
                    && (variables.of(operand).certain().contains(triple.term()) || inner.contains(triple.term()))) {
                bound.add(triple);
                inner.addAll(variables.of(triple).certain());
            }
        }
        return bound;
    }
}
