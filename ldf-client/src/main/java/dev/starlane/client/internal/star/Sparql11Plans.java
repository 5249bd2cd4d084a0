package dev.starlane.client.internal.star;

import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.TermSpace;
import dev.starlane.engine.internal.expression.Expression;
import dev.starlane.engine.internal.plan.PlanNode;
import dev.starlane.engine.internal.plan.PlanNode.Closure;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.PlanNode.Part;
import dev.starlane.engine.internal.plan.PlanNode.Table;
import dev.starlane.engine.internal.plan.Shortlist;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.hdt.internal.Terms;
import java.util.Arrays;

/**
 * What a server without SPARQL 1.2 can run. It refuses the new functions, and takes a triple term for an IRI. That is
 * harmless in a triple pattern, which then has no match, but not where the term can reach an expression or an order.
 */
final class Sparql11Plans {
    private Sparql11Plans() {}

    /** The same basic graph pattern with only the filters that can be sent, and the variables that the others read. */
    static Subplan sendable(Subplan pattern) {
        return pattern.keeping(pattern.filters().stream()
                .filter(filter -> !filter.needsSparql12())
                .toList());
    }

    static boolean includes(Subplan subplan, Batch keys, TermSpace terms) {
        return includes(new Part(subplan.plan(), subplan.shortlist()))
                && (subplan.plan() instanceof Match
                        || Arrays.stream(keys.columns())
                                .flatMapToInt(column -> Arrays.stream(column, 0, keys.size()))
                                .noneMatch(id -> isTripleTerm(id, terms)));
    }

    static boolean includes(PlanNode plan) {
        return plan.nodes().stream().noneMatch(Sparql11Plans::needsSparql12);
    }

    private static boolean isTripleTerm(int id, TermSpace terms) {
        int length = terms.read(id);
        return Terms.kind(terms.bytes(), 0, length) == Terms.Kind.TRIPLE_TERM;
    }

    private static boolean needsSparql12(PlanNode node) {
        if (node instanceof Part part) {
            Shortlist shortlist = part.shortlist();
            return shortlist.steps().stream().anyMatch(Sparql11Plans::needsSparql12)
                    || shortlist.keys().stream().anyMatch(key -> key.value().needsSparql12());
        }
        if (node instanceof Closure closure) {
            return closure.subject().isTripleTerm() || closure.object().isTripleTerm();
        }
        if (node instanceof Table table) {
            return table.rows().stream()
                    .anyMatch(row -> row.varsMentioned().stream()
                            .anyMatch(variable -> row.get(variable).isTripleTerm()));
        }
        return node.expressions().stream().anyMatch(Expression::needsSparql12);
    }
}
