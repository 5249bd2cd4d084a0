package dev.starlane.experiments.internal.system;

import dev.starlane.client.QueryReport;
import dev.starlane.experiments.internal.data.Tally;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** One client of some system, which runs one query at a time. */
public interface QueryClient extends AutoCloseable {
    /** Does what must not count as a query's time, such as starting a process. */
    default void prepare() throws IOException {}

    /**
     * Reads a whole answer into a tally.
     *
     * @param stop completes, on another thread, if the query must end now
     * @return where the stars ran, if this is Starlane
     */
    List<QueryReport.Star> select(String query, Tally tally, CompletableFuture<?> stop) throws IOException;

    @Override
    default void close() {}
}
