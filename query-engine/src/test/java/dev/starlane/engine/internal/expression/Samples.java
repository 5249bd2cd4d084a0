package dev.starlane.engine.internal.expression;

import dev.starlane.engine.internal.Deadline;
import dev.starlane.engine.internal.MemoryBudget;
import dev.starlane.engine.internal.value.Datatype;
import dev.starlane.engine.internal.value.TripleValue;
import dev.starlane.engine.internal.value.Value;
import java.util.ArrayList;
import java.util.List;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.query.Syntax;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.expr.Expr;
import org.jspecify.annotations.Nullable;

/** Expressions from text, and terms at the edges of their types. */
final class Samples {
    private static final String PREFIXES = """
            BASE <http://base/a/b> PREFIX : <http://e/> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
            PREFIX fn: <http://www.w3.org/2005/xpath-functions#> PREFIX afn: <http://jena.apache.org/ARQ/function#>
            PREFIX math: <http://www.w3.org/2005/xpath-functions/math#>
            """;

    private static final String LITERALS = """
            integer 0 -0 1 01 -1 2 16777216 16777217 9007199254740992 9007199254740993 9223372036854775807
            integer -9223372036854775808 9223372036854775808 2147483648 one
            decimal 0.0 1.0 0.1 0.10000000000000001 0.100000001490116119384765625 -2.5 9007199254740992.5
            double 0 -0 1 0.1 0.5 9007199254740992 1e308 4.9e-324 INF -INF NaN
            float 0.1 1 16777216 3.4e38 INF NaN
            byte 1 128
            boolean true 1 false maybe
            string a A 1 ( [ $9 \\ en \uFF21 \uD83D\uDE00 \uD83D \0 _:b " //[ % a:b
            token a
            dateTime 2020-01-01T12:00:00Z 2020-01-01T14:00:00+02:00 2020-01-01T12:00:00 2020-01-01T13:00:00
            dateTime 2020-01-01T12:00:00.123456789012Z 999999999-12-31T23:59:59-14:00 -999999999-01-01T00:00:00+14:00
            dateTime 2020-02-30T00:00:00
            dateTimeStamp 2020-01-01T12:00:00Z
            date 2020-01-01 2020-01-01Z 2020-01-02+14:00 2020-01-01-10:00 2020-02-29
            time 00:00:00 24:00:00 23:00:00-05:00
            gYear 2020 0000
            gMonthDay --02-29
            duration PT0S P1M P30D -P1Y1D P99999999999999999M PT999999999999999999S
            dayTimeDuration PT720H PT0.5S
            yearMonthDuration P0M P1Y
            """;

    private Samples() {}

    static List<Value> edgeValues() {
        List<Value> values =
                new ArrayList<>(List.of(Value.string(""), Value.iri("http://e/a"), Value.iri("a"), Value.blank("b")));
        LITERALS.lines()
                .map(line -> List.of(line.split(" ")))
                .forEach(words -> words.subList(1, words.size())
                        .forEach(word ->
                                values.add(Value.literal(word, "http://www.w3.org/2001/XMLSchema#" + words.get(0)))));
        values.add(Value.literal("1" + "0".repeat(400), Datatype.INTEGER.iri()));
        values.add(Value.literal("0." + "0".repeat(400) + "1", Datatype.DECIMAL.iri()));
        values.add(Value.literal("a", "http://e/unit"));
        for (String tag : List.of("en", "en-GB", "ar--rtl")) {
            values.add(Value.of(NodeFactory.createLiteralLang("a", tag)));
        }
        for (Value object : List.of(
                Value.iri("a"),
                Value.integer(1),
                Value.literal("1.0", Datatype.DECIMAL.iri()),
                Value.literal("a", "http://e/unit"))) {
            Value triple = TripleValue.of(Value.blank("b"), Value.iri("http://e/a"), object);
            values.add(triple);
            values.add(TripleValue.of(Value.iri("a"), Value.iri("http://e/a"), triple));
        }
        return values;
    }

    static Query query(String text) {
        return QueryFactory.create(PREFIXES + text, Syntax.syntaxSPARQL_12);
    }

    static Expression expression(String text) {
        Expr expr = query("SELECT (" + text + " AS ?result) {}").getProject().getExpr(Var.alloc("result"));
        return ExpressionReader.read(expr, exists -> new Expression.Variable(Var.alloc("exists")));
    }

    static FunctionContext context() {
        return new FunctionContext(new Deadline(null), new MemoryBudget(64 << 20));
    }

    static @Nullable Value evaluate(Expression expression) {
        return Evaluator.compile(expression, List.of(), context()).evaluate(new Value[0]);
    }
}
