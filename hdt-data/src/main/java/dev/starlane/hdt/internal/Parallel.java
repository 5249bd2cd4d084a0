package dev.starlane.hdt.internal;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Spreads numbered tasks over the cores. */
public final class Parallel {
    private Parallel() {}

    /** Runs tasks 0 to {@code count - 1}. A failure is thrown only once no task is running, so it is safe to clean up. */
    public static void forEach(int count, IntConsumer task) {
        var next = new AtomicInteger();
        var failure = new AtomicReference<Throwable>();
        IntStream.range(0, Math.min(count, Runtime.getRuntime().availableProcessors()))
                .parallel()
                .forEach(worker -> {
                    try {
                        for (int i = next.getAndIncrement();
                                i < count && failure.get() == null;
                                i = next.getAndIncrement()) {
                            task.accept(i);
                        }
                    } catch (RuntimeException | Error e) {
                        failure.compareAndSet(null, e);
                    }
                });
        if (failure.get() instanceof RuntimeException e) throw e;
        if (failure.get() instanceof Error e) throw e;
    }
}
