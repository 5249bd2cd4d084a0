package dev.starlane.workload.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.files.internal.OwnFiles;
import dev.starlane.files.internal.TemporaryDirectory;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.shard.internal.Layout;
import dev.starlane.shard.internal.ShardDirectory;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.store.internal.BuildLock;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoreFiles;
import dev.starlane.workload.internal.method.HashMethod;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Replaces the layout of a {@link ShardDirectory} in one step. One process at a time does so. */
public final class ShardSwitch implements AutoCloseable {
    private static final OwnFiles STAGED = StoreFiles.ALL.under(ShardDirectory.SHARD);
    private static final OwnFiles RETIRED = OwnFiles.named(ShardDirectory.SHARD);
    private static final OwnFiles LOCK = OwnFiles.named(Pattern.quote(BuildLock.FILE_NAME));

    private final ShardDirectory directory;
    private final BuildLock lock;
    private final boolean existed;

    /** A new map, and its stores as they were opened before the switch. */
    public record Staged(ShardMap map, List<Store> stores) {}

    /** Waits for the directory, which is missing, empty or a shard directory, and ends a switch that was cut short. */
    public ShardSwitch(Path path, Progress progress) {
        this.directory = new ShardDirectory(path);

        this.existed = Files.exists(path);
        requireUsable(path);
        try {
            this.lock = BuildLock.acquire(directory.work(), progress);
        } catch (IOException e) {
            throw Failures.io("write " + path, e);
        }
        try {
            finish();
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
                                        .allMatch(entry -> entry.equals(work) || isLeftover(entry))))) {
            throw Failures.badInput(path + " exists and is not a shard directory; choose a new or empty directory");
        }
    }

    /** A server that outlives its shard may have left a cache behind, and Windows the files that were in use. */
    private static boolean isLeftover(Path entry) {
        return TemporaryDirectory.isTemporary(entry)
                || (String.valueOf(entry.getFileName()).matches(ShardDirectory.SHARD)
                        && !Store.isStore(entry)
                        && StoreFiles.ALL.areAllThatIsIn(entry));
    }

    public ShardDirectory directory() {
        return directory;
    }

    /**
     * Writes the stores of some shards where no reader looks for them yet, and returns the map that would switch to them.
     *
     * @param next that map, but for the versions of those shards and for the counts
     * @param compact whether the map is to leave out the named graphs even if it has room for them
     */
    Staged stage(ShardMap next, ShardSpools spools, List<Integer> shards, boolean compact, ShardWorkspace workspace) {
        return stage(next, () -> workspace.write(spools, shards, directory::staged), shards, compact, workspace);
    }

    /** The same for stores that {@code writer} puts where they are {@linkplain ShardDirectory#staged staged}. */
    Staged stage(ShardMap next, Runnable writer, List<Integer> shards, boolean compact, ShardWorkspace workspace) {
        int named = currentVersions().map(List::size).orElse(ShardMap.MOST_SHARDS);
        shards.forEach(shard -> requireReplaceable(shard, named));
        writer.run();
        List<String> versions = new ArrayList<>(next.versions());
        shards.forEach(shard ->
                versions.set(shard, Store.versionAt(directory.staged(shard)).orElseThrow()));
        var map = new ShardMap(next.locations(), versions, next.layout());
        workspace.progress().update("Writing the map", 0, 0);
        List<Store> stores = IntStream.range(0, versions.size())
                .mapToObj(shard -> shards.contains(shard)
                        ? workspace.openUnpinned(directory.staged(shard))
                        : directory.open(directory.published(shard), shard, versions.get(shard)))
                .toList();
        ShardMap counted = map.with(IntStream.range(0, stores.size())
                .mapToObj(shard -> map.layout().replicas().isEmpty()
                        ? Census.of(stores.get(shard))
                        : Census.of(stores.get(shard), map.layout().shards().get(shard)))
                .toList());
        return new Staged(compact ? counted : GraphListing.addedTo(counted, stores), stores);
    }

    /** Fails if a user has put a file or a store of their own where a shard beyond the present ones is to go. */
    private void requireReplaceable(int shard, int named) {
        Path place = directory.published(shard);
        if (Files.exists(place, LinkOption.NOFOLLOW_LINKS)
                && (!Files.isDirectory(place)
                        || (shard >= named && Store.versionAt(place).isPresent()))) {
            throw Failures.badInput(place + " is not one of the shards, and is in the way of a new one; move it away");
        }
    }

    /** The versions that the map names now; empty if it is damaged, as it may be until it is replaced. */
    private Optional<List<String>> currentVersions() {
        try {
            return Optional.of(
                    ShardMap.isAt(directory.path())
                            ? ShardMap.read(directory.path()).versions()
                            : List.of());
        } catch (StarlaneException unreadable) {
            return Optional.empty();
        }
    }

    /** Writes all shards of a design, and switches to them. See {@link #stage} for {@code compact}. */
    public Staged write(Design design, List<String> locations, boolean compact, ShardWorkspace workspace) {
        return write(
                design.layout(),
                design.contents().spools(ShardMap.numbers(locations.size()), workspace),
                locations,
                compact,
                workspace);
    }

    /** The same for shards by a hash of the subject, which need no design, and so no store of the source. */
    public Staged writeByHash(ShardSource source, List<String> locations, boolean compact, ShardWorkspace workspace) {
        return write(
                Layout.byHash(HashMethod.NAME, locations.size()),
                source.byHash(locations.size(), workspace),
                locations,
                compact,
                workspace);
    }

    private Staged write(
            Layout layout, ShardSpools spools, List<String> locations, boolean compact, ShardWorkspace workspace) {
        var next = new ShardMap(locations, Collections.nCopies(locations.size(), ""), layout);
        Staged staged = stage(next, spools, ShardMap.numbers(locations.size()), compact, workspace);
        commit(staged.map());
        return staged;
    }

    /** Switches to a map whose stores are staged or published. */
    public void commit(ShardMap map) {
        byte[] bytes = map.toBytes();
        // Once the map is replaced, nothing else tells a dropped shard from a user's store with such a name.
        List<String> old = currentVersions().orElse(List.of());
        for (int shard = map.versions().size(); shard < old.size(); shard++) {
            AtomicFiles.writeDurably(
                    directory.retired().resolve(ShardMap.nameOf(shard)),
                    old.get(shard).getBytes(UTF_8));
        }
        AtomicFiles.writeDurably(directory.path().resolve(ShardMap.FILE_NAME), bytes);
        finish();
    }

    /** Publishes the staged stores that the map names, and deletes the other staged ones and the retired ones. */
    private void finish() {
        TemporaryDirectory.removeAbandoned(directory.path());
        if (!Files.exists(directory.staging()) && !Files.exists(directory.retired())) return;
        List<String> versions = currentVersions().orElse(null);
        if (versions == null) return;
        for (int shard = 0; shard < versions.size(); shard++) {
            if (Store.versionAt(directory.staged(shard)).equals(Optional.of(versions.get(shard)))) {
                Store.copy(directory.staged(shard), directory.published(shard));
            }
        }
        STAGED.deleteWith(directory.staging());
        List<String> named = ShardMap.localLocations(versions.size());
        boolean allGone = true;
        for (Path note : RETIRED.in(directory.retired())) {
            String name = String.valueOf(note.getFileName());
            allGone &= named.contains(name) || retire(directory.path().resolve(name), note);
        }
        if (allGone) RETIRED.deleteWith(directory.retired());
    }

    /** Deletes a dropped shard's own files, unless another store has been built there. Returns false if some stay. */
    private static boolean retire(Path store, Path note) {
        try {
            String version = Files.readString(note);
            return !Store.versionAt(store).orElse(version).equals(version) || StoreFiles.ALL.deleteWith(store);
        } catch (IOException e) {
            throw Failures.io("read " + note, e);
        } catch (StarlaneException damagedManifest) {
            return StoreFiles.ALL.deleteWith(store);
        }
    }

    /** Drops what was staged and not committed. A directory that got no map is left as it was found. */
    @Override
    public void close() {
        boolean lockToDelete = !ShardMap.isAt(directory.path());
        try {
            finish();
            // If it goes while it is held, a waiting process notices. Windows may insist that it is closed first.
            if (lockToDelete) lockToDelete = !LOCK.deleteWith(directory.work());
        } finally {
            release();
        }
        if (lockToDelete) LOCK.deleteWith(directory.work());
        if (!existed) OwnFiles.named().deleteWith(directory.path());
    }

    private void release() {
        try {
            lock.close();
        } catch (IOException e) {
            throw Failures.io("unlock " + directory.path(), e);
        }
    }
}
