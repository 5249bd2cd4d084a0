package dev.starlane.server.internal;

import dev.starlane.family.internal.RunningRatio;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/**
 * Lets a few requests use the processors at a time, in order of arrival, and knows how long a new one would wait. Cheap
 * requests have a line and workers of their own, so that no number of costly ones keeps them waiting.
 */
public final class WorkQueue {
    private final int workers;
    private final long capacity;
    private final Line cheapLine;
    private final Line costlyLine;
    private final Set<Thread> working = ConcurrentHashMap.newKeySet();

    WorkQueue(int workers, int maxQueued) {
        this.workers = workers;
        this.capacity = (long) workers + maxQueued;
        this.cheapLine = new Line();
        this.costlyLine = new Line();
    }

    /** Runs bounded work as costly, unless this thread has its turn already. */
    public <T> T run(Supplier<T> work) {
        return run(false, work);
    }

    /** Runs bounded work when its turn comes, or fails at once with {@code UNAVAILABLE} if its line is full. */
    public <T> T run(boolean cheap, Supplier<T> work) {
        return working.contains(Thread.currentThread()) ? work.get() : (cheap ? cheapLine : costlyLine).run(work);
    }

    /** Shows a burst at once, long before an average of the processors' load would. */
    public double expectedWaitSeconds() {
        return cheapLine.expectedWaitSeconds() + costlyLine.expectedWaitSeconds();
    }

    /** The wait in the one line that a request would join. */
    public double expectedWaitSeconds(boolean cheap) {
        return (cheap ? cheapLine : costlyLine).expectedWaitSeconds();
    }

    int waiting() {
        return cheapLine.permits.getQueueLength() + costlyLine.permits.getQueueLength();
    }

    private final class Line {
        private final Semaphore permits = new Semaphore(workers, true);
        private final AtomicInteger admitted = new AtomicInteger();
        private final RunningRatio secondsPerRequest = new RunningRatio(0.001, 64);

        <T> T run(Supplier<T> work) {
            try {
                if (admitted.incrementAndGet() > capacity) throw InFlight.overloaded("its queue is full");
                permits.acquireUninterruptibly();
                long started = System.nanoTime();
                try {
                    working.add(Thread.currentThread());
                    return work.get();
                } finally {
                    working.remove(Thread.currentThread());
                    permits.release();
                    secondsPerRequest.add((System.nanoTime() - started) / 1e9, 1);
                }
            } finally {
                admitted.decrementAndGet();
            }
        }

        double expectedWaitSeconds() {
            return Math.max(0, admitted.get() + 1 - workers) * secondsPerRequest.value() / workers;
        }
    }
}
