package dev.starlane.client.internal;

import dev.starlane.client.internal.http.Requests;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.QueryContext;

/** What a client has found at a URL. Shared by queries. */
public interface RemoteDataset {
    /** Whether a new query may start on this without asking the server first. */
    boolean isFresh();

    DatasetSource open(QueryContext context, Requests requests);
}
