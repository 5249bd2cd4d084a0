package dev.starlane.server;

import dev.starlane.cost.internal.ServerState;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.server.internal.Dataset;
import dev.starlane.server.internal.Datasets;
import dev.starlane.server.internal.HttpServer;
import dev.starlane.server.internal.ServerSettings;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.UnaryOperator;

/**
 * A running Linked Data Fragments server.
 *
 * <pre>{@code
 * try (var server = StarlaneServer.builder().dataset("books", Path.of("books.ttl")).port(0).start()) {
 *     System.out.println(server.uri("books"));
 * }
 * }</pre>
 */
public final class StarlaneServer implements AutoCloseable {
    private final Datasets datasets;
    private final HttpServer http;

    private StarlaneServer(Datasets datasets, HttpServer http) {
        this.datasets = datasets;
        this.http = http;
    }

    /** Returns a builder for a server on 127.0.0.1, port 8080. */
    public static Builder builder() {
        return new Builder();
    }

    /** Returns the root of this server, with the port that it really listens on. */
    public URI uri() {
        return http.uri();
    }

    /** Returns the URL of one dataset, which is what clients are given. */
    public URI uri(String dataset) {
        return uri().resolve(datasets.named(dataset).pathSegment());
    }

    /** Waits until the server has been closed. */
    public void join() throws InterruptedException {
        http.join();
    }

    /** Stops the server. */
    @Override
    public void close() {
        http.close();
        datasets.close();
    }

    /** Collects a server's datasets and settings. */
    public static final class Builder {
        private final Map<String, Path> sources = new LinkedHashMap<>();
        private final ServerSettings settings = new ServerSettings();

        private Builder() {}

        /** Serves a store, an HDT file or an RDF file at {@code /name}. A file is first built into a cached store. */
        public Builder dataset(String name, Path source) {
            if (sources.putIfAbsent(Dataset.checkedName(name), source) != null) {
                throw Failures.badInput("Two datasets are named '" + name + "'");
            }
            return this;
        }

        /** Sets the address to listen on. */
        public Builder host(String host) {
            settings.host = host;
            return this;
        }

        /** Sets the port; 0 takes any free one. */
        public Builder port(int port) {
            if (port < 0 || port > 65_535) throw Failures.badInput("A port is from 0 to 65535, not " + port);
            settings.port = port;
            return this;
        }

        /** Sets the most solutions on one page of any interface, below their own defaults. */
        public Builder maxPageRows(int rows) {
            settings.maxPageRows = positive(rows, "The page size");
            return this;
        }

        /** Sets the most bindings that one request may carry. Starlane's client sends more in several. */
        public Builder maxBindings(int bindings) {
            settings.maxBindings = positive(bindings, "The limit on bindings");
            return this;
        }

        /** Sets the most triple patterns in one request. */
        public Builder maxPatterns(int patterns) {
            settings.maxPatterns = positive(patterns, "The limit on patterns");
            return this;
        }

        /** Sets the largest request body, before and after compression. */
        public Builder maxRequestBytes(int bytes) {
            settings.maxRequestBytes = positive(bytes, "The request size");
            return this;
        }

        /** Sets how many requests may match patterns at once; by default, one for each core. */
        public Builder workers(int workers) {
            settings.workers = positive(workers, "The number of workers");
            return this;
        }

        /** Sets how many requests may wait for a worker. Others are answered with 503. */
        public Builder maxQueued(int requests) {
            settings.maxQueued = positive(requests, "The queue's length");
            return this;
        }

        /** Sets the disk space for each dataset's partitions; by default a store stays within four times its HDT. */
        public Builder partitionCacheBytes(long bytes) {
            settings.partitionCacheBytes = OptionalLong.of(bytes);
            return this;
        }

        /** Sets how long clients may follow a plan before they ask for a new one. */
        public Builder planLifetime(Duration lifetime) {
            if (lifetime.isNegative() || lifetime.toDays() > 0) {
                throw Failures.badInput("A plan's lifetime is from zero to one day");
            }
            settings.planLifetime = lifetime;
            return this;
        }

        /** Adjusts each reading of the load before the planner sees it, so that tests need not overload a machine. */
        Builder load(UnaryOperator<ServerState> adjustment) {
            settings.loadAdjustment = adjustment;
            return this;
        }

        /** Opens the datasets and starts listening. */
        public StarlaneServer start() {
            ServerSettings fixed = settings.copy();
            Datasets datasets = Datasets.open(sources, fixed);
            try {
                return new StarlaneServer(datasets, HttpServer.start(datasets, fixed));
            } catch (RuntimeException e) {
                datasets.close();
                throw e;
            }
        }

        private static int positive(int value, String what) {
            if (value < 1) throw Failures.badInput(what + " must be at least 1, not " + value);
            return value;
        }
    }
}
