package dev.starlane.client.internal.shard;

import dev.starlane.client.internal.Endpoint;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.shard.internal.ShardMap;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.function.Function;

/** Where a shard map is read from, and what its locations lead to. Shared by queries. */
interface MapSource {
    /** The map as it is now, or as it was a moment ago unless {@code certain}. The same object while it is unchanged. */
    ShardMap read(Requests requests, boolean certain);

    /** Opens a shard that is on this machine, or has {@code remote} make the endpoint for its URL. */
    Endpoint locate(ShardMap map, int shard, Function<URI, Endpoint> remote);

    static URI url(String location) {
        try {
            return new URI(location.replace(" ", "%20"));
        } catch (URISyntaxException e) {
            throw Failures.badInput("The shard location '" + location + "' is not a URL: " + e.getReason());
        }
    }
}
