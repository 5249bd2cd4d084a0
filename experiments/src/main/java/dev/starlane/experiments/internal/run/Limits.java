package dev.starlane.experiments.internal.run;

import java.time.Duration;

/**
 * When a run of queries ends.
 *
 * @param timeout for one query
 * @param window if not zero, clients go through their queries again and again, and start none after this time
 * @param cutoff when whatever is still running is stopped and counted as unfinished
 */
public record Limits(Duration timeout, Duration window, Duration cutoff) {
    /** Each client runs its queries once. */
    public static Limits once(Duration timeout) {
        return new Limits(timeout, Duration.ZERO, Duration.ofDays(365));
    }

    public Limits repeatingFor(Duration time) {
        return new Limits(timeout, time, cutoff);
    }

    public Limits cutOffAt(Duration time) {
        return new Limits(timeout, window, time);
    }

    public boolean repeats() {
        return !window.isZero();
    }
}
