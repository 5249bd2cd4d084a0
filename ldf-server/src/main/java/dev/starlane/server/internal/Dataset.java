package dev.starlane.server.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.store.internal.PartitionFiles;
import dev.starlane.store.internal.Sources;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.Set;
import java.util.regex.Pattern;

/** One store under its name. */
public final class Dataset implements AutoCloseable {
    private static final Set<String> RESERVED = Set.of("health", "metrics", "status", "assets");

    private static final Pattern NAME = Pattern.compile("[^./\\\\%;\\p{Cc}][^/\\\\%;\\p{Cc}]*");

    private final String name;
    private final String pathSegment;
    private final Version current;

    /** One version of a dataset. A request takes it once, so it never mixes two. */
    public record Version(Store store, PartitionFiles partitions) {
        public StoredGraph graph(int index) {
            if (index < 0 || index >= store.graphs().size()) {
                throw new StarlaneException(
                        StarlaneException.Kind.NOT_FOUND, "The dataset has no graph number " + index);
            }
            return store.graphs().get(index);
        }
    }

    Dataset(String name, Path source, ServerSettings settings) {
        this.name = name;
        this.pathSegment = URLEncoder.encode(name, UTF_8).replace("+", "%20");
        Store store = Sources.open(source, Progress.NONE);
        this.current = new Version(
                store, new PartitionFiles(store, settings.partitionCacheBytes, Math.max(1, settings.workers / 2)));
    }

    /** Returns a name that can be one segment of a URL's path, or fails. */
    public static String checkedName(String name) {
        if (!isName(name)) {
            throw Failures.badInput("'" + name + "' cannot name a dataset; give it another name, as in NAME=SOURCE");
        }
        return name;
    }

    /** Whether a path's first segment is one that a dataset could have, and not one of the server's own. */
    public static boolean isName(String name) {
        return NAME.matcher(name).matches() && !RESERVED.contains(name);
    }

    public String pathSegment() {
        return pathSegment;
    }

    public Version current() {
        return current;
    }

    /** The version that a query began on, or a {@code VERSION_CHANGED} failure. */
    public Version version(String version) {
        if (!current.store().version().equals(version)) {
            throw new StarlaneException(
                    StarlaneException.Kind.VERSION_CHANGED,
                    "The dataset '" + name + "' was replaced while the query ran; run it again");
        }
        return current;
    }

    @Override
    public void close() {
        current.partitions().close();
    }
}
