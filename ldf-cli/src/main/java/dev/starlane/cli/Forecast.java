package dev.starlane.cli;

import java.time.Duration;
import java.util.Optional;

/** Estimates how long a phase of some work will go on, from its pace so far. */
final class Forecast {
    /** The start of a phase is no guide to its pace. */
    private static final long SHORTEST_SAMPLE_NANOS = Duration.ofSeconds(2).toNanos();

    private static final long SECONDS_SHOWN = 90;
    private static final long MINUTES_SHOWN = 150;

    private String phase = "";
    private long firstNanos;
    private long firstDone;
    private long lastDone;

    void note(String present, long done, long nanos) {
        // The same phase starts again for each table.
        if (!present.equals(phase) || done < lastDone) {
            phase = present;
            firstNanos = nanos;
            firstDone = done;
        }
        lastDone = done;
    }

    /** Such as "about 3 min left"; empty while that cannot be known. */
    Optional<String> timeLeft(long done, long total, long nanos) {
        if (done <= firstDone || done >= total || nanos - firstNanos < SHORTEST_SAMPLE_NANOS) return Optional.empty();
        long seconds = (long) Math.ceil((nanos - firstNanos) / 1e9 * (total - done) / (done - firstDone));
        long minutes = Math.round(seconds / 60.0);
        String time = seconds <= SECONDS_SHOWN
                ? seconds + " s"
                : minutes <= MINUTES_SHOWN ? minutes + " min" : Math.round(minutes / 60.0) + " h";
        return Optional.of("about " + time + " left");
    }
}
