package dev.starlane.engine.internal;

import dev.starlane.hdt.internal.Failures;
import java.util.function.Supplier;
import org.apache.jena.graph.Node;
import org.apache.jena.query.QueryBuildException;
import org.apache.jena.shared.JenaException;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.expr.Expr;
import org.jspecify.annotations.Nullable;

/** Evaluates Jena expressions, turning SPARQL's errors into values. */
public final class Values {
    private Values() {}

    /** The expression's term, or null for an error. */
    public static @Nullable Node evaluate(Expr expression, Binding binding, QueryContext context) {
        return orNull(() -> expression.eval(binding, context.functions().get()).asNode());
    }

    /** The effective boolean value, with an error as false. */
    static boolean holds(Expr condition, Binding binding, QueryContext context) {
        return Boolean.TRUE.equals(
                orNull(() -> condition.isSatisfied(binding, context.functions().get())));
    }

    /** Jena signals most expression errors with its own exception, and a few with those of the JDK. */
    private static <T> @Nullable T orNull(Supplier<T> evaluation) {
        try {
            return evaluation.get();
        } catch (QueryBuildException e) {
            throw Failures.badInput("The query calls a function wrongly: " + Failures.reason(e));
        } catch (JenaException | ArithmeticException | IllegalArgumentException expressionError) {
            return null;
        }
    }
}
