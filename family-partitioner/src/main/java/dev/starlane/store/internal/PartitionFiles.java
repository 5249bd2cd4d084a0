package dev.starlane.store.internal;

import com.github.luben.zstd.ZstdOutputStreamNoFinalizer;
import dev.starlane.StarlaneException;
import dev.starlane.StarlaneException.Kind;
import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.FileCache;
import dev.starlane.family.internal.PartitionCutter;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.family.internal.RunningRatio;
import dev.starlane.family.internal.Slicing;
import dev.starlane.family.internal.Workload;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.HdtFile;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.jspecify.annotations.Nullable;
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

    /** A failed cut is tried again after this many times the time that it took. */
    private static final int RETRY_FACTOR = 20;

    private static final int QUICK_LEVEL = 1;

    private record Wanted(StoredGraph graph, PartitionKey key, double bytes, long queries) {}

    /** Why a partition could not be kept, and when it is worth another try. */
    private record Failure(StoredGraph graph, PartitionKey key, String message, long retryNanos) {}

    private final Store store;
    private final MappedFiles mapped;
    private final CompressedCache cache;
    private final ThreadPoolExecutor pool;
    private final Map<String, Future<Optional<byte[]>>> pending = new HashMap<>();
    private final Map<StoredGraph, PartitionCutter> cutters = new ConcurrentHashMap<>();
    private volatile @Nullable Failure failure;
    private long pendingTriples;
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
        this.mapped = new MappedFiles(store);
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
        long room = store.tables().stream()
                .mapToLong(graph -> (STORE_TO_HDT - 1) * graph.hdtBytes() - graph.derivedBytes())
                .sum();
        // Some is left for the manifest, the directories and the file that is being written.
        return Math.max(SMALLEST_DEFAULT_BUDGET, room - room / 10);
    }

    /**
     * Opens a partition as a zstd-compressed standard HDT file, waiting for it to be cut if need be. The caller closes
     * the channel, which stays readable if the file is evicted. A partition that cannot be kept comes from memory.
     *
     * @throws StarlaneException {@code NOT_FOUND} for a key that the catalog does not define, {@code LIMIT} for one
     *     that should be asked for in slices, {@code UNAVAILABLE} if too many cuts are waiting
     */
    public SeekableByteChannel openCompressed(StoredGraph graph, PartitionKey key) {
        String name = name(graph, key);
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            SeekableByteChannel channel = cache.open(name);
            if (channel != null) return channel;
            Optional<byte[]> unkept = await(start(graph, key, name));
            if (unkept.isPresent()) return new SeekableInMemoryByteChannel(unkept.get());
        }
        throw new StarlaneException(Kind.UNAVAILABLE, "The partition cache is too small for this load; try again");
    }

    /** Cuts the partitions that serve most of a workload's queries for their size, and evicts them last. */
    public void keepFor(Workload workload) {
        List<Wanted> wanted = new ArrayList<>();
        for (StoredGraph graph : store.tables()) {
            Catalog catalog = graph.catalog();
            workload.partitions(catalog)
                    .forEach((key, queries) -> catalog.slicing()
                            .slices(key)
                            .forEach(slice ->
                                    wanted.add(new Wanted(graph, slice, catalog.compressedBytes(slice), queries))));
        }
        wanted.sort(Comparator.comparingDouble(one -> one.bytes / one.queries));
        double room = KEPT_SHARE * cache.budgetBytes();
        for (Wanted one : wanted) {
            if (failure != null) return;
            if (one.bytes > room) continue;
            try (SeekableByteChannel file = openCompressed(one.graph, one.key)) {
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

    /** Why a partition could not be written to the disk; null if none has failed, or once that one has been written. */
    public @Nullable String failure() {
        Failure latest = failure;
        return latest == null ? null : latest.message;
    }

    /** Starts the failed cut again if it is time to. Plans avoid cuts while they fail, so nobody else may ask for one. */
    public void retryFailedCut() {
        Failure latest = failure;
        if (latest != null && System.nanoTime() - latest.retryNanos >= 0 && pool.getActiveCount() == 0) {
            var unused = start(latest.graph, latest.key, name(latest.graph, latest.key));
        }
    }

    /** What has become of the store's own files. */
    public MappedFiles mapped() {
        return mapped;
    }

    /** The partitions that this object has cut. */
    public synchronized long cuts() {
        return cuts;
    }

    /** The processor time that recent cuts took to cut and compress a triple; NaN before the first. */
    public synchronized double secondsPerTriple() {
        return cuts == 0 ? Double.NaN : secondsPerTriple.value();
    }

    /** The triples that each thread must cut before a new cut's turn comes. */
    public double triplesAhead() {
        synchronized (pending) {
            int threads = pool.getMaximumPoolSize();
            return pending.size() < threads ? 0 : (double) pendingTriples / threads;
        }
    }

    private String name(StoredGraph graph, PartitionKey key) {
        if (!graph.files().directory().startsWith(store.directory().resolve(store.storedVersion()))) {
            throw new IllegalArgumentException("another store's graph");
        }
        return store.version() + '/' + graph.index() + '/' + key.fileName() + ".zst";
    }

    private Future<Optional<byte[]>> start(StoredGraph graph, PartitionKey key, String name) {
        PartitionCutter cutter = cutters.computeIfAbsent(graph, g -> new PartitionCutter(g.triples(), g.catalog()));
        cutter.requireDefined(key);
        double triples = graph.catalog().select(key).tripleCount();
        if (triples > 2.0 * Slicing.SLICE_TRIPLES) {
            throw new StarlaneException(
                    Kind.LIMIT,
                    "The partition " + key + " has more than " + 2 * Slicing.SLICE_TRIPLES
                            + " triples; ask for it in slices");
        }
        synchronized (pending) {
            Future<Optional<byte[]>> job = pending.get(name);
            if (job != null) return job;
            try {
                job = pool.submit(() -> {
                    try {
                        return make(graph, key, name, out -> write(cutter, graph, key, triples, out));
                    } finally {
                        synchronized (pending) {
                            pending.remove(name);
                            pendingTriples -= Math.round(triples);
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
            pendingTriples += Math.round(triples);
            return job;
        }
    }

    /** Puts a partition into the cache, or returns it if that is not possible. */
    private Optional<byte[]> make(StoredGraph graph, PartitionKey key, String name, AtomicFiles.Content content) {
        long started = System.nanoTime();
        try {
            // It may have been finished between the caller's look and this job's start.
            if (!cache.contains(name)) {
                // Writing would bring a deleted store's directory back, in the way of the next build.
                if (!Files.exists(store.directory().resolve(Manifest.FILE_NAME))) {
                    return Optional.of(compressed(content));
                }
                cache.put(name, content);
            }
            Failure earlier = failure;
            if (earlier != null && name(earlier.graph, earlier.key).equals(name)) failure = null;
            return Optional.empty();
        } catch (StarlaneException e) {
            if (e.kind() != Kind.IO && e.kind() != Kind.NOT_FOUND) throw e;
            long ended = System.nanoTime();
            failure = new Failure(graph, key, e.getMessage(), ended + RETRY_FACTOR * (ended - started));
            return Optional.of(compressed(content));
        }
    }

    private static byte[] compressed(AtomicFiles.Content content) {
        var bytes = new ByteArrayOutputStream();
        try (var zstd = new ZstdOutputStreamNoFinalizer(bytes, QUICK_LEVEL);
                var out = new BufferedOutputStream(zstd.setChecksum(true))) {
            content.writeTo(out);
        } catch (IOException e) {
            throw Failures.io("compress a partition", e);
        }
        return bytes.toByteArray();
    }

    private void write(PartitionCutter cutter, StoredGraph graph, PartitionKey key, double triples, OutputStream out)
            throws IOException {
        byte[] hdt = materialized(graph.files().partition(key));
        if (hdt != null) {
            out.write(hdt);
            return;
        }

        long start = processorNanos();
        cutter.cut(key, out);
        // A partition cut from changed bytes would have sound checksums, and outlive the repair.
        if (mapped.look().state() == MappedFiles.State.OVERWRITTEN) {
            throw Failures.damaged(store.directory(), "it was overwritten while in use");
        }
        record((processorNanos() - start) / 1e9, triples);
    }

    private static byte @Nullable [] materialized(Path file) {
        if (!Files.isRegularFile(file)) return null;
        try {
            byte[] hdt = Files.readAllBytes(file);
            HdtFile.open(file.toString(), hdt);
            return hdt;
        } catch (IOException | StarlaneException e) {
            LoggerFactory.getLogger(PartitionFiles.class).warn("Cutting {} again: {}", file, Failures.reason(e));
            return null;
        }
    }

    private synchronized void record(double seconds, double triples) {
        cuts++;
        secondsPerTriple.add(seconds, triples + FILE_TRIPLES);
    }

    private static long processorNanos() {
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        return threads.isCurrentThreadCpuTimeSupported() ? threads.getCurrentThreadCpuTime() : System.nanoTime();
    }

    private static <T> T await(Future<T> job) {
        try {
            return job.get();
        } catch (ExecutionException e) {
            if (e.getCause() instanceof StarlaneException failure) throw failure;
            if (e.getCause() instanceof OutOfMemoryError) {
                throw new StarlaneException(Kind.IO, "There is not enough memory to cut a partition", e);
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
