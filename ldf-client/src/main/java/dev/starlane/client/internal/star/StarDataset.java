package dev.starlane.client.internal.star;

import static java.util.Objects.requireNonNull;

import dev.starlane.StarlaneException;
import dev.starlane.client.internal.Session;
import dev.starlane.client.internal.http.Call;
import dev.starlane.client.internal.http.Reply;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.http.Transport;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.protocol.internal.Descriptor;
import dev.starlane.protocol.internal.Routes;
import java.net.URI;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/** One version of a dataset on a Starlane server, and what the client has learnt of it. Shared by queries. */
public final class StarDataset {
    /** How long queries that never reach the server may rely on its last word about the version. */
    private static final Duration FRESH_FOR = Duration.ofSeconds(10);

    private final URI base;
    private final Descriptor descriptor;
    private final Session session;
    private final Map<Integer, GraphKnowledge> graphs = new ConcurrentHashMap<>();
    private final Map<Node, Integer> names = new LinkedHashMap<>();
    private volatile long freshUntilNanos;

    private StarDataset(URI base, Descriptor descriptor, Session session) {
        this.base = base;
        this.descriptor = descriptor;
        this.session = session;
        for (int i = 1; i < descriptor.graphs().size(); i++) {
            String name = descriptor.graphs().get(i).name();
            if (name == null) throw Failures.damaged(base, "a named graph has no name");
            names.put(Terms.node(name), i);
        }
    }

    /** The dataset that a descriptor from {@code uri} describes; {@code before} itself if nothing has changed. */
    public static StarDataset of(URI uri, Descriptor descriptor, Session session, @Nullable StarDataset before) {
        URI base = URI.create(Transport.withoutQuery(uri).replaceFirst("/*$", "/"));
        StarDataset dataset = before != null && before.base.equals(base) && before.descriptor.equals(descriptor)
                ? before
                : new StarDataset(base, descriptor, session);
        dataset.heard(descriptor.version());
        return dataset;
    }

    /** Whether a new query may start on this version without asking the server first. */
    public boolean isFresh() {
        return System.nanoTime() - freshUntilNanos < 0;
    }

    public DatasetSource open(QueryContext context, Requests requests) {
        IntFunction<GraphSource> open = index ->
                new StarGraph(graphs.computeIfAbsent(index, key -> new GraphKnowledge(this, key)), context, requests);
        return DatasetSource.of(open.apply(0), names.keySet(), name -> open.apply(requireNonNull(names.get(name))));
    }

    Descriptor descriptor() {
        return descriptor;
    }

    Session session() {
        return session;
    }

    URI resolve(String route) {
        return URI.create(base + route);
    }

    /** The directory for this version in a cache. The host is in it so that no server can plant files for another. */
    String cacheDirectory() {
        return Digests.of(String.valueOf(base.getHost())).substring(0, 8) + "-" + descriptor.version();
    }

    /** Sends a request about this version, and notes what the answer says of the newest. */
    <T> T send(Requests requests, Call call, Function<Reply, T> reader) {
        try {
            return requests.send(call, reply -> {
                reply.headers().firstValue(Routes.VERSION_HEADER).ifPresent(this::heard);
                return reader.apply(reply);
            });
        } catch (StarlaneException e) {
            if (e.kind() == StarlaneException.Kind.VERSION_CHANGED) heard("");
            throw e;
        }
    }

    private void heard(String newestVersion) {
        freshUntilNanos = System.nanoTime() + (newestVersion.equals(descriptor.version()) ? FRESH_FOR.toNanos() : 0);
    }
}
