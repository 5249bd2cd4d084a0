package dev.starlane.embedding.internal;

import dev.starlane.hdt.internal.Failures;
import java.io.Serializable;

/**
 * Which walks to take. With {@code p} and {@code q} at 1, node2vec's are DeepWalk's.
 *
 * @param walksPerNode how many start at each node
 * @param length in nodes
 * @param p a step back weighs {@code 1 / p}
 * @param q a step to a node that is no neighbour of the one before weighs {@code 1 / q}; any other weighs 1
 */
public record WalkSettings(int walksPerNode, int length, double p, double q, long seed) implements Serializable {
    public static final WalkSettings DEFAULTS = new WalkSettings(10, 80, 1, 1, 1);

    private static final int LONGEST = 100_000;

    /** A step takes up to this many draws on average. */
    private static final double MOST_BIAS = 100;

    public WalkSettings {
        if (walksPerNode < 1) throw Failures.badInput("The number of walks must be at least 1, not " + walksPerNode);
        if (length < 2 || length > LONGEST) {
            throw Failures.badInput("A walk's length is from 2 to " + LONGEST + ", not " + length);
        }
        if (!(Math.min(p, q) >= 1 / MOST_BIAS && Math.max(p, q) <= MOST_BIAS)) {
            throw Failures.badInput("p and q are from 0.01 to 100");
        }
    }

    /** A number from 0 up to 1 that depends on nothing else, so no thread, machine or retry can change a walk. */
    double random(long walk, int step, int draw) {
        return (mix(mix(mix(seed) + walk) + (((long) step << 32) | draw)) >>> 11) * 0x1p-53;
    }

    /** SplitMix64's step and finalizer. */
    private static long mix(long value) {
        long bits = (value + 1) * 0x9E3779B97F4A7C15L;
        bits = (bits ^ (bits >>> 30)) * 0xBF58476D1CE4E5B9L;
        bits = (bits ^ (bits >>> 27)) * 0x94D049BB133111EBL;
        return bits ^ (bits >>> 31);
    }
}
