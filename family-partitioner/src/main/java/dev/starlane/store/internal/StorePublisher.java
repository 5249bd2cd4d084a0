package dev.starlane.store.internal;

import dev.starlane.Progress;
import dev.starlane.files.internal.SafeWrites;
import dev.starlane.files.internal.TemporaryDirectory;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Failures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Puts a new version into a store so that the store is whole at every moment: the version's directory is finished
 * first, and renaming the manifest switches to it. A new store is made in the same way beside its place, then renamed.
 * Nothing that is renamed is open or mapped, and old files that are in use are left to the next build.
 */
final class StorePublisher {
    static final String CACHE = "cache";

    private StorePublisher() {}

    /** Runs {@code build}, which fills the directory that it is given, and publishes the result. */
    static void publish(Path out, Progress progress, Function<Path, Manifest> build) {
        // A server that outlives its store may have left a cache behind, and Windows the files that were in use.
        if (Files.exists(out) && !Store.isStore(out) && !StoreFiles.ALL.areAllThatIsIn(out)) {
            throw Failures.badInput(out + " exists and is not a store; choose a new or empty directory");
        }
        publishAmongOtherFiles(out, progress, build);
    }

    /** As {@link #publish}, into a directory that is known to be meant for a store, whatever else it holds. */
    static void publishAmongOtherFiles(Path out, Progress progress, Function<Path, Manifest> build) {
        publishAmongOtherFiles(out, null, progress, build);
    }

    /** The same for a caller that may have the store's lock already. */
    @SuppressWarnings("try") // The locks are only held.
    static void publishAmongOtherFiles(
            Path out, @Nullable BuildLock held, Progress progress, Function<Path, Manifest> build) {
        Path place = out.toAbsolutePath().normalize();
        boolean exists = Files.exists(out);
        // A directory that is no store yet gets no lock file until it becomes one, so a failure leaves it as it was.
        try (BuildLock turn = held == null && Store.isStore(out) ? BuildLock.acquire(out, progress) : null;
                var temporary =
                        (exists ? TemporaryDirectory.in(out) : TemporaryDirectory.beside(place)).closedOnExit()) {
            Path staged = temporary.path().resolve("store");
            String version = stage(temporary, staged, build);
            StoreFiles.ALL.deleteWith(place.resolveSibling("." + place.getFileName() + ".building"));
            if (!exists && temporary.publishNew(staged, place)) return;
            try (BuildLock lateTurn = held == null && turn == null ? BuildLock.acquire(out, progress) : null) {
                // The same version has the same files, so they can be replaced one by one. That mends any damage.
                StoreFiles.MATERIALIZED.deleteIn(out.resolve(version));
                temporary.publish(staged.resolve(version), out.resolve(version));
                temporary.publish(staged.resolve(Manifest.FILE_NAME), out.resolve(Manifest.FILE_NAME));
                removeAllBut(version, out, progress);
            }
        } catch (IOException e) {
            throw Failures.io("write " + out, e);
        }
    }

    /** Makes a whole store, and returns its version. */
    private static String stage(TemporaryDirectory temporary, Path store, Function<Path, Manifest> build)
            throws IOException {
        Path fresh = Files.createDirectory(temporary.path().resolve("version"));
        Manifest manifest = build.apply(fresh);
        // What cannot be derived again must be on the disk before the old version leaves it.
        for (Manifest.TableEntry table : manifest.tables()) {
            for (Path file : GraphFiles.of(fresh, table).data(table)) SafeWrites.force(file);
        }
        temporary.publish(fresh, store.resolve(manifest.version()));
        SafeWrites.force(SafeWrites.create(store.resolve(Manifest.FILE_NAME), manifest.toBytes()));
        Files.createFile(store.resolve(BuildLock.FILE_NAME));
        return manifest.version();
    }

    private static void removeAllBut(String version, Path store, Progress progress) {
        for (Path old : otherVersions(version, store)) {
            if (!StoreFiles.OF_VERSION.deleteWith(old)) {
                progress.warn(old + " is in use or protected; the next build will try again to delete it");
            }
        }
        otherVersions(version, store.resolve(CACHE)).forEach(StoreFiles.CUT::deleteWith);
        StoreFiles.OF_OLD_BUILD.deleteIn(store);
        TemporaryDirectory.removeAbandoned(store.resolve(CACHE));
        AtomicFiles.list(store.resolve(version)).forEach(TemporaryDirectory::removeAbandoned);
    }

    private static List<Path> otherVersions(String version, Path directory) {
        if (!Files.isDirectory(directory)) return List.of();
        return AtomicFiles.list(directory).stream()
                .filter(entry -> !entry.endsWith(version))
                .filter(entry -> Manifest.VERSION
                        .matcher(String.valueOf(entry.getFileName()))
                        .matches())
                .toList();
    }
}
