package dev.starlane.engine.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.jena.sparql.expr.E_Add;
import org.apache.jena.sparql.expr.E_Datatype;
import org.apache.jena.sparql.expr.E_DateTimeYear;
import org.apache.jena.sparql.expr.E_Equals;
import org.apache.jena.sparql.expr.E_GreaterThan;
import org.apache.jena.sparql.expr.E_GreaterThanOrEqual;
import org.apache.jena.sparql.expr.E_IsBlank;
import org.apache.jena.sparql.expr.E_IsIRI;
import org.apache.jena.sparql.expr.E_IsLiteral;
import org.apache.jena.sparql.expr.E_IsNumeric;
import org.apache.jena.sparql.expr.E_IsURI;
import org.apache.jena.sparql.expr.E_Lang;
import org.apache.jena.sparql.expr.E_LangMatches;
import org.apache.jena.sparql.expr.E_LessThan;
import org.apache.jena.sparql.expr.E_LessThanOrEqual;
import org.apache.jena.sparql.expr.E_LogicalAnd;
import org.apache.jena.sparql.expr.E_LogicalNot;
import org.apache.jena.sparql.expr.E_LogicalOr;
import org.apache.jena.sparql.expr.E_NotEquals;
import org.apache.jena.sparql.expr.E_NotOneOf;
import org.apache.jena.sparql.expr.E_OneOf;
import org.apache.jena.sparql.expr.E_SameTerm;
import org.apache.jena.sparql.expr.E_Str;
import org.apache.jena.sparql.expr.E_StrContains;
import org.apache.jena.sparql.expr.E_StrEndsWith;
import org.apache.jena.sparql.expr.E_StrLength;
import org.apache.jena.sparql.expr.E_StrStartsWith;
import org.apache.jena.sparql.expr.E_Subtract;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprList;

/**
 * The functions allowed in {@link SimpleFilters}. The wire format numbers these in order, so new ones go last.
 */
@SuppressWarnings("ImmutableEnumChecker") // The factories are constructor references, which hold no state.
public enum SimpleFunction {
    AND(E_LogicalAnd.class, binary(E_LogicalAnd::new)),
    OR(E_LogicalOr.class, binary(E_LogicalOr::new)),
    NOT(E_LogicalNot.class, unary(E_LogicalNot::new)),
    EQUALS(E_Equals.class, binary(E_Equals::new)),
    NOT_EQUALS(E_NotEquals.class, binary(E_NotEquals::new)),
    LESS(E_LessThan.class, binary(E_LessThan::new)),
    AT_MOST(E_LessThanOrEqual.class, binary(E_LessThanOrEqual::new)),
    GREATER(E_GreaterThan.class, binary(E_GreaterThan::new)),
    AT_LEAST(E_GreaterThanOrEqual.class, binary(E_GreaterThanOrEqual::new)),
    SAME_TERM(E_SameTerm.class, binary(E_SameTerm::new)),
    IN(E_OneOf.class, listed(E_OneOf::new)),
    NOT_IN(E_NotOneOf.class, listed(E_NotOneOf::new)),
    IS_IRI(E_IsIRI.class, unary(E_IsIRI::new)),
    IS_URI(E_IsURI.class, unary(E_IsURI::new)),
    IS_BLANK(E_IsBlank.class, unary(E_IsBlank::new)),
    IS_LITERAL(E_IsLiteral.class, unary(E_IsLiteral::new)),
    IS_NUMERIC(E_IsNumeric.class, unary(E_IsNumeric::new)),
    LANG(E_Lang.class, unary(E_Lang::new)),
    LANG_MATCHES(E_LangMatches.class, binary(E_LangMatches::new)),
    DATATYPE(E_Datatype.class, unary(E_Datatype::new)),
    STR(E_Str.class, unary(E_Str::new)),
    STRSTARTS(E_StrStartsWith.class, binary(E_StrStartsWith::new)),
    STRENDS(E_StrEndsWith.class, binary(E_StrEndsWith::new)),
    CONTAINS(E_StrContains.class, binary(E_StrContains::new)),
    STRLEN(E_StrLength.class, unary(E_StrLength::new)),
    YEAR(E_DateTimeYear.class, unary(E_DateTimeYear::new)),
    ADD(E_Add.class, binary(E_Add::new)),
    SUBTRACT(E_Subtract.class, binary(E_Subtract::new));

    private final Class<? extends Expr> type;
    private final Function<List<Expr>, Optional<Expr>> factory;

    SimpleFunction(Class<? extends Expr> type, Function<List<Expr>, Optional<Expr>> factory) {
        this.type = type;
        this.factory = factory;
    }

    /** The function that an expression calls, if it is one of these. */
    public static Optional<SimpleFunction> of(Expr expression) {
        return Arrays.stream(values())
                .filter(function -> function.type == expression.getClass())
                .findFirst();
    }

    /** A call of this function; empty if it does not take so many arguments. */
    public Optional<Expr> call(List<Expr> arguments) {
        return factory.apply(arguments);
    }

    private static Function<List<Expr>, Optional<Expr>> unary(UnaryOperator<Expr> make) {
        return arguments -> arguments.size() == 1 ? Optional.of(make.apply(arguments.get(0))) : Optional.empty();
    }

    private static Function<List<Expr>, Optional<Expr>> binary(BinaryOperator<Expr> make) {
        return arguments ->
                arguments.size() == 2 ? Optional.of(make.apply(arguments.get(0), arguments.get(1))) : Optional.empty();
    }

    private static Function<List<Expr>, Optional<Expr>> listed(BiFunction<Expr, ExprList, Expr> make) {
        return arguments -> arguments.isEmpty()
                ? Optional.empty()
                : Optional.of(make.apply(arguments.get(0), new ExprList(arguments.subList(1, arguments.size()))));
    }
}
