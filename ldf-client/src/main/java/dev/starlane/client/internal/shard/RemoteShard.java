package dev.starlane.client.internal.shard;

import dev.starlane.StarlaneException;
import dev.starlane.client.internal.Endpoint;
import dev.starlane.client.internal.Session;
import dev.starlane.client.internal.http.Call;
import dev.starlane.client.internal.http.LinkMeter;
import dev.starlane.client.internal.http.Reply;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.http.Traffic;
import dev.starlane.client.internal.http.Transport;
import dev.starlane.client.internal.star.StarDataset;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.Deadline;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.protocol.internal.Descriptor;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.shard.internal.Layout;
import dev.starlane.shard.internal.ShardMap;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** A shard on a Starlane server, held to the version that its map names while the server moves on to another. */
final class RemoteShard implements Endpoint {
    private static final Duration POLL = Duration.ofMillis(200);

    private final URI uri;
    private final ShardMap map;
    private final int shard;
    private final Session session;
    private final BiPredicate<ShardMap, Requests> isOutdated;
    private final LinkMeter link = new LinkMeter();
    private volatile @Nullable StarDataset known;

    RemoteShard(URI uri, ShardMap map, int shard, Session session, BiPredicate<ShardMap, Requests> isOutdated) {
        this.uri = uri;
        this.map = map;
        this.shard = shard;
        this.session = session;
        this.isOutdated = isOutdated;
    }

    @Override
    public DatasetSource open(QueryContext context, Traffic traffic) {
        var requests = new Requests(session.transport(), link, context.deadline(), traffic);
        StarDataset dataset = known;
        if (dataset == null || !dataset.isFresh()) {
            dataset = discover(requests);
            known = dataset;
        }
        return dataset.open(context, requests);
    }

    @Override
    public Map<String, String> prefixes(Deadline deadline, Traffic traffic) {
        StarDataset dataset = known;
        if (dataset == null || !dataset.hasFreshPrefixes()) {
            dataset = discover(new Requests(session.transport(), link, deadline, traffic));
            known = dataset;
        }
        return dataset.prefixes();
    }

    /** A server takes a moment to notice that its store has been replaced, and is given the time of a retry. */
    private StarDataset discover(Requests requests) {
        String version = map.versions().get(shard);
        long started = System.nanoTime();
        while (true) {
            Reply reply = requests.send(
                    Call.get(uri, Routes.BRIEF_DESCRIPTOR + ", " + Routes.DESCRIPTOR_TYPE + ";q=0.5, */*;q=0.1"),
                    this::checked);
            Descriptor newest = Descriptor.read(Transport.withoutQuery(uri), reply.body());
            Descriptor wanted = newest.version().equals(version) ? newest : earlier(newest, version);
            if (newest.version().equals(version)
                    || StarDataset.onServer(reply.uri(), wanted, session, null).isServed(requests)) {
                return StarDataset.onServer(reply.uri(), wanted, session, known);
            }
            String mismatch = Transport.withoutQuery(uri) + " serves version " + newest.version()
                    + ", but the shard map names " + version + " for " + ShardMap.nameOf(shard);
            if (isOutdated.test(map, requests)) {
                throw new StarlaneException(StarlaneException.Kind.VERSION_CHANGED, mismatch);
            }
            if (System.nanoTime() - started >= session.settings().retryFor.toNanos()) {
                throw new StarlaneException(StarlaneException.Kind.UNAVAILABLE, mismatch);
            }
            requests.deadline().pause(new CompletableFuture<>(), POLL.toNanos());
        }
    }

    /** A server describes only its newest version, but the map tells enough of the one that it names. */
    private Descriptor earlier(Descriptor newest, String version) {
        Layout.Shard counts = map.layout().shards().get(shard);
        boolean brief = !counts.quads().isEmpty();
        List<Descriptor.GraphEntry> graphs = counts.graphs().stream()
                .limit(brief ? 1 : Long.MAX_VALUE)
                .map(graph -> new Descriptor.GraphEntry(graph.name(), graph.triples()))
                .toList();
        return brief
                ? newest.withVersion(
                        Descriptor.BRIEF,
                        version,
                        graphs,
                        new Descriptor.Quads(counts.namedGraphs() + 1, counts.namedGraphs(), Map.of()))
                : newest.withVersion(version, graphs);
    }

    private Reply checked(Reply reply) {
        if (!reply.mediaType().equals(Routes.DESCRIPTOR_TYPE)) {
            throw Failures.badInput(Transport.withoutQuery(uri) + " is not a dataset on a Starlane server, as "
                    + ShardMap.nameOf(shard) + " must be");
        }
        // A damaged one is asked for again.
        var unused = Descriptor.read(Transport.withoutQuery(uri), reply.body());
        return reply;
    }
}
