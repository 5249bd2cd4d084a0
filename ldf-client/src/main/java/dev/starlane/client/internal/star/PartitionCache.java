package dev.starlane.client.internal.star;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.starlane.StarlaneException;
import dev.starlane.client.internal.ClientSettings;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.family.internal.FileCache;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.family.internal.RunningRatio;
import dev.starlane.files.internal.OwnFiles;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.HdtFile;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.protocol.internal.Compression;
import dev.starlane.protocol.internal.StaticLayout;
import dev.starlane.store.internal.ContentName;
import dev.starlane.store.internal.StoreFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The partitions and catalogs that a client has fetched: compressed on disk, and opened in memory, each within its
 * budget. An opened partition is on the heap, so evicting it takes nothing from a query that still reads it.
 */
public final class PartitionCache {
    private static final String SUFFIX = ".zst";
    private static final OwnFiles OWN_FILES = OwnFiles.named(
                    "(" + StoreFiles.PARTITION + "|(catalog|layout)\\.json)\\.zst", StoreFiles.UNFINISHED)
            .under("[0-9a-f]{8}-[0-9a-f]{16,64}/[0-9]+")
            .and(OwnFiles.named(
                            "(" + ContentName.FILE_NAME + "|" + StaticLayout.DIGEST + ")\\.(hdt|json)\\.zst",
                            PartitionNotes.FILE_NAME)
                    .under("shared-[0-9a-f]{16}"));
    /** An index in memory takes about this much for each triple once all of it has been built. */
    private static final int INDEX_BYTES_PER_TRIPLE = 12;

    /** A partition in memory: still compressed after a prefetch, or open. */
    private record Held(
            byte @Nullable [] compressed, @Nullable IndexedGraph graph, long bytes) {}

    private final int maxFileBytes;
    private final @Nullable FileCache disk;
    private final PartitionNotes notes;
    private final Downloads downloads = new Downloads();
    private final RunningRatio secondsPerStep = new RunningRatio(0, 2e7);
    private final long memoryBytes;
    private @Nullable Cache<String, Held> memory;

    public PartitionCache(ClientSettings settings) {
        this.maxFileBytes = settings.maxResponseBytes;
        this.memoryBytes = settings.memoryCacheBytes;
        this.disk = settings.cacheDirectory == null
                ? null
                : new FileCache(settings.cacheDirectory, settings.diskCacheBytes, OWN_FILES);
        this.notes = new PartitionNotes(disk);
    }

    PartitionNotes notes() {
        return notes;
    }

    /** The measured time of this client's work on partitions. */
    RunningRatio secondsPerStep() {
        return secondsPerStep;
    }

    /** The partitions that earlier clients left in one of the cache's directories. */
    List<PartitionKey> partitionsIn(String directory) {
        if (disk == null) return List.of();
        return disk.list(directory).stream()
                .filter(name -> name.endsWith(".hdt" + SUFFIX))
                .<PartitionKey>mapMulti((name, keys) -> {
                    try {
                        keys.accept(PartitionKey.parse(name.substring(0, name.length() - (".hdt" + SUFFIX).length())));
                    } catch (StarlaneException namedByDigest) {
                        // It is still found when a plan asks for it.
                    }
                })
                .toList();
    }

    /** Whether a file is here, or on its way. */
    boolean contains(RemoteFile file) {
        return downloads.isRunning(file.id()) || contains(file.name());
    }

    boolean contains(String name) {
        return memory().asMap().containsKey(name) || (disk != null && disk.contains(name + SUFFIX));
    }

    void remove(String name) {
        memory().invalidate(name);
        if (disk != null) disk.remove(name + SUFFIX);
    }

    void prefetch(RemoteFile file, Requests requests) {
        if (!contains(file)) {
            var unused = download(file, requests);
        }
    }

    IndexedGraph open(RemoteFile file, Requests requests) {
        Held held = memory().getIfPresent(file.name());
        if (held != null && held.graph != null) {
            if (disk != null) disk.find(file.name() + SUFFIX);
            return held.graph;
        }
        return read(file, requests, (name, bytes) -> {
            long started = System.nanoTime();
            IndexedGraph graph = IndexedGraph.of(HdtFile.open(name, bytes));
            secondsPerStep.add((System.nanoTime() - started) / 1e9, graph.tripleCount());
            memory().put(
                            file.name(),
                            new Held(null, graph, bytes.length + (long) INDEX_BYTES_PER_TRIPLE * graph.tripleCount()));
            return graph;
        });
    }

    /** Opens a partition that is here, and does not keep it open. */
    Optional<IndexedGraph> openIfSound(String name) {
        Held held = memory().getIfPresent(name);
        return held != null && held.graph != null
                ? Optional.of(held.graph)
                : readCached(name, (file, bytes) -> IndexedGraph.of(HdtFile.open(file, bytes)));
    }

    /** Reads a file from wherever it is nearest. A damaged copy is dropped, and the file is fetched again. */
    <T> T read(RemoteFile file, Requests requests, BiFunction<String, byte[], T> reader) {
        // A file is on disk before room is made for it, and a process that ended in between would stay over its budget.
        Optional<T> cached = downloads.isRunning(file.id()) ? Optional.empty() : readCached(file.name(), reader);
        if (cached.isPresent()) return cached.get();
        String url = file.url();
        return reader.apply(
                url, Compression.decompress(url, requests.deadline().await(download(file, requests)), maxFileBytes));
    }

    private <T> Optional<T> readCached(String name, BiFunction<String, byte[], T> reader) {
        try {
            return Optional.ofNullable(compressed(name))
                    .map(frame -> reader.apply(name, Compression.decompress(name, frame, maxFileBytes)));
        } catch (StarlaneException e) {
            if (e.kind() != StarlaneException.Kind.DAMAGED && e.kind() != StarlaneException.Kind.LIMIT) throw e;
            LoggerFactory.getLogger(PartitionCache.class).warn("Fetching a cached file again: {}", e.getMessage());
            remove(name);
            return Optional.empty();
        }
    }

    private byte @Nullable [] compressed(String name) {
        Held held = memory().getIfPresent(name);
        if (held != null && held.compressed != null) return held.compressed;
        Path path = disk == null ? null : disk.find(name + SUFFIX).orElse(null);
        if (path == null) return null;
        try {
            return Files.readAllBytes(path);
        } catch (IOException e) {
            if (FileCache.wasEvicted(path, e)) return null;
            throw Failures.io("read " + path, e);
        }
    }

    private CompletableFuture<byte[]> download(RemoteFile file, Requests asking) {
        return downloads.join(file.id(), asking, requests -> {
            // A download that ended just before this one began has left the file.
            byte[] arrived = compressed(file.name());
            if (arrived != null) return arrived;
            byte[] compressed = file.fetch(requests);
            if (file.isPartition()) {
                requests.traffic().partitions().incrementAndGet();
            }
            if (disk != null && compressed.length <= disk.budgetBytes()) {
                disk.put(file.name() + SUFFIX, out -> out.write(compressed));
            } else {
                memory().asMap().putIfAbsent(file.name(), new Held(compressed, null, compressed.length));
            }
            return compressed;
        });
    }

    /** Made on first use, because most short-lived clients never ship a star. */
    private synchronized Cache<String, Held> memory() {
        if (memory == null) {
            memory = Caffeine.newBuilder()
                    .executor(Runnable::run)
                    .maximumWeight(memoryBytes)
                    .<String, Held>weigher((name, held) -> (int) Math.min(Integer.MAX_VALUE, held.bytes))
                    .build();
        }
        return memory;
    }
}
