package dev.starlane.spark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.family.internal.Json;
import dev.starlane.files.internal.TemporaryDirectory;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.ReadOptions;
import dev.starlane.rdf.internal.TextFiles;
import dev.starlane.shard.internal.Layout;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.sort.internal.Scratch;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoreWriter;
import dev.starlane.workload.internal.Census;
import dev.starlane.workload.internal.GraphListing;
import dev.starlane.workload.internal.method.HashMethod;
import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.Serializable;
import java.net.URI;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.HashPartitioner;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.util.SerializableConfiguration;

/**
 * Builds hash shards. Each attempt of a task uploads its store to a place of its own beside the output. The driver hears
 * only versions and counts, moves the winners into place, and writes the map last.
 */
final class BuildJob {
    private final JavaSparkContext spark;
    private final Path out;
    private final FileSystem files;

    /**
     * What the user has chosen.
     *
     * @param tempDirectory on each executor
     * @param compactMap whether the map leaves out the named graphs even if it has room for them
     */
    record Settings(int shards, String tempDirectory, boolean unionDefault, boolean compactMap)
            implements Serializable {}

    /**
     * A finished store.
     *
     * @param counts a {@link Layout.Shard} as JSON
     * @param listingBytes what its named graphs would add to the map. If any map could take that, they are in a file beside it.
     */
    private record Built(URI place, String version, byte[] counts, long listingBytes) implements Serializable {}

    /** Fails unless {@code out} is missing or empty. */
    BuildJob(JavaSparkContext spark, String out) throws IOException {
        this.spark = spark;
        this.files = fileSystem(new Path(out), spark.hadoopConfiguration());
        this.out = files.makeQualified(new Path(out));
        if (this.out.isRoot()) {
            throw Failures.badInput(out + " is the root of its file system; choose a directory in it");
        }
        requireEmpty();
    }

    /** Hadoop's local file system would put checksum files into the stores. */
    private static FileSystem fileSystem(Path path, Configuration hadoop) throws IOException {
        FileSystem found = path.getFileSystem(hadoop);
        return found instanceof LocalFileSystem local ? local.getRaw() : found;
    }

    private void requireEmpty() throws IOException {
        if (files.exists(out) && files.listStatus(out).length > 0) {
            throw Failures.badInput(out + " exists; choose a new or empty directory");
        }
    }

    ShardMap run(JavaRDD<Statements> statements, Settings settings) throws IOException {
        int shards = settings.shards;
        Path staging =
                new Path(requireNonNull(out.getParent()), "." + out.getName() + ".building-" + UUID.randomUUID());
        URI stagingUri = staging.toUri();
        var hadoop = spark.broadcast(new SerializableConfiguration(spark.hadoopConfiguration()));
        try {
            List<Built> built = statements
                    .flatMapToPair(block -> block.bySubject(shards))
                    .partitionBy(new HashPartitioner(shards))
                    .values()
                    .mapPartitions(pieces -> List.of(build(
                                    pieces,
                                    settings,
                                    new Path(stagingUri),
                                    hadoop.value().value()))
                            .iterator())
                    .collect();
            var map = new ShardMap(
                    ShardMap.localLocations(shards),
                    built.stream().map(Built::version).toList(),
                    Layout.byHash(HashMethod.NAME, shards)
                            .with(built.stream()
                                    .map(one -> Json.read("A shard's counts", one.counts, Layout.Shard.class))
                                    .toList()));
            if (!settings.compactMap
                    && built.stream().mapToLong(Built::listingBytes).sum() <= GraphListing.room(map)) {
                map = withListings(map, built);
            }
            publish(built, map, staging);
            return map;
        } finally {
            files.delete(staging, true);
        }
    }

    private static Built build(Iterator<Statements> pieces, Settings settings, Path staging, Configuration hadoop)
            throws IOException {
        try (var local = TemporaryDirectory.in(
                        java.nio.file.Path.of(settings.tempDirectory).toAbsolutePath());
                var scratch = new Scratch(local.path(), taskMemoryBytes())) {
            DatasetBuffer buffer = DatasetBuffer.keepingLabels(scratch);
            pieces.forEachRemaining(piece -> piece.addTo(buffer));
            java.nio.file.Path directory = local.path().resolve("store");
            StoreWriter.plain(ReadOptions.DEFAULTS, Progress.NONE)
                    .withUnionDefault(settings.unionDefault)
                    .write(buffer, directory);
            Store store = Store.open(directory);
            var place = new Path(staging, "attempt-" + TaskContext.get().taskAttemptId());
            FileSystem files = fileSystem(place, hadoop);
            files.copyFromLocalFile(false, false, new Path(directory.toUri()), place);
            long listingBytes = settings.compactMap ? 0 : GraphListing.bytes(store, TextFiles.MAX_CHARS);
            if (listingBytes > 0 && listingBytes <= TextFiles.MAX_CHARS) writeListing(store, files, listingOf(place));
            return new Built(place.toUri(), store.version(), Json.write(Census.of(store)), listingBytes);
        }
    }

    /** An executor's tasks share its heap, with each other and with Spark's own buffers. */
    private static long taskMemoryBytes() {
        int cores = SparkEnv.get()
                .conf()
                .getInt("spark.executor.cores", Runtime.getRuntime().availableProcessors());
        return Math.min(Scratch.defaultMemoryBytes(), Runtime.getRuntime().maxMemory() / 3 / cores);
    }

    private static Path listingOf(Path place) {
        return place.suffix(".graphs");
    }

    /** A graph on each line. The listings of all shards together may be far more than a driver can hold. */
    private static void writeListing(Store store, FileSystem files, Path listing) throws IOException {
        try (var lines = new BufferedOutputStream(files.create(listing))) {
            for (Iterator<Layout.GraphCounts> graphs = GraphListing.of(store).iterator(); graphs.hasNext(); ) {
                lines.write(Json.write(graphs.next()));
                lines.write('\n');
            }
        }
    }

    private ShardMap withListings(ShardMap map, List<Built> built) throws IOException {
        List<Layout.Shard> shards = new ArrayList<>(map.layout().shards());
        for (int shard = 0; shard < shards.size(); shard++) {
            if (built.get(shard).listingBytes == 0) continue;
            Path listing = listingOf(new Path(built.get(shard).place));
            try (var lines = new BufferedReader(new InputStreamReader(files.open(listing), UTF_8))) {
                shards.set(
                        shard,
                        shards.get(shard)
                                .listing(lines.lines()
                                        .map(line -> Json.read(
                                                listing.toString(), line.getBytes(UTF_8), Layout.GraphCounts.class))
                                        .toList()));
            }
        }
        return map.with(shards);
    }

    private void publish(List<Built> built, ShardMap map, Path staging) throws IOException {
        var mapFile = new Path(staging, ShardMap.FILE_NAME);
        try (OutputStream stream = files.create(mapFile)) {
            stream.write(map.toBytes());
        }
        requireEmpty();
        files.mkdirs(out);
        int moved = 0;
        try {
            for (; moved < built.size(); moved++) move(new Path(built.get(moved).place), ShardMap.nameOf(moved));
            move(mapFile, ShardMap.FILE_NAME);
        } catch (IOException | RuntimeException e) {
            // Only what this job put there: another may have got in between.
            for (int shard = 0; shard < moved; shard++) {
                files.delete(new Path(out, ShardMap.nameOf(shard)), true);
            }
            throw e;
        }
    }

    private void move(Path staged, String name) throws IOException {
        // Hadoop would move it into a directory of that name.
        if (files.exists(new Path(out, name))) {
            throw Failures.badInput(
                    new Path(out, name) + " appeared during the build; choose a new or empty directory");
        }
        if (!files.exists(staged) || !files.rename(staged, new Path(out, name))) {
            throw new StarlaneException(
                    StarlaneException.Kind.IO,
                    "Cannot move " + staged + " to " + out
                            + "; the driver and all executors must share that file system");
        }
    }
}
