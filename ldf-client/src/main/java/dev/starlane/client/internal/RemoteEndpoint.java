package dev.starlane.client.internal;

import dev.starlane.StarlaneException;
import dev.starlane.client.internal.http.Call;
import dev.starlane.client.internal.http.LinkMeter;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.http.Traffic;
import dev.starlane.client.internal.http.Transport;
import dev.starlane.client.internal.hydra.Fragments;
import dev.starlane.client.internal.hydra.HydraServer;
import dev.starlane.client.internal.star.StarDataset;
import dev.starlane.client.internal.star.StaticFiles;
import dev.starlane.cost.Strategy;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.Deadline;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.protocol.internal.Descriptor;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.protocol.internal.StaticIndex;
import java.net.URI;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A URL. What is behind it is found out on first use, and again when that knowledge has aged. */
public final class RemoteEndpoint implements Endpoint {
    /** A Starlane server answers with its descriptor, another fragments server with a page, and a file server with HTML. */
    private static final String ACCEPT = Routes.BRIEF_DESCRIPTOR + ", " + HydraServer.ACCEPT + ", text/html;q=0.1";

    private final URI uri;
    private final Session session;
    private final LinkMeter link = new LinkMeter();
    private final Set<String> incompleteVersions = ConcurrentHashMap.newKeySet();
    private volatile @Nullable RemoteDataset known;

    public RemoteEndpoint(URI uri, Session session) {
        this.uri = uri;
        this.session = session;
    }

    @Override
    public DatasetSource open(QueryContext context, Traffic traffic) {
        var requests = new Requests(session.transport(), link, context.deadline(), traffic);
        RemoteDataset dataset = known;
        if (dataset == null || !dataset.isFresh()) {
            dataset = discover(requests);
            known = dataset;
        }
        return dataset.open(context, requests);
    }

    @Override
    public Map<String, String> prefixes(Deadline deadline, Traffic traffic) {
        RemoteDataset dataset = known;
        if (dataset == null || (dataset instanceof StarDataset star && !star.hasFreshPrefixes())) {
            dataset = discover(new Requests(session.transport(), link, deadline, traffic));
            known = dataset;
        }
        return dataset instanceof StarDataset star ? star.prefixes() : Map.of();
    }

    private RemoteDataset discover(Requests requests) {
        StarlaneException failure;
        try {
            Optional<RemoteDataset> found = identify(uri, requests);
            if (found.isPresent()) return found.get();
            failure = Failures.badInput(Transport.withoutQuery(uri)
                    + " is not a Starlane dataset, a fragments interface or a static export");
        } catch (StarlaneException e) {
            if (!StaticFiles.isAbsent(e)) throw e;
            failure = e;
        }
        // Object stores serve a directory's files, and for the directory an error or a listing.
        URI frontPage = StaticFiles.frontPage(uri);
        if (frontPage.getRawPath().equals(uri.getRawPath())) throw failure;
        try {
            Optional<RemoteDataset> found = identify(frontPage, requests);
            if (found.isPresent()) return found.get();
        } catch (StarlaneException e) {
            if (!StaticFiles.isAbsent(e)) throw e;
        }
        throw failure;
    }

    private Optional<RemoteDataset> identify(URI page, Requests requests) {
        return requests.send(Call.get(page, ACCEPT), reply -> {
            String name = Transport.withoutQuery(reply.uri());
            StarDataset before = known instanceof StarDataset dataset ? dataset : null;
            if (reply.mediaType().equals(Routes.DESCRIPTOR_TYPE)) {
                return Optional.of(
                        StarDataset.onServer(reply.uri(), Descriptor.read(name, reply.body()), session, before));
            }
            if (!reply.mediaType().isEmpty() && HydraServer.ACCEPT.contains(reply.mediaType() + ";")) {
                return Optional.of(new StockDataset(HydraServer.stock(reply), session.settings().strategy));
            }
            return StaticIndex.read(name, reply.body())
                    .map(descriptor -> inFiles(new StaticFiles(reply), descriptor, before, requests));
        });
    }

    /** A cache may go on serving the front page of a version that the host has dropped. */
    private RemoteDataset inFiles(
            StaticFiles files, Descriptor descriptor, @Nullable StarDataset before, Requests requests) {
        if (before != null) before.versionIfIncomplete().ifPresent(incompleteVersions::add);
        Descriptor newest = incompleteVersions.contains(descriptor.version())
                ? files.newestDescriptor(requests).orElse(descriptor)
                : descriptor;
        return StarDataset.inFiles(files, newest, session, before);
    }

    /** A stock server has no versions, so what is known of it never ages. */
    private record StockDataset(HydraServer server, Strategy strategy) implements RemoteDataset {
        @Override
        public boolean isFresh() {
            return true;
        }

        @Override
        public DatasetSource open(QueryContext context, Requests requests) {
            return new Fragments(server, context, requests).dataset(server.siteFor(strategy));
        }
    }
}
