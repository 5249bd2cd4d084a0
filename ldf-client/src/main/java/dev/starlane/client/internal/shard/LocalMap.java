package dev.starlane.client.internal.shard;

import dev.starlane.client.internal.Endpoint;
import dev.starlane.client.internal.LocalEndpoint;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.http.Transport;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.shard.internal.ShardDirectory;
import dev.starlane.shard.internal.ShardMap;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.function.Function;

/** A map file, whose locations are followed, or a shard directory, whose own stores are used. */
final class LocalMap implements MapSource {
    private final boolean isDirectory;
    private final Path file;
    private final ShardDirectory directory;
    private List<Object> stamp;
    private ShardMap map;

    LocalMap(Path path) {
        this.isDirectory = Files.isDirectory(path);
        this.file = isDirectory ? path.resolve(ShardMap.FILE_NAME) : path;
        this.directory = new ShardDirectory(file.resolveSibling(""));
        this.stamp = stamp(file);
        this.map = ShardMap.read(file);
    }

    private static List<Object> stamp(Path file) {
        try {
            BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
            return List.of(attributes.size(), attributes.lastModifiedTime(), String.valueOf(attributes.fileKey()));
        } catch (IOException e) {
            throw Failures.io("read " + file, e);
        }
    }

    @Override
    public synchronized ShardMap read(Requests requests, boolean certain) {
        List<Object> now = stamp(file);
        if (!now.equals(stamp)) {
            map = ShardMap.read(file);
            stamp = now;
        }
        return map;
    }

    @Override
    public Endpoint locate(ShardMap located, int shard, Function<URI, Endpoint> remote) {
        String location =
                isDirectory ? ShardMap.nameOf(shard) : located.locations().get(shard);
        if (ShardMap.isUrl(location)) return remote.apply(Transport.checked(MapSource.url(location)));
        try {
            return new LocalEndpoint(directory.open(
                    directory.path().resolve(location),
                    shard,
                    located.versions().get(shard)));
        } catch (InvalidPathException e) {
            throw Failures.badInput("The shard location '" + location + "' is not a path: " + e.getReason());
        }
    }
}
