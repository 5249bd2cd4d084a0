package dev.starlane.workload.internal;

import dev.starlane.Progress;
import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.files.internal.Mappings;
import dev.starlane.files.internal.TemporaryDirectory;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Parallel;
import dev.starlane.rdf.internal.ReadOptions;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.sort.internal.Scratch;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoreWriter;
import dev.starlane.workload.internal.method.SourceData;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The memory and the temporary directory in which shards are routed and built. For one thread. */
public final class ShardWorkspace implements AutoCloseable {
    /** Shards are built side by side only as far as each gets this much memory. */
    private static final long BYTES_FOR_A_BUILD = 128 << 20;

    private final TemporaryDirectory directory;
    private final long memoryBytes = Scratch.defaultMemoryBytes();
    private final Scratch spooled;
    private final Progress progress;

    /** Works with one shard's statements. */
    interface Build {
        void run(int shard, DatasetBuffer statements, Progress progress);
    }

    /** Works under a directory, or under the system's for temporary files if that is null. */
    public ShardWorkspace(@Nullable Path parent, Progress progress) {
        try {
            this.directory =
                    (parent == null ? TemporaryDirectory.create() : TemporaryDirectory.in(parent)).closedOnExit();
        } catch (IOException e) {
            throw Failures.io("write temporary data in " + parent, e);
        }
        this.spooled = scratch(memoryBytes / 2);
        this.progress = progress;
    }

    Progress progress() {
        return progress;
    }

    /** A name for a temporary file or store. */
    Path newName() {
        return directory.newName();
    }

    /** Opens a store that has yet to be moved. Windows does not move a mapped file, so there it opens a temporary copy. */
    Store openUnpinned(Path store) {
        Path copy = newName();
        if (Mappings.areAllowedFor(copy)) return Store.open(store);
        Store.copy(store, copy);
        return Store.open(copy);
    }

    /** Room for a build that runs alone. */
    Scratch scratch() {
        return scratch(memoryBytes);
    }

    private Scratch scratch(long bytes) {
        return new Scratch(directory.path(), bytes);
    }

    ShardSpools spools(int shards, boolean unionDefault) {
        return new ShardSpools(shards, unionDefault, spooled);
    }

    /** Runs a build for each of some shards, as many at once as the cores and the memory allow. */
    void forEach(ShardSpools spools, List<Integer> shards, String verb, Build build) {
        int width = (int)
                Math.max(1, Math.min(Runtime.getRuntime().availableProcessors(), memoryBytes / BYTES_FOR_A_BUILD));
        for (int first = 0; first < shards.size(); first += width) {
            List<Integer> some = shards.subList(first, Math.min(shards.size(), first + width));
            String numbers = (first + 1) + (some.size() == 1 ? "" : " to " + (first + some.size()));
            Progress named = prefixed(verb + " " + numbers + " of " + shards.size() + ": ");
            Parallel.forEach(some.size(), i -> {
                // Builds that start together take about as long, so the first speaks for all.
                Progress own = i == 0 ? named : Progress.NONE;
                try (Scratch scratch = scratch(memoryBytes / some.size())) {
                    build.run(some.get(i), spools.drain(some.get(i), scratch, own), own);
                }
            });
        }
    }

    private Progress prefixed(String prefix) {
        return new Progress() {
            @Override
            public void update(String phase, long done, long total) {
                progress.update(prefix + phase, done, total);
            }
        };
    }

    /** Builds the stores of some shards. */
    void write(ShardSpools spools, List<Integer> shards, IntFunction<Path> places) {
        forEach(
                spools,
                shards,
                "Writing shard",
                (shard, statements, own) -> StoreWriter.plain(ReadOptions.DEFAULTS, own)
                        .withUnionDefault(spools.unionDefault())
                        .write(statements, places.apply(shard)));
    }

    /** Builds a store for each spool, which lasts as long as this workspace. */
    SourceData store(ShardSpools spools) {
        List<Path> places = Stream.generate(this::newName).limit(spools.count()).toList();
        forEach(
                spools,
                ShardMap.numbers(places.size()),
                "Writing temporary store",
                (piece, statements, own) ->
                        StoreWriter.plain(ReadOptions.DEFAULTS, own).write(statements, places.get(piece)));
        return new SourceData(places.stream().map(Store::open).toList(), spools.unionDefault());
    }

    @Override
    public void close() {
        try (directory) {
            spooled.close();
        }
    }
}
