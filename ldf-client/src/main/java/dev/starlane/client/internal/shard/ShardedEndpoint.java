package dev.starlane.client.internal.shard;

import dev.starlane.StarlaneException;
import dev.starlane.client.internal.Endpoint;
import dev.starlane.client.internal.Session;
import dev.starlane.client.internal.http.LinkMeter;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.http.Traffic;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.Deadline;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.shard.ShardedSource;
import dev.starlane.engine.internal.shard.Shards;
import dev.starlane.shard.internal.ShardMap;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The shards of a map as one dataset. A query keeps the layout that it began on, and the next one takes the newest. */
public final class ShardedEndpoint implements Endpoint {
    private record Generation(ShardMap map, ShardedSource.Prepared layout, List<Endpoint> shards) {}

    private final MapSource source;
    private final Session session;
    private final LinkMeter link = new LinkMeter();
    private @Nullable Generation current;

    private ShardedEndpoint(MapSource source, Session session) {
        this.source = source;
        this.session = session;
    }

    /** A shard directory or a map file. */
    public static Endpoint at(Path path, Session session) {
        return new ShardedEndpoint(new LocalMap(path), session);
    }

    public static Endpoint at(URI map, Session session) {
        return new ShardedEndpoint(new RemoteMap(map), session);
    }

    @Override
    public DatasetSource open(QueryContext context, Traffic traffic) {
        var requests = new Requests(session.transport(), link, context.deadline(), traffic);
        Generation generation = newest(requests);
        var shards = new Shards() {
            @Override
            public DatasetSource open(int shard, QueryContext own) {
                return generation.shards.get(shard).open(own, traffic);
            }

            @Override
            public CompletableFuture<Optional<Batch>> inBackground(Supplier<Optional<Batch>> work) {
                return requests.inBackground(work);
            }
        };
        return generation.layout.open(shards, context);
    }

    @Override
    public Map<String, String> prefixes(Deadline deadline, Traffic traffic) {
        return Endpoint.prefixesOf(
                newest(new Requests(session.transport(), link, deadline, traffic)).shards, deadline, traffic);
    }

    private Generation newest(Requests requests) {
        while (true) {
            ShardMap map = source.read(requests, false);
            try {
                return generationOf(map);
            } catch (StarlaneException e) {
                if (!isOutdated(map, requests)) throw e;
            }
        }
    }

    /** Local stores are opened at once, as an open store outlives its replacement. */
    private synchronized Generation generationOf(ShardMap map) {
        if (current == null || !current.map.equals(map)) {
            List<Endpoint> shards = IntStream.range(0, map.locations().size())
                    .mapToObj(shard -> source.locate(
                            map, shard, uri -> new RemoteShard(uri, map, shard, session, this::isOutdated)))
                    .toList();
            current = new Generation(map, new ShardedSource.Prepared(map.layout()), shards);
        }
        return current;
    }

    private boolean isOutdated(ShardMap map, Requests requests) {
        return !source.read(requests, true).equals(map);
    }
}
