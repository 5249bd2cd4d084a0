package dev.starlane.cli;

import dev.starlane.server.StarlaneServer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import picocli.CommandLine.Option;

/** The flags for a server's limits. Only those that are given reach the builder, which has the defaults. */
final class ServerLimits {
    private final List<Consumer<StarlaneServer.Builder>> settings = new ArrayList<>();

    void applyTo(StarlaneServer.Builder builder) {
        settings.forEach(setting -> setting.accept(builder));
    }

    private static int capped(long bytes) {
        return (int) Math.min(bytes, 1 << 30);
    }

    @Option(
            names = "--max-page-rows",
            paramLabel = "N",
            description = "The most solutions on a page (default: each interface's own).")
    void maxPageRows(int count) {
        settings.add(builder -> builder.maxPageRows(count));
    }

    @Option(
            names = "--max-bindings",
            paramLabel = "N",
            description = "The most bindings in a request (default: 65536).")
    void maxBindings(int count) {
        settings.add(builder -> builder.maxBindings(count));
    }

    @Option(
            names = "--max-patterns",
            paramLabel = "N",
            description = "The most triple patterns in a basic graph pattern (default: 256).")
    void maxPatterns(int count) {
        settings.add(builder -> builder.maxPatterns(count));
    }

    @Option(
            names = "--max-query-depth",
            paramLabel = "N",
            description = "The deepest nesting of brackets in a query (default: 128).")
    void maxQueryDepth(int count) {
        settings.add(builder -> builder.maxQueryDepth(count));
    }

    @Option(
            names = "--max-request-size",
            paramLabel = "SIZE",
            converter = ByteSize.class,
            description = "The largest request body (default: 8M).")
    void maxRequestBytes(long bytes) {
        settings.add(builder -> builder.maxRequestBytes(capped(bytes)));
    }

    @Option(
            names = "--max-header-size",
            paramLabel = "SIZE",
            converter = ByteSize.class,
            description = "The largest URL and headers (default: 64K).")
    void maxHeaderBytes(long bytes) {
        settings.add(builder -> builder.maxHeaderBytes(capped(bytes)));
    }

    @Option(
            names = "--max-client-rate",
            paramLabel = "N",
            description = "The most requests a second from one address (default: 100000).")
    void maxClientRate(int count) {
        settings.add(builder -> builder.maxClientRate(count));
    }

    @Option(names = "--max-connections", paramLabel = "N", description = "The most open connections (default: 4096).")
    void maxConnections(int count) {
        settings.add(builder -> builder.maxConnections(count));
    }

    @Option(
            names = "--max-in-flight",
            paramLabel = "N",
            description = "The most requests being answered (default: 1024).")
    void maxInFlight(int count) {
        settings.add(builder -> builder.maxInFlight(count));
    }

    @Option(
            names = "--max-held-memory",
            paramLabel = "SIZE",
            converter = ByteSize.class,
            description = "The memory for all requests and responses (default: a quarter of the heap).")
    void maxHeldBytes(long bytes) {
        settings.add(builder -> builder.maxHeldBytes(bytes));
    }

    @Option(
            names = "--client-timeout",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description = "Drop a client that stalls this long (default: 30).")
    void clientTimeout(Duration time) {
        settings.add(builder -> builder.clientTimeout(time));
    }

    @Option(
            names = "--workers",
            paramLabel = "N",
            description = "Requests that match at once, of the cheap and of the costly kind (default: the cores).")
    void workers(int count) {
        settings.add(builder -> builder.workers(count));
    }

    @Option(
            names = "--max-queued",
            paramLabel = "N",
            description = "Requests of each kind that wait for a worker (default: 256).")
    void maxQueued(int count) {
        settings.add(builder -> builder.maxQueued(count));
    }

    @Option(
            names = "--partition-cache-size",
            paramLabel = "SIZE",
            converter = ByteSize.class,
            description = "The disk for each dataset's partitions (default: a store stays within 4 times its HDT).")
    void partitionCacheBytes(long bytes) {
        settings.add(builder -> builder.partitionCacheBytes(bytes));
    }

    @Option(
            names = "--cut-threads",
            paramLabel = "N",
            description = "Partitions of a dataset that are cut at once (default: half the workers).")
    void cutThreads(int count) {
        settings.add(builder -> builder.cutThreads(count));
    }

    @Option(
            names = "--max-awaiting-cuts",
            paramLabel = "N",
            description = "Requests that wait for a partition to be cut (default: 256).")
    void maxAwaitingCuts(int count) {
        settings.add(builder -> builder.maxAwaitingCuts(count));
    }

    @Option(
            names = "--plan-lifetime",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description = "How long a client may follow a plan (default: 10).")
    void planLifetime(Duration time) {
        settings.add(builder -> builder.planLifetime(time));
    }

    @Option(
            names = "--sparql-timeout",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description = "Stop a SPARQL query after this long (default: 60).")
    void sparqlTimeout(Duration time) {
        settings.add(builder -> builder.sparqlTimeout(time));
    }

    @Option(
            names = "--sparql-concurrency",
            paramLabel = "N",
            description = "SPARQL queries that run at once (default: 8).")
    void sparqlConcurrency(int count) {
        settings.add(builder -> builder.sparqlConcurrency(count));
    }

    @Option(
            names = "--sparql-memory",
            paramLabel = "SIZE",
            converter = ByteSize.class,
            description = "The memory for each SPARQL query (default: its share of half the heap).")
    void sparqlMemoryBytes(long bytes) {
        settings.add(builder -> builder.sparqlMemoryBytes(bytes));
    }

    @Option(
            names = "--spill-limit",
            paramLabel = "SIZE",
            converter = ByteSize.class,
            description = "The disk for each query's rows that outgrow its memory; 0 is none (default: 1G).")
    void spillBytes(long bytes) {
        settings.add(builder -> builder.spillBytes(bytes));
    }

    @Option(
            names = "--temp-dir",
            paramLabel = "DIR",
            description = "Keep those rows and the search index here (default: the system's temporary directory).")
    void spillDirectory(Path directory) {
        settings.add(builder -> builder.spillDirectory(directory));
    }

    @Option(
            names = "--reload-interval",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description = "Look for changed sources this often (default: 2).")
    void reloadInterval(Duration time) {
        settings.add(builder -> builder.reloadInterval(time));
    }

    @Option(
            names = "--version-grace",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description = "Keep serving a replaced version this long (default: 300).")
    void versionGrace(Duration time) {
        settings.add(builder -> builder.versionGrace(time));
    }

    @Option(
            names = "--shutdown-grace",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description = "Let requests finish this long when stopping (default: 10).")
    void shutdownGrace(Duration time) {
        settings.add(builder -> builder.shutdownGrace(time));
    }
}
