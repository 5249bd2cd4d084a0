package dev.starlane.engine.internal.sparql;

import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.TermSpace;
import dev.starlane.engine.internal.Values;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.expr.E_Function;
import org.apache.jena.sparql.expr.E_NotExists;
import org.apache.jena.sparql.expr.E_Regex;
import org.apache.jena.sparql.expr.E_StrReplace;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprFunction;
import org.apache.jena.sparql.expr.ExprFunction1;
import org.apache.jena.sparql.expr.ExprFunction2;
import org.apache.jena.sparql.expr.ExprFunction3;
import org.apache.jena.sparql.expr.ExprFunctionN;
import org.apache.jena.sparql.expr.ExprFunctionOp;
import org.apache.jena.sparql.expr.ExprList;
import org.apache.jena.sparql.expr.ExprVar;
import org.apache.jena.sparql.expr.NodeValue;

/**
 * Expressions made ready for Jena to evaluate row by row. Jena would run an EXISTS once for every row, so each is
 * replaced by a variable whose column is filled beforehand, for a whole chunk at once.
 */
final class Expressions {
    private final Scope scope;
    private final PatternCompiler compiler;
    private final List<UnaryOperator<Batch>> existsColumns = new ArrayList<>();
    private final List<Expr> rewritten;

    Expressions(List<Expr> expressions, Scope scope, PatternCompiler compiler) {
        this.scope = scope;
        this.compiler = compiler;
        this.rewritten = expressions.stream().map(this::rewrite).toList();
    }

    static boolean containsExists(Expr expression) {
        return expression instanceof ExprFunctionOp
                || (expression instanceof ExprFunction function
                        && function.getArgs().stream().anyMatch(Expressions::containsExists));
    }

    /** The expressions without EXISTS, to be evaluated on {@link #prepare}d rows. */
    List<Expr> rewritten() {
        return rewritten;
    }

    Rows prepare(Rows rows) {
        Rows prepared = existsColumns.isEmpty() ? rows : rows.chunked(scope.limit());
        for (UnaryOperator<Batch> column : existsColumns) prepared = prepared.map(column);
        return prepared;
    }

    /** The ID of an expression's value in each prepared row, 0 for an error. */
    int[] column(int index, Batch batch) {
        Expr expression = rewritten.get(index);
        if (expression.isVariable()) return batch.column(expression.asVar());
        return IntStream.range(0, batch.size())
                .map(row -> value(index, compiler.context().terms().view(batch, row)))
                .toArray();
    }

    int value(int index, Binding row) {
        QueryContext context = compiler.context();
        context.deadline().check();
        Node node = Values.evaluate(rewritten.get(index), row, context);
        return node == null ? 0 : context.terms().id(node);
    }

    private Expr rewrite(Expr expression) {
        if (expression instanceof E_Function call) ExtensionFunctions.requireAllowed(call.getFunctionIRI());
        if (expression instanceof ExprFunctionOp exists) return new ExprVar(existsColumn(exists));
        if (!(expression instanceof ExprFunction function)) return expression;
        List<Expr> arguments = function.getArgs().stream().map(this::rewrite).toList();
        if (function instanceof E_Regex || function instanceof E_StrReplace) {
            return new GuardedRegex(
                    (ExprFunctionN) function,
                    new ExprList(arguments),
                    compiler.context().deadline());
        }
        if (arguments.equals(function.getArgs())) return function;
        if (function instanceof ExprFunction1 unary) return unary.copy(arguments.get(0));
        if (function instanceof ExprFunction2 binary) return binary.copy(arguments.get(0), arguments.get(1));
        if (function instanceof ExprFunction3 ternary) {
            return ternary.copy(arguments.get(0), arguments.get(1), arguments.get(2));
        }
        return ((ExprFunctionN) function).copy(new ExprList(arguments));
    }

    private Var existsColumn(ExprFunctionOp exists) {
        Op pattern = exists.getGraphPattern();
        Function<Batch, BitSet> matches =
                compiler.probe(pattern, compiler.variables().of(pattern).mentioned(), true, scope);
        TermSpace terms = compiler.context().terms();
        boolean negated = exists instanceof E_NotExists;
        int ifMatched = terms.id(NodeValue.makeBoolean(!negated).asNode());
        int otherwise = terms.id(NodeValue.makeBoolean(negated).asNode());
        Var variable = compiler.context().hidden().variable();
        existsColumns.add(chunk -> {
            BitSet matched = matches.apply(chunk);
            return chunk.with(
                    variable,
                    IntStream.range(0, chunk.size())
                            .map(row -> matched.get(row) ? ifMatched : otherwise)
                            .toArray());
        });
        return variable;
    }
}
