package dev.starlane.sort.internal;

import dev.starlane.StarlaneException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;

/** Runs one task at a time beside the caller, so that sorting a run overlaps with filling the next. For one thread. */
public final class Background {
    private @Nullable Future<?> running;

    /** Waits for the task before, and starts this one. */
    public void start(Runnable work) {
        await();
        var task = new FutureTask<>(work, true);
        var thread = new Thread(task, "starlane-sorter");
        thread.setDaemon(true);
        thread.start();
        running = task;
    }

    /** Waits for the last task, and throws what it threw. */
    public void await() {
        try {
            if (running != null) running.get();
            running = null;
        } catch (ExecutionException e) {
            if (e.getCause() instanceof RuntimeException failure) throw failure;
            if (e.getCause() instanceof Error failure) throw failure;
            throw new IllegalStateException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StarlaneException(StarlaneException.Kind.CANCELLED, "Interrupted while sorting", e);
        }
    }
}
