package dev.starlane.workload.internal.method;

/** How far a cluster is from two that have been merged. */
public enum Linkage {
    SINGLE,
    COMPLETE,
    AVERAGE;

    double distance(double toFirst, int firstSize, double toSecond, int secondSize) {
        return switch (this) {
            case SINGLE -> Math.min(toFirst, toSecond);
            case COMPLETE -> Math.max(toFirst, toSecond);
            case AVERAGE -> (toFirst * firstSize + toSecond * secondSize) / (firstSize + secondSize);
        };
    }
}
