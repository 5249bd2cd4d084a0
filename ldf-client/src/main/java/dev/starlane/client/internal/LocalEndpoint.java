package dev.starlane.client.internal;

import dev.starlane.client.internal.http.Traffic;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.Deadline;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.source.LocalSource;
import dev.starlane.store.internal.Store;
import java.util.Map;
import java.util.Optional;

/** A store on this machine. */
public record LocalEndpoint(Store store) implements Endpoint {
    @Override
    public Optional<Store> localStore(Deadline deadline, Traffic traffic) {
        return Optional.of(store);
    }

    @Override
    public DatasetSource open(QueryContext context, Traffic traffic) {
        return LocalSource.dataset(store, context);
    }

    @Override
    public Map<String, String> prefixes(Deadline deadline, Traffic traffic) {
        return store.prefixes();
    }
}
