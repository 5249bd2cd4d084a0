package dev.starlane.engine.internal.expression;

import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.apache.jena.graph.Node;
import org.apache.jena.riot.out.NodeFmtLib;
import org.apache.jena.sparql.core.Var;
import org.jspecify.annotations.Nullable;

/**
 * A SPARQL expression without EXISTS or aggregates. No method recurses, because a long sum is a deep tree. {@code
 * toString} writes SPARQL.
 */
public sealed interface Expression {
    /** A variable's value. */
    record Variable(Var variable) implements Expression {
        @Override
        public String toString() {
            return variable.toString();
        }
    }

    /** An RDF term. */
    record Constant(Node term) implements Expression {
        @Override
        public String toString() {
            return NodeFmtLib.strTTL(term);
        }
    }

    /**
     * An operator or function with its arguments.
     *
     * @param function an operator's symbol, a keyword in lower case, or an IRI. {@code ||} and {@code &&} take any
     *     number of arguments, {@code in} and {@code notin} take the tested value first, and {@code iri} takes its base
     *     second.
     */
    record Call(String function, List<Expression> arguments) implements Expression {
        public Call {
            arguments = List.copyOf(arguments);
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Call call && outline().equals(call.outline());
        }

        @Override
        public int hashCode() {
            return outline().hashCode();
        }

        private List<Object> outline() {
            return parts().stream()
                    .<Object>map(
                            part -> part instanceof Call call ? Map.entry(call.function, call.arguments.size()) : part)
                    .toList();
        }

        @Override
        public String toString() {
            return ExpressionWriter.write(this);
        }
    }

    /** This and every expression within it, each before its arguments. */
    default List<Expression> parts() {
        return Trees.preorder(this, Expression::children);
    }

    /** The arguments of a call; none for a variable or a constant. */
    default List<Expression> children() {
        return this instanceof Call call ? call.arguments() : List.of();
    }

    /** The variables, in order of appearance. */
    default Set<Var> variables() {
        Set<Var> variables = new LinkedHashSet<>();
        for (Expression part : parts()) {
            if (part instanceof Variable read) variables.add(read.variable());
        }
        return variables;
    }

    default Expression rename(UnaryOperator<Var> renaming) {
        return Trees.<Expression, Expression>fold(this, Expression::children, (part, arguments) -> {
            if (part instanceof Variable read) return new Variable(renaming.apply(read.variable()));
            return part instanceof Call call ? new Call(call.function(), arguments) : part;
        });
    }

    /** Whether equal rows give equal results within a query. An application's own functions are not trusted to. */
    default boolean isDeterministic() {
        return parts().stream().allMatch(part -> !(part instanceof Call call) || Functions.isDeterministic(call));
    }

    /** Whether a server may evaluate this for any client, and would get the client's result. */
    default boolean isPortable() {
        return parts().stream().allMatch(part -> !(part instanceof Call call) || Functions.isPortable(call));
    }

    /** Whether this has a function or a triple term, which an engine of SPARQL 1.1 would not know. */
    default boolean needsSparql12() {
        return parts().stream()
                .anyMatch(part -> part instanceof Call call
                        ? Sparql12Functions.BY_NAME.containsKey(call.function())
                        : part instanceof Constant constant && constant.term().isTripleTerm());
    }

    /** How deeply calls are nested; 1 for a variable or a constant. */
    default int depth() {
        return Trees.<Expression, Integer>fold(
                this, Expression::children, (part, depths) -> 1 + (depths.isEmpty() ? 0 : Collections.max(depths)));
    }
}
