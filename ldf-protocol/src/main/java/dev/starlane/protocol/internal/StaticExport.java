package dev.starlane.protocol.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.Progress;
import dev.starlane.family.internal.FileCache;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.store.internal.BuildLock;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.MessageDigest;
import java.util.HexFormat;

/**
 * Writes a store as files that any web server can host. The export is whole at every moment: a version's directory is
 * finished first, and replacing the front page switches to it.
 */
public final class StaticExport {
    private static final String STAGING = ".exporting";

    /**
     * How finely partitions are sliced.
     *
     * @param sliceTriples the triples at which a slice ends
     * @param fileBytes the largest file
     */
    public record Limits(int sliceTriples, int fileBytes) {
        /** Slices small enough to fetch for one subject, within the file size that common static hosts allow. */
        public static final Limits DEFAULT = new Limits(250_000, 25_000_000);
    }

    private StaticExport() {}

    /** Writes to a directory that is missing, empty or an earlier export. */
    public static void write(Store store, Path out, Limits limits) {
        // The lock is kept outside the export, where it would be published.
        Path turns = FileCache.userDirectory()
                .resolve("locks")
                .resolve(Digests.of(out.toAbsolutePath().normalize().toString()).substring(0, 16));
        try {
            BuildLock lock = null;
            while (lock == null) lock = BuildLock.acquire(turns, Progress.NONE);
            try {
                publish(store, out, limits);
            } finally {
                lock.close();
            }
        } catch (IOException e) {
            throw Failures.io("lock " + turns, e);
        }
    }

    private static void publish(Store store, Path out, Limits limits) {
        boolean exists = Files.exists(out);
        Path place = out.toAbsolutePath().normalize();
        Path staging = exists ? out.resolve(STAGING) : place.resolveSibling("." + place.getFileName() + STAGING);
        try {
            if (exists && !isReplaceable(out)) {
                throw Failures.badInput(out + " exists and is not a static export; choose a new or empty directory");
            }
            try {
                AtomicFiles.deleteTree(staging);
                String version = fill(store, staging, limits);
                if (exists) {
                    replace(out, staging, version);
                } else {
                    Files.move(staging, place, StandardCopyOption.ATOMIC_MOVE);
                }
            } finally {
                if (Files.exists(staging)) AtomicFiles.deleteTree(staging);
            }
        } catch (IOException e) {
            throw Failures.io("write " + out, e);
        }
    }

    /** Hidden files, such as a repository's or a host's, do not count. */
    private static boolean isReplaceable(Path out) throws IOException {
        if (!Files.isDirectory(out)) return false;
        Path index = out.resolve(StaticIndex.FILE_NAME);
        if (Files.isRegularFile(index)) {
            return StaticIndex.read(index.toString(), Files.readAllBytes(index)).isPresent();
        }
        // An export that was killed just before its last step has left its versions beside its staging directory.
        boolean interrupted = Files.exists(out.resolve(STAGING));
        return AtomicFiles.list(out).stream()
                .map(entry -> String.valueOf(entry.getFileName()))
                .allMatch(name -> name.startsWith(".") || (interrupted && name.equals(Routes.VERSIONS)));
    }

    private static String fill(Store store, Path staging, Limits limits) throws IOException {
        Path files = staging.resolve(Routes.VERSIONS).resolve("new");
        // The same store in other slices is another version, or caches would mix the two.
        MessageDigest digest = Digests.sha256();
        digest.update(store.version().getBytes(UTF_8));
        for (StoredGraph graph : store.graphs()) {
            digest.update(new StaticGraphWriter(graph, files.resolve(String.valueOf(graph.index())), limits).write());
        }
        String version = HexFormat.of().formatHex(digest.digest(), 0, 8);
        Files.move(files, files.resolveSibling(version));
        Descriptor stored = Descriptor.of(store, 1, 1);
        Files.write(
                staging.resolve(StaticIndex.FILE_NAME),
                StaticIndex.write(stored.withVersion(version, stored.graphs())));
        return version;
    }

    private static void replace(Path out, Path staging, String version) throws IOException {
        Path versions = Files.createDirectories(out.resolve(Routes.VERSIONS));
        Path fresh = staging.resolve(Routes.VERSIONS).resolve(version);
        if (Files.exists(versions.resolve(version))) {
            // The same version has the same files, so they can be replaced one by one. That mends any damage.
            for (Path graph : AtomicFiles.list(fresh)) {
                Path target = Files.createDirectories(versions.resolve(version).resolve(fresh.relativize(graph)));
                for (Path file : AtomicFiles.list(graph)) {
                    Files.move(file, target.resolve(graph.relativize(file)), StandardCopyOption.ATOMIC_MOVE);
                }
            }
        } else {
            Files.move(fresh, versions.resolve(version), StandardCopyOption.ATOMIC_MOVE);
        }
        Files.move(
                staging.resolve(StaticIndex.FILE_NAME),
                out.resolve(StaticIndex.FILE_NAME),
                StandardCopyOption.ATOMIC_MOVE);
        for (Path entry : AtomicFiles.list(versions)) {
            String name = String.valueOf(entry.getFileName());
            if (Descriptor.VERSION.matcher(name).matches() && !name.equals(version)) AtomicFiles.deleteTree(entry);
        }
    }
}
