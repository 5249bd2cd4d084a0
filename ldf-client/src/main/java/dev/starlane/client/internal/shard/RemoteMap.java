package dev.starlane.client.internal.shard;

import dev.starlane.client.internal.Endpoint;
import dev.starlane.client.internal.http.Call;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.http.Transport;
import dev.starlane.rdf.internal.TextFiles;
import dev.starlane.shard.internal.ShardMap;
import java.io.ByteArrayInputStream;
import java.net.URI;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A map on a web server. Its locations are URLs, whatever they look like, so that it cannot name a client's files. */
final class RemoteMap implements MapSource {
    private static final Duration FRESH_FOR = Duration.ofSeconds(10);

    private record Known(ShardMap map, long readNanos) {}

    private final URI uri;
    private volatile @Nullable Known known;

    RemoteMap(URI uri) {
        this.uri = uri;
    }

    @Override
    public ShardMap read(Requests requests, boolean certain) {
        Known before = known;
        if (before != null && !certain && System.nanoTime() - before.readNanos < FRESH_FOR.toNanos()) return before.map;
        ShardMap read = requests.send(
                Call.get(uri, "application/json"),
                reply -> ShardMap.parse(
                        Transport.withoutQuery(uri),
                        TextFiles.read(Transport.withoutQuery(uri), new ByteArrayInputStream(reply.body()), null)));
        ShardMap map = before != null && before.map.equals(read) ? before.map : read;
        known = new Known(map, System.nanoTime());
        return map;
    }

    @Override
    public Endpoint locate(ShardMap map, int shard, Function<URI, Endpoint> remote) {
        return remote.apply(
                Transport.checked(uri.resolve(MapSource.url(map.locations().get(shard)))));
    }
}
