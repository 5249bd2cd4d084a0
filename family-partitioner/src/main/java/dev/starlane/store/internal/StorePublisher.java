package dev.starlane.store.internal;

import dev.starlane.Progress;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Failures;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.function.Function;

/**
 * Puts a new version into a store so that the store is whole at every moment: the version's directory is finished
 * first, and renaming the manifest switches to it. A new store is made in the same way beside its place, then renamed.
 */
final class StorePublisher {
    static final String CACHE = "cache";

    private static final String STAGING = ".building";

    private StorePublisher() {}

    /** Runs {@code build}, which fills the directory that it is given, and publishes the result. */
    static void publish(Path out, Progress progress, Function<Path, Manifest> build) {
        try {
            boolean done = false;
            while (!done) done = tryPublish(out, progress, build);
        } catch (IOException e) {
            throw Failures.io("write " + out, e);
        }
    }

    /** Returns false if another build got in between, or the lock file had yet to be made. */
    private static boolean tryPublish(Path out, Progress progress, Function<Path, Manifest> build) throws IOException {
        boolean exists = Files.exists(out);
        if (exists
                && !Store.isStore(out)
                && !(Files.isDirectory(out) && AtomicFiles.list(out).isEmpty())) {
            throw Failures.badInput(out + " exists and is not a store; choose a new or empty directory");
        }
        Path place = out.toAbsolutePath().normalize();
        Path beside = place.resolveSibling("." + place.getFileName() + STAGING);
        Path home = exists ? out : beside;
        try (BuildLock lock = BuildLock.acquire(home, progress)) {
            if (lock == null) return false;
            try {
                if (Files.exists(out) != exists) return false;
                fill(home, build);
                AtomicFiles.deleteTree(home.resolve(STAGING));
                if (!exists) Files.move(home, place, StandardCopyOption.ATOMIC_MOVE);
                return true;
            } finally {
                if (lock.isIn(home)) cleanUp(home, exists);
            }
        }
    }

    /** Leaves a directory that was missing or empty, and did not become a store, as it was. */
    private static void cleanUp(Path home, boolean existed) {
        AtomicFiles.deleteTree(existed ? home.resolve(STAGING) : home);
        Path lock = home.resolve(BuildLock.FILE_NAME);
        if (existed && AtomicFiles.list(home).equals(List.of(lock))) AtomicFiles.deleteTree(lock);
    }

    private static void fill(Path home, Function<Path, Manifest> build) throws IOException {
        Path staging = home.resolve(STAGING);
        AtomicFiles.deleteTree(staging);
        Path fresh = Files.createDirectories(staging.resolve("version"));
        Manifest manifest = build.apply(fresh);
        Path manifestFile = Files.write(staging.resolve(Manifest.FILE_NAME), manifest.toBytes());
        // What cannot be derived again must be on the disk before the old version leaves it.
        for (int i = 0; i < manifest.graphs().size(); i++) {
            flush(GraphFiles.of(fresh, i).hdt());
        }
        flush(manifestFile);
        Path target = home.resolve(manifest.version());
        if (Files.exists(target)) {
            for (int i = 0; i < manifest.graphs().size(); i++) {
                refresh(GraphFiles.of(fresh, i), GraphFiles.of(target, i));
            }
        } else {
            Files.move(fresh, target, StandardCopyOption.ATOMIC_MOVE);
        }
        Files.move(manifestFile, home.resolve(Manifest.FILE_NAME), StandardCopyOption.ATOMIC_MOVE);
        for (Path directory : List.of(home, home.resolve(CACHE))) {
            for (Path entry : AtomicFiles.list(directory)) {
                String name = String.valueOf(entry.getFileName());
                if (Manifest.VERSION.matcher(name).matches() && !name.equals(manifest.version())) {
                    // Renamed first, so that a reader finds the old version whole or not at all.
                    Files.move(entry, Files.createTempDirectory(staging, "old").resolve(name));
                }
            }
        }
    }

    /** The same version has the same files, so they can be replaced one by one. That mends any damage. */
    private static void refresh(GraphFiles fresh, GraphFiles target) throws IOException {
        Files.createDirectories(target.directory());
        for (Path entry : AtomicFiles.list(target.directory())) {
            if (Files.isDirectory(entry) || AtomicFiles.isTemporary(entry)) AtomicFiles.deleteTree(entry);
        }
        for (Path entry : AtomicFiles.list(fresh.directory())) {
            Files.move(entry, target.directory().resolve(entry.getFileName()), StandardCopyOption.ATOMIC_MOVE);
        }
    }

    private static void flush(Path file) throws IOException {
        try (var channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
            channel.force(true);
        }
    }
}
