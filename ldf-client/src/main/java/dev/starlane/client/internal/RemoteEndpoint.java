package dev.starlane.client.internal;

import dev.starlane.client.internal.http.Call;
import dev.starlane.client.internal.http.LinkMeter;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.http.Traffic;
import dev.starlane.client.internal.star.StarDataset;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.protocol.internal.Descriptor;
import dev.starlane.protocol.internal.Routes;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/** A URL. What is behind it is found out on first use, and again when that knowledge has aged. */
public final class RemoteEndpoint implements Endpoint {
    private final URI uri;
    private final Session session;
    private final LinkMeter link = new LinkMeter();
    private volatile @Nullable StarDataset known;

    public RemoteEndpoint(URI uri, Session session) {
        this.uri = uri;
        this.session = session;
    }

    @Override
    public DatasetSource open(QueryContext context, Traffic traffic) {
        var requests = new Requests(session.transport(), link, context.deadline(), traffic);
        StarDataset dataset = known;
        if (dataset == null || !dataset.isFresh()) {
            dataset = discover(requests, dataset);
            known = dataset;
        }
        return dataset.open(context, requests);
    }

    private StarDataset discover(Requests requests, @Nullable StarDataset before) {
        return requests.send(Call.get(uri, Routes.DESCRIPTOR_TYPE), reply -> {
            if (!reply.mediaType().equals(Routes.DESCRIPTOR_TYPE)) {
                throw Failures.badInput(uri + " is not a Starlane dataset");
            }
            return StarDataset.of(reply.uri(), Descriptor.read(uri.toString(), reply.body()), session, before);
        });
    }
}
