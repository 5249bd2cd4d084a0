package dev.starlane.store.internal;

import dev.starlane.StarlaneException;
import dev.starlane.StarlaneException.Kind;
import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.FileCache;
import dev.starlane.family.internal.PartitionCutter;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.family.internal.RunningRatio;
import dev.starlane.family.internal.Workload;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.HdtFile;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/**
 * The partitions of a store as compressed files: cut when first asked for, once however many ask, on a bounded pool,
 * and kept within a disk budget. Safe to share between threads.
 */
public final class PartitionFiles implements AutoCloseable {
    private static final int STORE_TO_HDT = 4;
    private static final long SMALLEST_DEFAULT_BUDGET = 8 << 20;
    private static final int QUEUED_CUTS = 256;
    /** Under a very small budget, the next cut can evict a file before those who waited for it open it. */
    private static final int ATTEMPTS = 16;
    /** Making a file has a fixed cost, of about this many triples. Without it a tiny cut would make all seem slow. */
    private static final int FILE_TRIPLES = 20_000;

    /** The rest of the budget is left to the partitions that a workload did not foresee. */
    private static final double KEPT_SHARE = 0.8;

    private record Wanted(StoredGraph graph, PartitionKey key, double bytes, long queries) {}

    private final Store store;
    private final CompressedCache cache;
    private final ThreadPoolExecutor pool;
    private final Map<String, Future<?>> pending = new HashMap<>();
    private final Map<StoredGraph, PartitionCutter> cutters = new ConcurrentHashMap<>();
    private long cuts;
    private final RunningRatio secondsPerTriple = new RunningRatio(0, 1e6);

    /**
     * Starts with the files that earlier processes left.
     *
     * @param budgetBytes if empty, what keeps the store and its cache within four times the size of its HDT files
     */
    public PartitionFiles(Store store, OptionalLong budgetBytes, int cutThreads) {
        if (budgetBytes.orElse(0) < 0 || cutThreads < 1) {
            throw Failures.badInput("Cutting partitions needs a thread, and a disk budget that is not negative");
        }
        this.store = store;
        this.cache = new CompressedCache(cacheDirectory(store), budgetBytes.orElseGet(() -> defaultBudget(store)));
        this.pool = new ThreadPoolExecutor(
                cutThreads, cutThreads, 1, TimeUnit.MINUTES, new ArrayBlockingQueue<>(QUEUED_CUTS), work -> {
                    var thread = new Thread(work, "starlane-cutter");
                    thread.setDaemon(true);
                    return thread;
                });
        pool.allowCoreThreadTimeOut(true);
    }

    private static Path cacheDirectory(Store store) {
        Path inside = store.directory().resolve(StorePublisher.CACHE);
        if (Files.isWritable(Files.exists(inside) ? inside : store.directory())) return inside;
        String place = store.directory().toAbsolutePath().normalize().toString();
        return FileCache.userDirectory()
                .resolve("cuts")
                .resolve(Digests.of(place).substring(0, 16));
    }

    private static long defaultBudget(Store store) {
        long room = store.graphs().stream()
                .mapToLong(graph -> (STORE_TO_HDT - 1) * graph.hdtBytes() - graph.derivedBytes())
                .sum();
        // Some is left for the manifest, the directories and the file that is being written.
        return Math.max(SMALLEST_DEFAULT_BUDGET, room - room / 10);
    }

    /**
     * Opens a partition as a zstd-compressed standard HDT file, waiting for it to be cut if need be. The caller closes
     * the channel, which stays readable if the file is evicted.
     *
     * @throws StarlaneException {@code NOT_FOUND} for a key that the catalog does not define, {@code LIMIT} for one
     *     that should be asked for in slices, {@code UNAVAILABLE} if too many cuts are waiting
     */
    public FileChannel openCompressed(StoredGraph graph, PartitionKey key) {
        String name = name(graph, key);
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            FileChannel channel = cache.open(name);
            if (channel != null) return channel;
            await(start(graph, key, name));
        }
        throw new StarlaneException(Kind.UNAVAILABLE, "The partition cache is too small for this load; try again");
    }

    /** Cuts the partitions that serve most of a workload's queries for their size, and evicts them last. */
    public void keepFor(Workload workload) {
        List<Wanted> wanted = new ArrayList<>();
        for (StoredGraph graph : store.graphs()) {
            Catalog catalog = graph.catalog();
            workload.partitions(catalog)
                    .forEach((key, queries) -> Catalog.inSlices(key, catalog.select(key))
                            .forEach(slice ->
                                    wanted.add(new Wanted(graph, slice, catalog.compressedBytes(slice), queries))));
        }
        wanted.sort(Comparator.comparingDouble(one -> one.bytes / one.queries));
        double room = KEPT_SHARE * cache.budgetBytes();
        for (Wanted one : wanted) {
            if (one.bytes > room) continue;
            try (FileChannel file = openCompressed(one.graph, one.key)) {
                if (file.size() > room) continue;
                room -= file.size();
                cache.favour(name(one.graph, one.key));
            } catch (IOException e) {
                throw Failures.io("read the partition " + one.key, e);
            }
        }
    }

    /** Whether a partition can be served without cutting it. */
    public boolean isReady(StoredGraph graph, PartitionKey key) {
        return cache.contains(name(graph, key))
                || graph.files().partition(key).toFile().isFile();
    }

    /** The partitions that this object has cut. */
    public synchronized long cuts() {
        return cuts;
    }

    /** The processor time that recent cuts took to cut and compress a triple; NaN before the first. */
    public synchronized double secondsPerTriple() {
        return cuts == 0 ? Double.NaN : secondsPerTriple.value();
    }

    private String name(StoredGraph graph, PartitionKey key) {
        if (!store.graphs().get(graph.index()).equals(graph)) {
            throw new IllegalArgumentException("another store's graph");
        }
        return store.version() + '/' + graph.index() + '/' + key.fileName() + ".zst";
    }

    private Future<?> start(StoredGraph graph, PartitionKey key, String name) {
        PartitionCutter cutter = cutters.computeIfAbsent(graph, g -> new PartitionCutter(g.triples(), g.catalog()));
        cutter.requireDefined(key);
        double triples = graph.catalog().select(key).tripleCount();
        if (triples > 2.0 * Catalog.SLICE_TRIPLES) {
            throw new StarlaneException(
                    Kind.LIMIT,
                    "The partition " + key + " has more than " + 2 * Catalog.SLICE_TRIPLES
                            + " triples; ask for it in slices");
        }
        synchronized (pending) {
            Future<?> job = pending.get(name);
            if (job != null) return job;
            try {
                job = pool.submit(() -> {
                    try {
                        // It may have been finished between the caller's look and this job's start.
                        if (!cache.contains(name) && !compressMaterialized(graph, key, name)) {
                            cut(cutter, key, name, triples);
                        }
                    } finally {
                        synchronized (pending) {
                            pending.remove(name);
                        }
                    }
                });
            } catch (RejectedExecutionException e) {
                throw pool.isShutdown()
                        ? closed()
                        : new StarlaneException(
                                Kind.UNAVAILABLE, "Too many partitions are waiting to be cut; try again");
            }
            pending.put(name, job);
            return job;
        }
    }

    private boolean compressMaterialized(StoredGraph graph, PartitionKey key, String name) {
        Path file = graph.files().partition(key);
        if (!Files.isRegularFile(file)) return false;
        byte[] hdt;
        try {
            hdt = Files.readAllBytes(file);
            HdtFile.open(file.toString(), hdt);
        } catch (IOException | StarlaneException e) {
            LoggerFactory.getLogger(PartitionFiles.class).warn("Cutting {} again: {}", file, Failures.reason(e));
            return false;
        }
        cache.put(name, out -> out.write(hdt));
        return true;
    }

    private void cut(PartitionCutter cutter, PartitionKey key, String name, double triples) {
        cutter.prepare();
        long start = processorNanos();
        cache.put(name, out -> cutter.cut(key, out));
        record((processorNanos() - start) / 1e9, triples);
    }

    private synchronized void record(double seconds, double triples) {
        cuts++;
        secondsPerTriple.add(seconds, triples + FILE_TRIPLES);
    }

    private static long processorNanos() {
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        return threads.isCurrentThreadCpuTimeSupported() ? threads.getCurrentThreadCpuTime() : System.nanoTime();
    }

    private static void await(Future<?> job) {
        try {
            job.get();
        } catch (ExecutionException e) {
            if (e.getCause() instanceof StarlaneException failure) throw failure;
            if (e.getCause() instanceof OutOfMemoryError) {
                throw new StarlaneException(Kind.UNAVAILABLE, "There is not enough memory to cut the partition now", e);
            }
            throw new IllegalStateException("cutting a partition failed", e);
        } catch (CancellationException e) {
            throw closed();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StarlaneException(Kind.CANCELLED, "Interrupted while waiting for a partition", e);
        }
    }

    private static StarlaneException closed() {
        return new StarlaneException(Kind.UNAVAILABLE, "The dataset is being closed; try again");
    }

    /** Fails the cuts that are waiting, and gives those under way a moment to end. Open channels stay readable. */
    @Override
    public void close() {
        synchronized (pending) {
            pool.shutdownNow();
            pending.values().forEach(job -> job.cancel(true));
        }
        try {
            pool.awaitTermination(10, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
