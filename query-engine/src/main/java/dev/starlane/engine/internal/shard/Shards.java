package dev.starlane.engine.internal.shard;

import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.QueryContext;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** The shards of one layout, wherever they are, for one query. */
public interface Shards {
    /** Opens a shard as the version that the layout's map names, or fails. Called from many threads. */
    DatasetSource open(int shard, QueryContext context);

    /** Runs the work of several shards at once. */
    CompletableFuture<Optional<Batch>> inBackground(Supplier<Optional<Batch>> work);
}
