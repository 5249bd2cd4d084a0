package dev.starlane.store.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.family.internal.FileCache;
import dev.starlane.files.internal.OwnFiles;
import dev.starlane.files.internal.SafeWrites;
import dev.starlane.files.internal.TemporaryDirectory;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.Input;
import dev.starlane.rdf.internal.RdfFiles;
import dev.starlane.rdf.internal.ReadOptions;
import dev.starlane.shard.internal.ShardMap;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.regex.Pattern;

/**
 * Opens whatever a user names as data. What is not a store is built into one in the user's cache directory, under the
 * digest of its content, so it is built once and is never stale.
 */
public final class Sources {
    /** A query to try on the {@link #sample}: two stars, joined on the planet. */
    public static final String SAMPLE_QUERY = "PREFIX : <http://example.org/space/> "
            + "SELECT ?moon ?km ?planet { ?m a :Moon; :name ?moon; :radiusKm ?km; :orbits ?p . "
            + "?p a :GasGiant; :name ?planet }";

    private static final String SAMPLE = "sample.ttl";
    /** Notes which path the builds beside it come from. */
    private static final String ORIGIN = "origin";
    /** Changes when the same input would be built differently. */
    private static final String RECIPE = "3";

    /** Ends the origin of a copy with the union for its default graph. */
    private static final String UNION = "#union";

    /** The name of the directory with one path's builds. */
    private static final Pattern BUILDS = Pattern.compile("[0-9a-f]{16}");

    /** The name of a build, or of one that an earlier release has not finished. */
    private static final Pattern BUILD = Pattern.compile("[0-9a-f]{32}|\\.[0-9a-f]{32}\\.building");

    private Sources() {}

    /** Opens a store, an HDT file, an RDF file or a directory of such files. */
    public static Store open(Path source, Progress progress) {
        return open(source, ReadOptions.DEFAULTS, progress);
    }

    /** As {@link #open(Path, Progress)}; the options do not apply to a store. */
    public static Store open(Path source, ReadOptions options, Progress progress) {
        if (Store.isStore(source)) return Store.open(source, progress);
        if (ShardMap.isAt(source)) {
            throw Failures.badInput(source + " is split into shards; name one of its stores, such as "
                    + ShardMap.nameOf(0) + ", for a part of the data, or join them with 'ldf shard --shards 1'");
        }
        List<Path> files = RdfFiles.find(source, Store::isStore, progress);
        if (Files.isDirectory(source) || Files.isRegularFile(source)) {
            return cached(
                    source.toAbsolutePath().normalize().toUri().toString(),
                    files.stream().map(Input::of).toList(),
                    options,
                    progress);
        }
        return open(Input.of(source), options, progress);
    }

    /** Opens data that can be read only once, such as standard input. */
    public static Store open(Input once, ReadOptions options, Progress progress) {
        try (var temporary = TemporaryDirectory.create().closedOnExit()) {
            Path file = temporary.newName();
            try (InputStream in = once.opener().open();
                    OutputStream out = SafeWrites.create(file)) {
                in.transferTo(out);
            }
            var input = new Input(once.name(), once.baseIri(), Files.size(file), () -> Files.newInputStream(file));
            // Each gets a place of its own, or one process would remove the store that another has yet to open.
            return cached(file.toUri().toString(), List.of(input), options, progress);
        } catch (IOException e) {
            throw Failures.io("read " + once.name(), e);
        }
    }

    /**
     * The same dataset with the union of all its graphs for the default graph. If that takes a table that the store
     * lacks, a copy with the table is built in the user's cache directory.
     */
    public static Store withUnionDefault(Store store, Progress progress) {
        return store.withUnionDefault().orElseGet(() -> {
            // The fragment keeps this apart from any build of the same path, and is dropped to see if that is gone.
            String origin = store.directory().toAbsolutePath().normalize().toUri() + UNION;
            String key = Digests.of(RECIPE + store.version() + store.prefixes()).substring(0, 32);
            return cached(
                    origin,
                    key,
                    true,
                    progress,
                    (warnings, files) -> StoreWriter.like(store, warnings)
                            .withUnionDefault(true)
                            .fill(store, files));
        });
    }

    /** The files behind a path that is to be read as RDF. */
    public static List<Input> inputs(Path fileOrDirectory, Progress progress) {
        if (Store.isStore(fileOrDirectory)) {
            throw Failures.badInput(fileOrDirectory + " is a store; build from the files it was made of, or export it");
        }
        return RdfFiles.find(fileOrDirectory, Store::isStore, progress).stream()
                .map(Input::of)
                .toList();
    }

    /** The sample graph: the Sun, planets, moons and missions. */
    public static Store sample(Progress progress) {
        return cached(SAMPLE, List.of(Input.sample()), ReadOptions.DEFAULTS, progress);
    }

    /** The name of a dataset that is given none: that of its file or directory, without extensions. */
    public static String defaultName(Path source) {
        String name = Objects.toString(source.toAbsolutePath().normalize().getFileName(), "data");
        int dot = name.indexOf('.', 1);
        return dot < 0 ? name : name.substring(0, dot);
    }

    static Store cached(String origin, List<Input> inputs, ReadOptions options, Progress progress) {
        String key = key(inputs, options, progress);
        // A context that is fetched may have changed without the file changing.
        return cached(origin, key, !options.remoteContexts(), progress, (warnings, files) -> {
            Manifest manifest = StoreWriter.plain(options, warnings).fill(inputs, files);
            if (!key(inputs, options, progress).equals(key)) {
                throw new StarlaneException(
                        StarlaneException.Kind.VERSION_CHANGED, origin + " changed while it was read; try again");
            }
            return manifest;
        });
    }

    private static Store cached(
            String origin,
            String key,
            boolean reusable,
            Progress progress,
            BiFunction<Progress, Path, Manifest> build) {
        Path builds = buildsOf(origin);
        Path directory = builds.resolve(key);
        Optional<Store> built = reusable ? reopen(directory, progress) : Optional.empty();
        if (built.isPresent()) return built.get();
        AtomicFiles.write(builds.resolve(ORIGIN), out -> out.write(origin.getBytes(UTF_8)));
        var warnings = new BuildWarnings(progress);
        StorePublisher.publishAmongOtherFiles(directory, progress, files -> build.apply(warnings, files));
        warnings.saveIn(directory);
        Store store = Store.open(directory, progress);
        removeUnused(requireNonNull(builds.getParent()), directory, progress);
        return store;
    }

    /** The directory with the builds of one origin. */
    static Path buildsOf(String origin) {
        return FileCache.userDirectory()
                .resolve("stores")
                .resolve(Digests.of(origin).substring(0, 16));
    }

    /** Opens an earlier build and repeats its warnings, unless it is missing or damaged. */
    static Optional<Store> reopen(Path directory, Progress progress) {
        if (!Store.isStore(directory) || !BuildWarnings.areSavedIn(directory)) return Optional.empty();
        try {
            Store store = Store.open(directory, progress);
            BuildWarnings.repeat(directory, progress);
            if (store.skippedStatements() > 0) {
                progress.warn("Bad statements left out of the data: " + store.skippedStatements());
            }
            return Optional.of(store);
        } catch (StarlaneException e) {
            if (e.kind() == StarlaneException.Kind.CANCELLED || e.kind() == StarlaneException.Kind.TIMEOUT) throw e;
            progress.warn(e.getMessage() + "; building it again");
            return Optional.empty();
        }
    }

    /** All but the inputs that a build depends on. */
    static String recipe(ReadOptions options) {
        return RECIPE + options;
    }

    private static String key(List<Input> inputs, ReadOptions options, Progress progress) {
        var key = new StringBuilder(recipe(options));
        for (Input input : inputs) {
            progress.update("Checking " + input.name(), 0, 0);
            try (InputStream in = input.opener().open()) {
                key.append('\n').append(input.baseIri()).append(' ').append(Digests.of(in));
            } catch (IOException e) {
                throw Failures.io("read " + input.name(), e);
            }
        }
        return Digests.of(key.toString()).substring(0, 32);
    }

    /** Removes the other builds of the same path, and all builds of paths that are gone. */
    private static void removeUnused(Path all, Path kept, Progress progress) {
        try {
            for (Path builds : AtomicFiles.list(all)) {
                if (!BUILDS.matcher(String.valueOf(builds.getFileName())).matches()) continue;
                if (kept.startsWith(builds)) {
                    removeBuilds(builds, kept);
                } else if (isOrphan(builds) && removeBuilds(builds, kept)) {
                    OwnFiles.named(ORIGIN).deleteWith(builds);
                }
            }
        } catch (StarlaneException e) {
            progress.warn(e.getMessage());
        }
    }

    /** Returns false if a file stays for now, as one that is in use does on Windows. */
    private static boolean removeBuilds(Path builds, Path kept) {
        boolean all = true;
        for (Path build : AtomicFiles.list(builds)) {
            if (build.equals(kept)
                    || !BUILD.matcher(String.valueOf(build.getFileName())).matches()) {
                continue;
            }
            all &= !isBeingBuilt(build)
                    && StoreFiles.ALL.and(BuildWarnings.FILE).deleteWith(build);
        }
        return all;
    }

    private static boolean isBeingBuilt(Path build) {
        Instant touched = Instant.ofEpochMilli(build.toFile().lastModified());
        return String.valueOf(build.getFileName()).startsWith(".")
                && touched.isAfter(Instant.now().minus(Duration.ofDays(1)));
    }

    private static boolean isOrphan(Path builds) {
        try {
            String origin = Files.readString(builds.resolve(ORIGIN));
            return origin.startsWith("file:") && Files.notExists(Path.of(URI.create(origin.replace(UNION, ""))));
        } catch (IOException | IllegalArgumentException notOursToJudge) {
            return false;
        }
    }
}
