package dev.starlane.server.internal;

import dev.starlane.StarlaneException;
import dev.starlane.cost.internal.RunningRatio;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** Lets a few requests use the processors at a time, in order of arrival, and knows how long a new one would wait. */
public final class WorkQueue {
    private final int workers;
    private final int capacity;
    private final Semaphore permits;
    private final AtomicInteger admitted = new AtomicInteger();
    private final RunningRatio secondsPerRequest = new RunningRatio(0.001, 64);

    WorkQueue(int workers, int maxQueued) {
        this.workers = workers;
        this.capacity = workers + maxQueued;
        this.permits = new Semaphore(workers, true);
    }

    /** Runs bounded work when its turn comes, or fails at once with {@code UNAVAILABLE} if the queue is full. */
    public <T> T run(Supplier<T> work) {
        try {
            if (admitted.incrementAndGet() > capacity) {
                throw new StarlaneException(
                        StarlaneException.Kind.UNAVAILABLE, "The server is overloaded; try again shortly");
            }
            permits.acquireUninterruptibly();
            long started = System.nanoTime();
            try {
                return work.get();
            } finally {
                permits.release();
                secondsPerRequest.add((System.nanoTime() - started) / 1e9, 1);
            }
        } finally {
            admitted.decrementAndGet();
        }
    }

    /** Shows a burst at once, long before an average of the processors' load would. */
    public double expectedWaitSeconds() {
        return Math.max(0, admitted.get() + 1 - workers) * secondsPerRequest.value() / workers;
    }
}
