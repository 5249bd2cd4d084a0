package dev.starlane.engine.internal.expression;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.expr.E_Function;
import org.apache.jena.sparql.expr.E_IRI;
import org.apache.jena.sparql.expr.E_LogicalAnd;
import org.apache.jena.sparql.expr.E_LogicalOr;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprAggregator;
import org.apache.jena.sparql.expr.ExprFunction;
import org.apache.jena.sparql.expr.ExprFunctionOp;
import org.apache.jena.sparql.expr.ExprTripleTerm;
import org.apache.jena.sparql.expr.ExprVar;
import org.apache.jena.sparql.expr.NodeValue;

/** Turns the expressions of Jena's parser into {@link Expression}s. */
public final class ExpressionReader {
    /** Jena's names for keywords, where they are not ours. The last few are keywords of its extended syntax only. */
    private static final Map<String, String> RENAMED = Map.ofEntries(
            Map.entry("isuri", "isiri"),
            Map.entry("mod", Functions.XPATH + "numeric-mod"),
            Map.entry("idiv", Functions.XPATH + "numeric-integer-divide"),
            Map.entry("adjust", Functions.JENA + "adjust-to-timezone"));

    private ExpressionReader() {}

    /**
     * Reads an expression, in which an aggregate stands for the variable that holds its result.
     *
     * @param exists gives what takes the place of each EXISTS and NOT EXISTS, from left to right
     * @throws StarlaneException if a function is refused, or has the wrong number of arguments
     */
    public static Expression read(Expr expr, Function<ExprFunctionOp, Expression> exists) {
        return Trees.<Expr, Expression>fold(expr, ExpressionReader::operands, (part, arguments) -> {
            if (part instanceof ExprFunctionOp pattern) return exists.apply(pattern);
            if (part instanceof ExprAggregator aggregate) return new Expression.Variable(aggregate.getVar());
            if (part instanceof ExprVar variable) return new Expression.Variable(variable.asVar());
            if (part instanceof NodeValue constant) return new Expression.Constant(constant.asNode());
            if (part instanceof ExprTripleTerm triple) return term(triple.getNode());
            if (!(part instanceof ExprFunction function)) throw Failures.badInput(part + " is not supported");
            Expression.Call call = call(function, arguments);
            try {
                Functions.definition(call);
            } catch (IllegalArgumentException e) {
                throw Failures.badInput(Failures.reason(e));
            }
            return call;
        });
    }

    /** A variable, a constant, or the call that makes a triple term of them. */
    public static Expression term(Node node) {
        if (node.isVariable()) return new Expression.Variable(Var.alloc(node));
        if (!node.isTripleTerm()) return new Expression.Constant(node);
        Triple triple = node.getTriple();
        Expression object = term(triple.getObject());
        return triple.getSubject().isURI() && triple.getPredicate().isURI() && object instanceof Expression.Constant
                ? new Expression.Constant(node)
                : new Expression.Call(
                        "triple", List.of(term(triple.getSubject()), term(triple.getPredicate()), object));
    }

    /** A function's arguments, with a chain of {@code ||} or of {@code &&} as one list. */
    static List<Expr> operands(Expr expr) {
        if (expr instanceof ExprFunctionOp || !(expr instanceof ExprFunction function)) return List.of();
        if (!(expr instanceof E_LogicalOr || expr instanceof E_LogicalAnd)) return function.getArgs();
        Predicate<Expr> inChain = expr.getClass()::isInstance;
        return Trees.preorder(
                        expr, part -> inChain.test(part) ? part.getFunction().getArgs() : List.of())
                .stream()
                .filter(inChain.negate())
                .toList();
    }

    private static Expression.Call call(ExprFunction function, List<Expression> arguments) {
        if (function instanceof E_Function named) return new Expression.Call(named.getFunctionIRI(), arguments);
        if (function instanceof E_IRI iri) {
            if (iri.getParserBase() != null) {
                arguments.add(new Expression.Constant(NodeFactory.createLiteralString(iri.getParserBase())));
            }
            return new Expression.Call("iri", arguments);
        }
        String name = (function.getOpName() != null
                        ? function.getOpName()
                        : function.getFunctionSymbol().getSymbol())
                .toLowerCase(Locale.ROOT);
        return new Expression.Call(RENAMED.getOrDefault(name, name), arguments);
    }
}
