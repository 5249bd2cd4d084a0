package dev.starlane.engine.internal.value;

import dev.starlane.engine.internal.value.NumericValue.Rank;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** How two values compare under SPARQL's {@code =} and {@code <}. */
public enum Comparison {
    LESS,
    EQUAL,
    GREATER,
    /** One is NaN, so that every comparison but {@code !=} is false. */
    UNORDERED;

    private static final BigDecimal WIDEST_ZONE_SECONDS = BigDecimal.valueOf(60L * TemporalValue.MAX_ZONE_MINUTES);

    /** The outcome for {@code <}, {@code <=}, {@code >} and {@code >=}; null if they are errors. */
    public static @Nullable Comparison of(Value left, Value right) {
        if (left instanceof NumericValue a && right instanceof NumericValue b) return numbers(a, b);
        if (left instanceof StringValue a && right instanceof StringValue b) {
            return a.hasTagOf(b) ? ofSign(StringValue.compare(a.text(), b.text())) : null;
        }
        if (left instanceof TemporalValue a && right instanceof TemporalValue b) {
            return a.type() == b.type() && !dependsOnZone(a, b) ? ofSign(a.compareInstants(b)) : null;
        }
        if (left instanceof BooleanValue a && right instanceof BooleanValue b) {
            return ofSign(a.effectiveBoolean().compareTo(b.effectiveBoolean()));
        }
        if (left instanceof DurationValue a && right instanceof DurationValue b) {
            // A month is no fixed number of seconds, so the two parts must not disagree.
            int months = Long.compare(a.months(), b.months());
            int seconds = a.seconds().compareTo(b.seconds());
            return months * seconds < 0 ? null : ofSign(months + seconds);
        }
        return null;
    }

    /** SPARQL's {@code =}. Known values of different types are unequal; an unknown value may equal any other. */
    public static @Nullable Boolean equal(Value left, Value right) {
        if (left instanceof NumericValue a && right instanceof NumericValue b) return numbers(a, b) == EQUAL;
        if (left instanceof TripleValue a && right instanceof TripleValue b) return a.isEqualTo(b);
        if (left instanceof OpaqueLiteral || right instanceof OpaqueLiteral) {
            if (left.equals(right)) return true;
            return (isUnlikeTypedLiterals(left) || isUnlikeTypedLiterals(right)) ? Boolean.FALSE : null;
        }
        if (left.equalsOnlyItself() || right.equalsOnlyItself()) return left.equals(right);
        if (left instanceof TemporalValue a && right instanceof TemporalValue b) {
            if (a.type() == b.type() && dependsOnZone(a, b)) return null;
        }
        return of(left, right) == EQUAL;
    }

    /** Whether {@code =} can be an error between this term and one that has a known value and no time zone to lack. */
    public static boolean hasUnknownValue(Value value) {
        if (!(value instanceof TripleValue triple)) return value instanceof OpaqueLiteral;
        return hasUnknownValue(triple.object()) || triple.object() instanceof TemporalValue;
    }

    private static boolean isUnlikeTypedLiterals(Value value) {
        return !value.isLiteral() || (value instanceof StringValue string && !string.isSimple());
    }

    /**
     * SPARQL compares dateTimes as XPath does, with an implicit time zone, which is UTC here. For dates its test suite
     * expects XML Schema's partial order, in which a missing zone may be any.
     */
    private static boolean dependsOnZone(TemporalValue left, TemporalValue right) {
        return left.hasZone() != right.hasZone()
                && !left.type().isDateTime()
                && left.instant().subtract(right.instant()).abs().compareTo(WIDEST_ZONE_SECONDS) <= 0;
    }

    private static Comparison numbers(NumericValue left, NumericValue right) {
        if (left.isLong() && right.isLong()) return ofSign(Long.compare(left.longValue(), right.longValue()));
        Rank rank = left.rank().wider(right.rank());
        if (rank.isExact()) return ofSign(left.decimal().compareTo(right.decimal()));
        double a = left.promoted(rank);
        double b = right.promoted(rank);
        if (a == b) return EQUAL;
        if (a < b) return LESS;
        return a > b ? GREATER : UNORDERED;
    }

    private static Comparison ofSign(int sign) {
        if (sign == 0) return EQUAL;
        return sign < 0 ? LESS : GREATER;
    }
}
