package dev.starlane.client.internal;

import dev.starlane.client.internal.http.Requests;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.source.LocalSource;
import dev.starlane.store.internal.Store;
import java.time.Duration;

/** A file from the Web, built into a store on this machine. */
record FileDataset(Store store, long freshUntilNanos) implements RemoteDataset {
    private static final Duration FRESH_FOR = Duration.ofSeconds(10);

    /** For a server that cannot say that a file is unchanged except by sending it again. */
    private static final Duration FRESH_FOR_WITHOUT_CONDITIONS = Duration.ofMinutes(10);

    static FileDataset of(Store store, boolean hasConditions) {
        return new FileDataset(
                store, System.nanoTime() + (hasConditions ? FRESH_FOR : FRESH_FOR_WITHOUT_CONDITIONS).toNanos());
    }

    @Override
    public boolean isFresh() {
        return System.nanoTime() - freshUntilNanos < 0;
    }

    @Override
    public DatasetSource open(QueryContext context, Requests requests) {
        return LocalSource.dataset(store, context);
    }
}
