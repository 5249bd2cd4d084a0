package dev.starlane.server;

import dev.starlane.cost.internal.ServerState;
import dev.starlane.engine.internal.Resources;
import dev.starlane.family.internal.WorkloadReader;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.LoggedWarnings;
import dev.starlane.rdf.internal.ReadOptions;
import dev.starlane.server.internal.Dataset;
import dev.starlane.server.internal.DatasetSettings;
import dev.starlane.server.internal.Datasets;
import dev.starlane.server.internal.Example;
import dev.starlane.server.internal.HttpServer;
import dev.starlane.server.internal.Metadata;
import dev.starlane.server.internal.PemFiles;
import dev.starlane.server.internal.QueryLog;
import dev.starlane.server.internal.ServerSettings;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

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

    /** Stops the server, once the requests in flight have ended or the grace period has. May be called again. */
    @Override
    public synchronized void close() {
        http.close();
        datasets.close();
    }

    /** Collects a server's datasets and settings. */
    public static final class Builder {
        private final Map<String, DatasetSettings> sources = new LinkedHashMap<>();
        private final ServerSettings settings = new ServerSettings();

        private Builder() {}

        /** Serves a store, an HDT file or an RDF file at {@code /name}. A file is first built into a cached store. */
        public Builder dataset(String name, Path source) {
            return dataset(name, source, UnaryOperator.identity());
        }

        /** Serves the store that {@code toStore} makes of a source, at the start and whenever the source has changed. */
        public Builder dataset(String name, Path source, UnaryOperator<Path> toStore) {
            var dataset =
                    new DatasetSettings(source, toStore, Metadata.titled(name), List.of(), false, List.of(), true);
            if (sources.putIfAbsent(Dataset.checkedName(name), dataset) != null) {
                throw Failures.badInput("Two datasets are named '" + name + "'");
            }
            return this;
        }

        /** Gives a dataset, added before, a title and a description. */
        public Builder describe(String dataset, String title, String description) {
            return change(dataset, old -> old.withTitle(title).withDescription(description));
        }

        /** States the licence of a dataset, added before, by its URL or in words. */
        public Builder license(String dataset, String license) {
            return change(dataset, old -> old.withLicense(license));
        }

        /** Gives a dataset, added before, a prefix, which wins over those of its data and the well-known ones. */
        public Builder prefix(String dataset, String prefix, String namespace) {
            return change(dataset, old -> old.withPrefix(prefix, namespace));
        }

        /** Adds an example query, which may use the dataset's prefixes. A dataset that has any gets no generated ones. */
        public Builder example(String dataset, String title, String query) {
            return change(dataset, old -> old.withExample(new Example(title, query)));
        }

        private Builder change(String dataset, UnaryOperator<Metadata> change) {
            sources.put(
                    dataset,
                    added(dataset).withMetadata(change.apply(added(dataset).metadata())));
            return this;
        }

        /** Makes a dataset, added before, answer the requests for the IRIs that start with an http or https URL. */
        public Builder namespace(String dataset, String namespace) {
            if (!Metadata.isUrl(namespace)) {
                throw Failures.badInput("A namespace is an http or https IRI, not '" + namespace + "'");
            }
            sources.put(dataset, added(dataset).withNamespace(namespace));
            return this;
        }

        /** Switches the search for labels on, as it is by default, or off. */
        public Builder search(boolean enabled) {
            settings.search = enabled;
            return this;
        }

        /** Switches that search off for one dataset that was added before. */
        public Builder withoutSearch(String dataset) {
            sources.put(dataset, added(dataset).withoutSearch());
            return this;
        }

        /** Serves a dataset, added before, only to requests with this bearer token or another of its own. */
        public Builder bearerToken(String dataset, String token) {
            if (!token.matches("[!-~]+")) throw Failures.badInput("A token is printable ASCII without spaces");
            sources.put(dataset, added(dataset).withToken(token));
            return this;
        }

        /**
         * Sets whether the default graph of every dataset is the union of all its graphs. A store that was built that way
         * is always served so. If another has both a default graph and named graphs, a copy is built in the user's cache.
         */
        public Builder unionDefaultGraph(boolean union) {
            settings.unionDefault = union;
            return this;
        }

        /** As {@link #unionDefaultGraph}, for one dataset that was added before. */
        public Builder unionDefaultGraphOf(String dataset) {
            sources.put(dataset, added(dataset).withUnionDefault());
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

        /** Sets the server's root as clients see it behind a proxy. By default it is taken from each request. */
        public Builder baseUrl(URI root) {
            if (!root.toString().matches("https?://[^/?#@]+(/[^?#]*)?")) {
                throw Failures.badInput("The base URL must be http or https, without a query, not '" + root + "'");
            }
            settings.baseUrl = root.toASCIIString().replaceFirst("/*$", "/");
            return this;
        }

        /** Believes the Forwarded and X-Forwarded-* headers from an address, or a range such as {@code 10.0.0.0/8}. */
        public Builder trustProxy(String addresses) {
            settings.trustedProxies = plus(settings.trustedProxies, addresses);
            return this;
        }

        /** Serves HTTPS instead of HTTP, from PEM files; the key is unencrypted PKCS #8. */
        public Builder tls(Path certificateChain, Path privateKey) {
            settings.tls = PemFiles.context(certificateChain, privateKey);
            return this;
        }

        /** Passes one line for each request, in the combined log format, from many threads. */
        public Builder accessLog(Consumer<String> lines) {
            settings.accessLog = lines;
            return this;
        }

        /** Passes one line for each SPARQL query and each pattern that a client has planned, from many threads. */
        public Builder queryLog(Consumer<String> lines) {
            settings.queryLog = new QueryLog(lines);
            return this;
        }

        /** Reads a query log or a directory of {@code .rq} files, to cut the partitions that serve it best and evict them last. */
        public Builder workload(Path queries) {
            settings.workload = WorkloadReader.read(
                    List.of(queries), ReadOptions.DEFAULTS, new LoggedWarnings(StarlaneServer.class));
            return this;
        }

        /** Switches {@code /name/sparql} on, as it is by default, or off. */
        public Builder sparql(boolean enabled) {
            settings.sparql = enabled;
            return this;
        }

        /** Lets SERVICE and FROM reach {@code host:port}, or a host on the usual ports of HTTP and HTTPS. */
        public Builder allowHost(String host) {
            if (!host.matches("([-A-Za-z0-9.]+|\\[[0-9A-Fa-f:.]+])(:[1-9][0-9]{0,4})?")) {
                throw Failures.badInput("'" + host + "' is not a host such as example.org or example.org:8890");
            }
            settings.allowedHosts = plus(settings.allowedHosts, host.toLowerCase(Locale.ROOT));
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

        /** Sets the most triple patterns in one basic graph pattern. */
        public Builder maxPatterns(int patterns) {
            settings.maxPatterns = positive(patterns, "The limit on patterns");
            return this;
        }

        /** Sets the largest request body, before and after compression. */
        public Builder maxRequestBytes(int bytes) {
            settings.maxRequestBytes = positive(bytes, "The request size");
            return this;
        }

        /** Sets how many costly requests, and how many cheap ones, may match patterns at once; by default, the cores. */
        public Builder workers(int workers) {
            settings.workers = positive(workers, "The number of workers");
            return this;
        }

        /** Sets how many requests of each kind may wait for a worker. Others are answered with 503. */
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

        /** Sets how deeply a query's brackets may nest. */
        public Builder maxQueryDepth(int depth) {
            settings.maxQueryDepth = positive(depth, "The limit on nesting");
            return this;
        }

        /** Sets the most bytes in a request's URL and headers. */
        public Builder maxHeaderBytes(int bytes) {
            settings.maxHeaderBytes = positive(bytes, "The header size");
            return this;
        }

        /** Sets how many requests a second one address may send. Others are answered with 429. */
        public Builder maxClientRate(int requestsPerSecond) {
            settings.maxClientRate = positive(requestsPerSecond, "The rate");
            return this;
        }

        /** Sets how many connections may be open. Others wait to be accepted. */
        public Builder maxConnections(int connections) {
            settings.maxConnections = positive(connections, "The limit on connections");
            return this;
        }

        /** Sets how many requests may be in flight. Others are answered with 503. */
        public Builder maxInFlight(int requests) {
            settings.maxInFlight = positive(requests, "The limit on requests");
            return this;
        }

        /** Sets how many requests may wait for partitions to be cut. Others are answered with 503. */
        public Builder maxAwaitingCuts(int requests) {
            settings.maxAwaitingCuts = positive(requests, "The limit on waiting");
            return this;
        }

        /** Sets how many SPARQL queries may run at once. Others are answered with 503. */
        public Builder sparqlConcurrency(int queries) {
            settings.sparqlConcurrency = positive(queries, "The limit on queries");
            return this;
        }

        /** Sets how long a client may stall in sending or reading. */
        public Builder clientTimeout(Duration timeout) {
            settings.clientTimeout = within(timeout, 1, "The client timeout");
            return this;
        }

        /** Sets how long a SPARQL query may take, with the sending of its answer. */
        public Builder sparqlTimeout(Duration timeout) {
            settings.sparqlTimeout = within(timeout, 1, "The SPARQL timeout");
            return this;
        }

        /** Sets how often sources are checked for changes; zero is never. */
        public Builder reloadInterval(Duration interval) {
            settings.reloadInterval = within(interval, 0, "The reload interval");
            return this;
        }

        /** Sets whether a source that has become empty replaces a dataset that is not. By default the old data stays. */
        public Builder allowEmptyReload(boolean allowed) {
            settings.allowEmptyReload = allowed;
            return this;
        }

        /** Sets how long a replaced version is still served to the queries that began on it. */
        public Builder versionGrace(Duration grace) {
            settings.versionGrace = within(grace, 0, "The grace period");
            return this;
        }

        /** Sets how long closing the server waits for requests to end. */
        public Builder shutdownGrace(Duration grace) {
            settings.shutdownGrace = within(grace, 0, "The grace period");
            return this;
        }

        /** Sets the memory that all requests and unsent responses may hold; by default, a quarter of the heap. */
        public Builder maxHeldBytes(long bytes) {
            settings.maxHeldBytes = positive(bytes, "The memory for requests");
            return this;
        }

        /** Sets how many partitions of a dataset are cut at once; by default, half as many as there are workers. */
        public Builder cutThreads(int threads) {
            settings.cutThreads = OptionalInt.of(positive(threads, "The number of threads"));
            return this;
        }

        /** Sets the memory of each SPARQL query; by default, those that may run at once share half the heap. */
        public Builder sparqlMemoryBytes(long bytes) {
            settings.sparqlMemoryBytes = OptionalLong.of(positive(bytes, "The memory for a query"));
            return this;
        }

        /** Sets the disk space for the rows of one query that outgrow its memory; the default is 1 GiB, and 0 is none. */
        public Builder spillBytes(long bytes) {
            if (bytes < 0) throw Failures.badInput("The spill limit must not be negative");
            settings.spillBytes = bytes;
            return this;
        }

        /** Sets the directory, which must exist, for those rows; the default is the system's for temporary files. */
        public Builder spillDirectory(Path directory) {
            settings.spillDirectory = Resources.checkedDirectory(directory);
            return this;
        }

        /**
         * Sets how many steps of matching a query takes before it can be suspended, a million by default, and how many
         * such quanta may go into one page, 256 by default.
         */
        public Builder quantum(long steps, int quantaPerPage) {
            settings.quantumSteps = Resources.checkedQuantum(steps);
            settings.quantaPerPage = positive(quantaPerPage, "The number of quanta in a page");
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

        private DatasetSettings added(String name) {
            DatasetSettings dataset = sources.get(name);
            if (dataset == null) {
                throw Failures.badInput("There is no dataset '" + name + "' among " + sources.keySet());
            }
            return dataset;
        }

        private static List<String> plus(List<String> list, String item) {
            return Stream.concat(list.stream(), Stream.of(item)).toList();
        }

        private static <N extends Number> N positive(N value, String what) {
            if (value.longValue() < 1) throw Failures.badInput(what + " must be at least 1, not " + value);
            return value;
        }

        private static Duration within(Duration time, long leastMillis, String what) {
            if (time.compareTo(Duration.ofMillis(leastMillis)) < 0 || time.toDays() > 365) {
                throw Failures.badInput(what + " is from " + leastMillis + " ms to a year");
            }
            return time;
        }
    }
}
