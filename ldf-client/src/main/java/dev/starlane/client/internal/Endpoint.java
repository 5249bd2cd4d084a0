package dev.starlane.client.internal;

import dev.starlane.client.internal.http.Traffic;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.QueryContext;

/** One of a client's sources. Shared by all its queries. */
public interface Endpoint {
    /** The dataset as one query sees it: one version throughout. */
    DatasetSource open(QueryContext context, Traffic traffic);
}
