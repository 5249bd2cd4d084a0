package dev.starlane.engine.internal.value;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The order of ORDER BY, MIN and MAX. It is total, and wherever {@code <} is true it agrees. */
public final class TermOrder {
    private TermOrder() {}

    /** The kinds of term, from first to last. */
    private enum Kind {
        UNBOUND,
        BLANK,
        IRI,
        STRING,
        NUMBER,
        BOOLEAN,
        TEMPORAL,
        DURATION,
        OTHER,
        TRIPLE_TERM
    }

    /** Equal values tie, such as 1 and 1.0, so that the next key of ORDER BY decides. */
    public static int compare(@Nullable Value left, @Nullable Value right) {
        if (left instanceof NumericValue a && right instanceof NumericValue b) return numbers(a, b);
        if (left instanceof StringValue a && right instanceof StringValue b) {
            int order = a.tag().compareTo(b.tag());
            return order != 0 ? order : StringValue.compare(a.text(), b.text());
        }
        if (left instanceof TemporalValue a && right instanceof TemporalValue b) {
            return a.type() == b.type() ? a.compareInstants(b) : a.type().compareTo(b.type());
        }
        int kinds = kind(left).compareTo(kind(right));
        if (kinds != 0 || left == null || right == null) return kinds;
        if (left instanceof DurationValue a && right instanceof DurationValue b) {
            return a.months() == b.months() ? a.seconds().compareTo(b.seconds()) : Long.compare(a.months(), b.months());
        }
        if (left instanceof TripleValue a && right instanceof TripleValue b) {
            int order = compare(a.subject(), b.subject());
            if (order == 0) order = compare(a.predicate(), b.predicate());
            return order != 0 ? order : compare(a.object(), b.object());
        }
        // This also puts "false" before "true".
        int order = StringValue.compare(left.spelling(), right.spelling());
        return order != 0 || !(left instanceof OpaqueLiteral) ? order : byTerm(left, right);
    }

    /** The same order, in which only the same term ties, so that MIN and MAX do not depend on the order of rows. */
    public static int compareTerms(@Nullable Value left, @Nullable Value right) {
        int order = compare(left, right);
        return order != 0 || left == null || right == null ? order : byTerm(left, right);
    }

    private static int byTerm(Value left, Value right) {
        return Arrays.compareUnsigned(left.bytes(), right.bytes());
    }

    private static Kind kind(@Nullable Value value) {
        if (value == null) return Kind.UNBOUND;
        if (value instanceof Resource) return value.isIri() ? Kind.IRI : Kind.BLANK;
        if (value instanceof StringValue) return Kind.STRING;
        if (value instanceof NumericValue) return Kind.NUMBER;
        if (value instanceof BooleanValue) return Kind.BOOLEAN;
        if (value instanceof TemporalValue) return Kind.TEMPORAL;
        if (value instanceof TripleValue) return Kind.TRIPLE_TERM;
        return value instanceof DurationValue ? Kind.DURATION : Kind.OTHER;
    }

    /**
     * Promotion rounds, so {@code =} is not transitive: two decimals can equal one double. Here a double ties with just
     * one of them, its shortest spelling. NaN comes last.
     */
    private static int numbers(NumericValue left, NumericValue right) {
        if (left.isLong() && right.isLong()) return Long.compare(left.longValue(), right.longValue());
        boolean leftExact = left.rank().isExact();
        boolean rightExact = right.rank().isExact();
        if (leftExact && rightExact) return left.decimal().compareTo(right.decimal());
        // Adding zero turns the negative zero into the positive one.
        double rounded = left.doubleValue() + 0.0;
        int order = Double.compare(rounded, right.doubleValue() + 0.0);
        if (order != 0 || leftExact == rightExact) return order;
        int exactFirst = Double.isInfinite(rounded)
                ? (rounded > 0 ? -1 : 1)
                : (leftExact ? left : right).decimal().compareTo(NumericValue.shortDecimal(rounded));
        return leftExact ? exactFirst : -exactFirst;
    }
}
