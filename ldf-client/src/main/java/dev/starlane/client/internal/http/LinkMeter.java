package dev.starlane.client.internal.http;

import dev.starlane.cost.internal.ClientState;
import dev.starlane.family.internal.RunningRatio;

/** Measures the round trip and bandwidth to one server from the requests that are made anyway. Thread-safe. */
public final class LinkMeter {
    /** Smaller bodies arrive in one burst, and say nothing about bandwidth. */
    private static final int SMALLEST_TIMED_BODY = 32 * 1024;

    private final RunningRatio secondsPerByte = new RunningRatio(1 / ClientState.ASSUMED.bytesPerSecond(), 2e6);
    private double roundTripSeconds = Double.NaN;
    private int receiving;
    private long busySinceNanos;
    private long busyBytes;

    /** Whether the server has ever answered, so that failing to reach it now may be a passing fault. */
    synchronized boolean hasAnswered() {
        return !Double.isNaN(roundTripSeconds);
    }

    /** A response's time includes the server's work, so a quick one counts at once and a slow one hardly at all. */
    synchronized void headersArrived(double seconds) {
        roundTripSeconds =
                !hasAnswered() || seconds < roundTripSeconds ? seconds : Math.min(seconds, roundTripSeconds * 1.01);
        if (receiving++ == 0) {
            busySinceNanos = System.nanoTime();
            busyBytes = 0;
        }
    }

    /** Bodies that arrive side by side share the link, so they are timed together. */
    synchronized void bodyEnded(long bytes) {
        busyBytes += bytes;
        if (--receiving == 0 && busyBytes >= SMALLEST_TIMED_BODY) {
            secondsPerByte.add((System.nanoTime() - busySinceNanos) / 1e9, (double) busyBytes);
        }
    }

    public synchronized double roundTripSeconds() {
        return hasAnswered() ? roundTripSeconds : ClientState.ASSUMED.roundTripSeconds();
    }

    public double bytesPerSecond() {
        return 1 / secondsPerByte.value();
    }
}
