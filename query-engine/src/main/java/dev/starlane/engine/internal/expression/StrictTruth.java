package dev.starlane.engine.internal.expression;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.jena.sparql.core.Var;

/**
 * SPARQL 1.2's effective boolean value, for a query that declares that version. It is an error for a string with a
 * language tag and for a number or boolean that is not valid, which SPARQL 1.1 takes as true or false.
 *
 * @param isTruth the variables that hold the answer of an EXISTS
 */
public record StrictTruth(Predicate<Var> isTruth) {
    static final String FUNCTION = "ebv";

    /** The keywords that can give such a literal. Other calls are left as they are, for the rewrites to recognise. */
    private static final Set<String> OPEN_ENDED = Set.of(
            "if",
            "coalesce",
            "object",
            "strdt",
            "strlang",
            "strlangdir",
            "substr",
            "ucase",
            "lcase",
            "strbefore",
            "strafter",
            "concat",
            "replace");

    /** An expression whose logical operators, and whose IFs, are strict. */
    public Expression within(Expression expression) {
        return Trees.<Expression, Expression>fold(expression, Expression::children, (part, arguments) -> {
            if (!(part instanceof Expression.Call call)) return part;
            List<Expression> tested = new ArrayList<>(arguments);
            if (Set.of("!", "&&", "||").contains(call.function())) tested.replaceAll(this::of);
            if (call.function().equals("if")) tested.set(0, of(tested.get(0)));
            return new Expression.Call(call.function(), tested);
        });
    }

    /** The truth of a condition. */
    public Expression of(Expression condition) {
        boolean isOpenEnded = condition instanceof Expression.Call call
                ? OPEN_ENDED.contains(call.function()) || Functions.isIri(call.function())
                : !(condition instanceof Expression.Variable read && isTruth.test(read.variable()));
        return isOpenEnded ? new Expression.Call(FUNCTION, List.of(condition)) : condition;
    }
}
