package dev.starlane.protocol.internal;

import dev.starlane.engine.internal.expression.Expression;
import dev.starlane.engine.internal.plan.Calls;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.hdt.internal.Terms;
import java.util.List;
import java.util.Set;

/**
 * The conditions that the routes {@code plan} and {@code match} carry: a fixed list of functions whose time is linear
 * in their arguments.
 */
public final class SimpleFilters {
    static final int MAX_NODES = 256;

    /** The wire format numbers these in order. It has two numbers for {@code isIRI}, one for each spelling. */
    static final List<String> FUNCTIONS = List.of(
            "&&",
            "||",
            "!",
            "=",
            "!=",
            "<",
            "<=",
            ">",
            ">=",
            "sameterm",
            "in",
            "notin",
            "isiri",
            "isiri",
            "isblank",
            "isliteral",
            "isnumeric",
            "lang",
            "langmatches",
            "datatype",
            "str",
            "strstarts",
            "strends",
            "contains",
            "strlen",
            "year",
            "+",
            "-");

    private static final Set<String> UNARY =
            Set.of("!", "isiri", "isblank", "isliteral", "isnumeric", "lang", "datatype", "str", "strlen", "year");
    private static final int MAX_CONSTANT_LENGTH = 1024;

    /** Servers allow as many filters as triple patterns, which is this many unless they are told otherwise. */
    private static final int MOST_FILTERS = 256;

    private SimpleFilters() {}

    /** The same basic graph pattern with only the filters that can be sent, and the variables that the others read. */
    public static Subplan sendable(Subplan pattern) {
        List<Expression> sent = pattern.filters().stream()
                .filter(filter -> isSimple(binary(filter)))
                .limit(MOST_FILTERS)
                .toList();
        return pattern.keeping(sent);
    }

    /** With two operands for each {@code &&} and {@code ||}. */
    static Expression binary(Expression condition) {
        if (!(condition instanceof Expression.Call call)) return condition;
        List<Expression> arguments =
                call.arguments().stream().map(SimpleFilters::binary).toList();
        if (!Calls.is("&&", call) && !Calls.is("||", call)) return new Expression.Call(call.function(), arguments);
        return arguments.stream()
                .reduce((left, right) -> Calls.of(call.function(), left, right))
                .orElse(call);
    }

    static boolean isSimple(Expression condition) {
        List<Expression> parts = condition.parts();
        return parts.size() <= MAX_NODES
                && parts.stream()
                        .allMatch(part -> part instanceof Expression.Call call
                                ? isListed(call)
                                : !(part instanceof Expression.Constant constant)
                                        || ((constant.term().isURI()
                                                        || constant.term().isLiteral())
                                                && Terms.text(constant.term()).length() <= MAX_CONSTANT_LENGTH));
    }

    /** Whether a call is of one of the functions, with as many arguments as that takes here. */
    static boolean isListed(Expression.Call call) {
        int arguments = call.arguments().size();
        if (Calls.is("in", call) || Calls.is("notin", call)) return arguments > 0;
        return FUNCTIONS.contains(call.function()) && arguments == (UNARY.contains(call.function()) ? 1 : 2);
    }
}
