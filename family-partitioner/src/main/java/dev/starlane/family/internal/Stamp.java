package dev.starlane.family.internal;

import java.util.HexFormat;

/**
 * Names a set of triples by the sum of their 128-bit hashes. The stamp of a union of disjoint sets is the sum of their
 * stamps, so that of a partition is known without reading it. It guards against accidents, and is no signature.
 */
public record Stamp(long high, long low) {
    public static final Stamp EMPTY = new Stamp(0, 0);

    /** What {@link #toString} gives. */
    public static final String PATTERN = "[0-9a-f]{32}";

    /** Reads text that matches {@link #PATTERN}. */
    public static Stamp parse(String hex) {
        return new Stamp(HexFormat.fromHexDigitsToLong(hex, 0, 16), HexFormat.fromHexDigitsToLong(hex, 16, 32));
    }

    public Stamp plus(Stamp other) {
        return new Stamp(high + other.high, low + other.low);
    }

    @Override
    public String toString() {
        return HexFormat.of().toHexDigits(high) + HexFormat.of().toHexDigits(low);
    }
}
