package dev.starlane.store.internal;

import com.github.luben.zstd.ZstdOutputStreamNoFinalizer;
import dev.starlane.StarlaneException;
import dev.starlane.StarlaneException.Kind;
import dev.starlane.family.internal.BucketStamps;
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
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.jspecify.annotations.Nullable;
import org.rdfhdt.hdt.hdt.HDT;
import org.slf4j.LoggerFactory;

/**
 * The partitions of a store as compressed files: cut when first asked for, once however many ask, on a bounded pool,
 * and kept within a disk budget, under names that outlast the version. Safe to share between threads.
 */
public final class PartitionFiles implements AutoCloseable {
    private static final int STORE_TO_HDT = 4;
    private static final long SMALLEST_DEFAULT_BUDGET = 8 << 20;
    private static final int QUEUED_CUTS = 256;
    private static final String HDT = ".hdt.zst";
    /** Under a very small budget, the next cut can evict a file before those who waited for it open it. */
    private static final int ATTEMPTS = 16;
    /** Making a file has a fixed cost, of about this many triples. Without it a tiny cut would make all seem slow. */
    private static final int FILE_TRIPLES = 20_000;

    /** The rest of the budget is left to the partitions that a workload did not foresee. */
    private static final double KEPT_SHARE = 0.8;

    /** A failed cut is tried again after this many times the time that it took. */
    private static final int RETRY_FACTOR = 20;

    private static final int QUICK_LEVEL = 1;

    /** Cuts take about this many times the size of what they write, and together at most half of the heap. */
    private static final int HEAP_TO_WEIGHT = 2;

    private static final int CUTS_MEGABYTES =
            (int) Math.min(1 << 20, Runtime.getRuntime().maxMemory() >> 21);

    private record Wanted(StoredGraph graph, PartitionKey key, double bytes, long queries) {}

    /** A file of the cache that is made from a partition. */
    private record Job(StoredGraph graph, PartitionKey key, String name, AtomicFiles.Content content) {}

    /** Why a file could not be kept, and when it is worth another try. */
    private record Failure(Job job, String message, long retryNanos) {}

    private final Store store;
    private final MappedFiles mapped;
    private final CompressedCache cache;
    private final ThreadPoolExecutor pool;
    private final Map<String, Future<Optional<byte[]>>> pending = new HashMap<>();
    private final Semaphore freeMegabytes = new Semaphore(CUTS_MEGABYTES, true);
    private final PartitionNames names;

    /** The digests of the labels that the cache had files for when this version was opened. */
    private final Set<String> inherited;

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
        this.names = new PartitionNames(store, cutThreads);
        this.inherited = cache.list(StoreFiles.SHARED).stream()
                .map(file -> file.split("-", 2)[0])
                .collect(Collectors.toSet());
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
        return open(new Job(graph, key, stem(graph, key) + HDT, out -> write(graph, key, out)));
    }

    /** The same for the list of a partition's {@link BucketStamps}. */
    public SeekableByteChannel openBuckets(StoredGraph graph, PartitionKey key) {
        int count = BucketStamps.countFor(graph.catalog().select(key).tripleCount());
        return open(new Job(
                graph,
                key,
                stem(graph, key) + ".buckets.zst",
                out -> out.write(cutter(graph).hash(key, count).toList())));
    }

    /** The same for the triples in some of a partition's buckets. */
    public SeekableByteChannel openPatch(StoredGraph graph, PartitionKey key, BucketStamps.Choice choice) {
        String name = stem(graph, key) + "-" + Digests.of(choice.toString()).substring(0, 32) + HDT;
        return open(new Job(graph, key, name, out -> cutter(graph).cut(key, choice, out)));
    }

    private SeekableByteChannel open(Job job) {
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            SeekableByteChannel channel = cache.open(job.name);
            if (channel != null) return channel;
            Optional<byte[]> unkept = await(start(job));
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
                cache.favour(stem(one.graph, one.key) + HDT);
            } catch (IOException e) {
                throw Failures.io("read the partition " + one.key, e);
            }
        }
    }

    /**
     * Whether a partition can be served without cutting it. This hashes nothing, so one that an earlier version left
     * counts as ready until its stamp is known.
     */
    public boolean isReady(StoredGraph graph, PartitionKey key) {
        if (graph.materialized(key).isPresent()) return true;
        Optional<ContentName> known = names.known(graph, key);
        if (known.isPresent()) return cache.contains(stem(known.get()) + HDT);
        return cache.contains(versionedStem(graph, key) + HDT)
                || (!inherited.isEmpty()
                        && names.labelOf(graph, key)
                                .map(ContentName::digestOf)
                                .filter(inherited::contains)
                                .isPresent());
    }

    public PartitionNames names() {
        return names;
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
            var unused = start(latest.job);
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

    /** A partition's name in the cache, without a suffix. */
    private String stem(StoredGraph graph, PartitionKey key) {
        requireCuttable(graph, key);
        return names.of(graph, key).map(PartitionFiles::stem).orElseGet(() -> versionedStem(graph, key));
    }

    private static String stem(ContentName name) {
        return StoreFiles.SHARED + '/' + name.fileName();
    }

    private String versionedStem(StoredGraph graph, PartitionKey key) {
        return store.version() + '/' + graph.index() + '/' + key.fileName().replace(".hdt", "");
    }

    /** Fails as {@link #openCompressed} does for a key that is not defined, or is too large. */
    public static void requireCuttable(StoredGraph graph, PartitionKey key) {
        cutter(graph).requireDefined(key);
        Slicing slicing = graph.catalog().slicing();
        boolean tooMany = graph.catalog().select(key).tripleCount() > 2.0 * Slicing.SLICE_TRIPLES;
        if ((tooMany || megabytes(graph, key) > 4L * CUTS_MEGABYTES)
                && slicing.slices(key.whole()).size() > key.slices()) {
            throw new StarlaneException(
                    Kind.LIMIT, "The partition " + key + " is too large to cut; ask for it in more slices");
        }
    }

    private static long megabytes(StoredGraph graph, PartitionKey key) {
        // A weight counts a long term again for each of its triples.
        return (long) (HEAP_TO_WEIGHT * Math.min(graph.catalog().slicing().weight(key), 2.0 * graph.dataBytes())) >> 20;
    }

    private static PartitionCutter cutter(StoredGraph graph) {
        return new PartitionCutter(graph.triples(), graph.catalog());
    }

    private Future<Optional<byte[]>> start(Job job) {
        long triples = Math.round(job.graph.catalog().select(job.key).tripleCount());
        int megabytes = (int) Math.min(CUTS_MEGABYTES, megabytes(job.graph, job.key));
        synchronized (pending) {
            Future<Optional<byte[]>> result = pending.get(job.name);
            if (result != null) return result;
            try {
                result = pool.submit(() -> {
                    freeMegabytes.acquireUninterruptibly(megabytes);
                    try {
                        return make(job);
                    } finally {
                        freeMegabytes.release(megabytes);
                        synchronized (pending) {
                            pending.remove(job.name);
                            pendingTriples -= triples;
                        }
                    }
                });
            } catch (RejectedExecutionException e) {
                throw pool.isShutdown()
                        ? closed()
                        : new StarlaneException(
                                Kind.UNAVAILABLE, "Too many partitions are waiting to be cut; try again");
            }
            pending.put(job.name, result);
            pendingTriples += triples;
            return result;
        }
    }

    /** Puts a file into the cache, or returns it if that is not possible. */
    private Optional<byte[]> make(Job job) {
        long started = System.nanoTime();
        AtomicFiles.Content content = out -> {
            job.content.writeTo(out);
            // A file made from changed bytes would have sound checksums, and outlive the repair.
            if (mapped.look().state() == MappedFiles.State.OVERWRITTEN) {
                throw Failures.damaged(store.directory(), "it was overwritten while in use");
            }
        };
        try {
            // It may have been finished between the caller's look and this job's start.
            if (!cache.contains(job.name)) {
                // Writing would bring a deleted store's directory back, in the way of the next build.
                if (!Files.exists(store.directory().resolve(Manifest.FILE_NAME))) {
                    return Optional.of(compressed(content));
                }
                cache.put(job.name, content);
            }
            Failure earlier = failure;
            if (earlier != null && earlier.job.name.equals(job.name)) failure = null;
            return Optional.empty();
        } catch (StarlaneException e) {
            if (e.kind() != Kind.IO && e.kind() != Kind.NOT_FOUND) throw e;
            long ended = System.nanoTime();
            failure = new Failure(job, e.getMessage(), ended + RETRY_FACTOR * (ended - started));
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

    private void write(StoredGraph graph, PartitionKey key, OutputStream out) throws IOException {
        byte[] hdt = graph.materialized(key).map(PartitionFiles::readSound).orElse(null);
        if (hdt != null) {
            out.write(hdt);
            return;
        }
        long start = processorNanos();
        cutter(graph).cut(key, out);
        record((processorNanos() - start) / 1e9, graph.catalog().select(key).tripleCount());
    }

    private static byte @Nullable [] readSound(Path file) {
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
