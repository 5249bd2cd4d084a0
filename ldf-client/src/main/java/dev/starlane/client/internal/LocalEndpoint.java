package dev.starlane.client.internal;

import dev.starlane.client.internal.http.Traffic;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.source.LocalSource;
import dev.starlane.store.internal.Store;

/** A store on this machine. */
public record LocalEndpoint(Store store) implements Endpoint {
    @Override
    public DatasetSource open(QueryContext context, Traffic traffic) {
        return LocalSource.dataset(store, context);
    }
}
