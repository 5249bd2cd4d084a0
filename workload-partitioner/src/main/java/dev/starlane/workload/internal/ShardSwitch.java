package dev.starlane.workload.internal;

import dev.starlane.Progress;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Parallel;
import dev.starlane.shard.internal.ShardDirectory;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.store.internal.BuildLock;
import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Replaces the layout of a {@link ShardDirectory} in one step. One process at a time does so. */
public final class ShardSwitch implements AutoCloseable {
    private static final Pattern SHARD = Pattern.compile("shard-([0-9]{1,9})");

    private final ShardDirectory directory;
    private final BuildLock lock;
    private final boolean existed;
    private final Progress progress;

    /** Waits for the directory, which is missing, empty or a shard directory, and ends a switch that was cut short. */
    public ShardSwitch(Path path, Progress progress) {
        this.directory = new ShardDirectory(path);
        this.progress = progress;
        this.existed = Files.exists(path);
        requireUsable(path);
        try {
            BuildLock held = null;
            while (held == null) held = BuildLock.acquire(directory.work(), progress);
            this.lock = held;
        } catch (IOException e) {
            throw Failures.io("write " + path, e);
        }
        try {
            publishStaged();
        } catch (RuntimeException e) {
            release();
            throw e;
        }
    }

    private static void requireUsable(Path path) {
        Path work = new ShardDirectory(path).work();
        if (Files.exists(path)
                && !(Files.isDirectory(path)
                        && (ShardMap.isAt(path)
                                || AtomicFiles.list(path).stream()
                                        .allMatch(entry -> entry.equals(work) || AtomicFiles.isTemporary(entry))))) {
            throw Failures.badInput(path + " exists and is not a shard directory; choose a new or empty directory");
        }
    }

    public ShardDirectory directory() {
        return directory;
    }

    /** Writes the stores of some shards where no reader looks for them yet, and returns their versions by shard. */
    public Map<Integer, String> stage(Design design, List<Integer> shards) {
        Map<Integer, String> versions = new TreeMap<>();
        progress.update("Writing shards", 0, shards.size());
        Parallel.forEach(shards.size(), i -> {
            int shard = shards.get(i);
            design.contents().write(shard, directory.staged(shard));
            String version = Store.open(directory.staged(shard)).version();
            synchronized (versions) {
                versions.put(shard, version);
                progress.update("Writing shards", versions.size(), shards.size());
            }
        });
        return versions;
    }

    /** Writes all shards of a design, and switches to them. */
    public ShardMap write(Design design, List<String> locations) {
        List<Integer> all = IntStream.range(0, locations.size()).boxed().toList();
        var map = new ShardMap(locations, List.copyOf(stage(design, all).values()), design.layout());
        commit(map);
        return map;
    }

    /** Switches to a map whose stores are staged or published. */
    public void commit(ShardMap map) {
        AtomicFiles.writeDurably(directory.path().resolve(ShardMap.FILE_NAME), map.toBytes());
        publishStaged();
        for (Path entry : AtomicFiles.list(directory.path())) {
            Matcher name = SHARD.matcher(String.valueOf(entry.getFileName()));
            if (name.matches()
                    && Integer.parseInt(name.group(1)) >= map.versions().size()
                    && Store.isStore(entry)) {
                discard(entry);
            }
        }
    }

    /** Publishes the staged stores that the map names, and drops the others. */
    private void publishStaged() {
        if (!Files.exists(directory.staging())) return;
        List<String> versions = ShardMap.isAt(directory.path())
                ? ShardMap.read(directory.path()).versions()
                : List.of();
        for (int shard = 0; shard < versions.size(); shard++) {
            if (!Files.exists(directory.staged(shard))) continue;
            Store staged = Store.open(directory.staged(shard));
            if (staged.version().equals(versions.get(shard))) staged.publishAs(directory.published(shard));
        }
        discard(directory.staging());
    }

    /** Renames first, so that a reader finds a store whole or not at all. */
    private void discard(Path tree) {
        Path discarded = directory.work().resolve("discarded");
        AtomicFiles.deleteTree(discarded);
        try {
            Files.move(tree, discarded, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw Failures.io("remove " + tree, e);
        }
        AtomicFiles.deleteTree(discarded);
    }

    /** Drops what was staged and not committed. A directory that got no map is left as it was found. */
    @Override
    public void close() {
        try {
            publishStaged();
            if (!ShardMap.isAt(directory.path())) AtomicFiles.deleteTree(existed ? directory.work() : directory.path());
        } finally {
            release();
        }
    }

    private void release() {
        try {
            lock.close();
        } catch (IOException e) {
            throw Failures.io("unlock " + directory.path(), e);
        }
    }
}
