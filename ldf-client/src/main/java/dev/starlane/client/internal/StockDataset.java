package dev.starlane.client.internal;

import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.hydra.Fragments;
import dev.starlane.client.internal.hydra.HydraServer;
import dev.starlane.cost.Strategy;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.QueryContext;

/** Another fragments server. It has no versions, so what is known of it never ages. */
record StockDataset(HydraServer server, Strategy strategy) implements RemoteDataset {
    @Override
    public boolean isFresh() {
        return true;
    }

    @Override
    public DatasetSource open(QueryContext context, Requests requests) {
        return new Fragments(server, context, requests).dataset(server.siteFor(strategy));
    }
}
