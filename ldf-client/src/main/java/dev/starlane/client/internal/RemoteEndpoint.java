package dev.starlane.client.internal;

import dev.starlane.client.internal.http.LinkMeter;
import dev.starlane.client.internal.http.Reply;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.http.Traffic;
import dev.starlane.client.internal.http.Transport;
import dev.starlane.client.internal.sparql.SparqlDataset;
import dev.starlane.client.internal.star.StarDataset;
import dev.starlane.client.internal.star.StaticFiles;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.Deadline;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.protocol.internal.Descriptor;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.protocol.internal.StaticIndex;
import dev.starlane.store.internal.Store;
import java.net.URI;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.jena.query.Query;
import org.jspecify.annotations.Nullable;

/** A URL. What is behind it is found out on first use, and again when that knowledge has aged. */
public final class RemoteEndpoint implements Endpoint {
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
        Requests requests = requests(context.deadline(), traffic);
        return dataset(requests).open(context, requests);
    }

    @Override
    public Optional<Store> localStore(Deadline deadline, Traffic traffic) {
        return dataset(requests(deadline, traffic)) instanceof FileDataset file
                ? Optional.of(file.store())
                : Optional.empty();
    }

    @Override
    public Optional<Rows> answer(Query query, QueryContext context, Traffic traffic) {
        Requests requests = requests(context.deadline(), traffic);
        return dataset(requests) instanceof SparqlDataset endpoint
                ? endpoint.answer(query, context, requests)
                : Optional.empty();
    }

    @Override
    public Map<String, String> prefixes(Deadline deadline, Traffic traffic) {
        Requests requests = requests(deadline, traffic);
        RemoteDataset dataset =
                known instanceof StarDataset star && !star.hasFreshPrefixes() ? discover(requests) : dataset(requests);
        if (dataset instanceof FileDataset file) return file.store().prefixes();
        return dataset instanceof StarDataset star ? star.prefixes() : Map.of();
    }

    Requests requests(Deadline deadline, Traffic traffic) {
        return new Requests(session.transport(), link, deadline, traffic);
    }

    RemoteDataset dataset(Requests requests) {
        RemoteDataset dataset = known;
        return dataset != null && dataset.isFresh() ? dataset : discover(requests);
    }

    private RemoteDataset discover(Requests requests) {
        RemoteDataset found = Discovery.find(uri, session.settings(), requests, reply -> asStarlane(reply, requests));
        known = found;
        return found;
    }

    private Optional<RemoteDataset> asStarlane(Reply reply, Requests requests) {
        String name = Transport.withoutQuery(reply.uri());
        StarDataset before = known instanceof StarDataset dataset ? dataset : null;
        if (reply.mediaType().equals(Routes.DESCRIPTOR_TYPE)) {
            return Optional.of(StarDataset.onServer(reply.uri(), Descriptor.read(name, reply.body()), session, before));
        }
        return StaticIndex.read(name, reply.body())
                .map(descriptor -> inFiles(new StaticFiles(reply), descriptor, before, requests));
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
}
