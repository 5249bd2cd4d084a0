package dev.starlane.server.internal.search;

import dev.starlane.server.internal.Dataset;
import dev.starlane.server.internal.Refusal;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * The search indexes of a server's datasets. Each is built when its version is first searched, so a server that nobody
 * searches spends nothing on them. One is built at a time, which bounds the heap and the processors that they take.
 */
final class Indexes implements AutoCloseable {
    private final Path parent;
    private final Map<Dataset, Indexing> newest = new HashMap<>();
    private final ExecutorService builder =
            new ThreadPoolExecutor(0, 1, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>(), work -> {
                var thread = new Thread(work, "starlane-indexer");
                thread.setDaemon(true);
                return thread;
            });

    /** A version with its index, which may still be in the making. */
    record Current(Dataset.Version version, Indexing indexing) {}

    Indexes(Path parent) {
        this.parent = parent;
    }

    synchronized Current of(Dataset dataset) {
        if (builder.isShutdown()) throw new Refusal(503, "The server is shutting down");
        // Read under the lock, so that a slow request cannot put an older version in a newer one's place.
        Dataset.Version version = dataset.current();
        Indexing indexing = newest.get(dataset);
        if (indexing == null || !indexing.standsFor(version)) {
            if (indexing != null) indexing.discard();
            indexing = new Indexing(dataset, version.store().version(), parent);
            newest.put(dataset, indexing);
            builder.execute(indexing);
        }
        return new Current(version, indexing);
    }

    /** Deletes the indexes, and gives a build under way a moment to remove its files. */
    @Override
    public void close() {
        synchronized (this) {
            newest.values().forEach(Indexing::discard);
            builder.shutdownNow();
        }
        try {
            builder.awaitTermination(10, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
