package dev.starlane.client;

import dev.starlane.Progress;
import dev.starlane.client.internal.ClientSettings;
import dev.starlane.client.internal.Endpoint;
import dev.starlane.client.internal.LocalEndpoint;
import dev.starlane.client.internal.Outline;
import dev.starlane.client.internal.RemoteEndpoint;
import dev.starlane.client.internal.Session;
import dev.starlane.client.internal.http.Transport;
import dev.starlane.client.internal.shard.ShardedEndpoint;
import dev.starlane.cost.Strategy;
import dev.starlane.cost.internal.CostTerm;
import dev.starlane.engine.internal.Resources;
import dev.starlane.engine.internal.sparql.Queries;
import dev.starlane.engine.internal.sparql.Substitution;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.protocol.internal.UserAgent;
import dev.starlane.rdf.internal.ReadOptions;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.store.internal.Sources;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import javax.net.ssl.SSLContext;
import org.apache.jena.graph.Node;
import org.apache.jena.query.Query;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.exec.QueryExec;

/**
 * Answers SPARQL queries over Starlane servers, other fragments servers, SPARQL endpoints, stores and files. Several sources
 * are queried as their merged graph. A client is safe to share between threads, and is best kept for many queries: it
 * holds the connections, the partition cache and what it has measured of the link.
 *
 * <pre>{@code
 * try (var client = StarlaneClient.builder().source(URI.create("http://localhost:8080/sample")).build();
 *         var rows = client.select("SELECT * { ?s ?p ?o } LIMIT 10")) {
 *     rows.forEachRemaining(System.out::println);
 * }
 * }</pre>
 *
 * <p>Every failure is a {@link dev.starlane.StarlaneException}; results never end early in silence.
 */
public final class StarlaneClient implements AutoCloseable {
    private final Session session;

    private StarlaneClient(Session session) {
        this.session = session;
    }

    /** Returns a builder, which needs at least one source. */
    public static Builder builder() {
        return new Builder();
    }

    /** Starts a SELECT query. Rows are fetched as they are read. */
    public Solutions select(String query) {
        return prepare(query).select();
    }

    /** As {@link #select(String)}, with {@linkplain #prepare(String, Map) parameters}. */
    public Solutions select(String query, Map<String, ? extends Node> parameters) {
        return prepare(query, parameters).select();
    }

    /** Runs an ASK query. */
    public boolean ask(String query) {
        return prepare(query).ask();
    }

    /** As {@link #ask(String)}, with {@linkplain #prepare(String, Map) parameters}. */
    public boolean ask(String query, Map<String, ? extends Node> parameters) {
        return prepare(query, parameters).ask();
    }

    /** Starts a CONSTRUCT or DESCRIBE query. Triples are fetched as they are read. */
    public Triples triples(String query) {
        return prepare(query).triples();
    }

    /** As {@link #triples(String)}, with {@linkplain #prepare(String, Map) parameters}. */
    public Triples triples(String query, Map<String, ? extends Node> parameters) {
        return prepare(query, parameters).triples();
    }

    /** Parses a query for a run that can be cancelled and reported on. */
    public QueryRun prepare(String query) {
        return prepare(Queries.parse(query, Queries.DEFAULT_BASE));
    }

    /** As {@link #prepare(String)}, for a query that Jena has parsed or built. */
    public QueryRun prepare(Query query) {
        return new QueryRun(query, session);
    }

    /**
     * As {@link #prepare(String)}, with terms for some of the query's variables, by name. Such a variable has its term
     * wherever it stands, and the answer keeps its columns. A term is never read as SPARQL, so it may come from a user.
     *
     * <pre>{@code
     * client.select("SELECT ?book { ?book <http://schema.org/name> ?title }",
     *         Map.of("title", NodeFactory.createLiteralString(typed)));
     * }</pre>
     *
     * @throws dev.starlane.StarlaneException {@code BAD_INPUT} if the query lacks one of the variables or assigns it, or
     *     if a term cannot stand in its variable's place
     */
    public QueryRun prepare(String query, Map<String, ? extends Node> parameters) {
        return prepare(Queries.parse(query, Queries.DEFAULT_BASE), parameters);
    }

    /** As {@link #prepare(String, Map)}, for a query that Jena has parsed or built, which is not changed. */
    public QueryRun prepare(Query query, Map<String, ? extends Node> parameters) {
        return prepare(Substitution.apply(query, parameters));
    }

    /** As {@link #prepare(String, Map)}, behind Jena's interface. */
    public QueryExec queryExec(String query, Map<String, ? extends Node> parameters) {
        return new ClientQueryExec(prepare(query, parameters), datasetGraph());
    }

    /** As {@link #prepare(String)}, behind Jena's interface. {@code QueryExecutionAdapter.adapt} gives the Model API's. */
    public QueryExec queryExec(String query) {
        return new ClientQueryExec(prepare(query), datasetGraph());
    }

    /** As {@link #prepare(Query)}, behind Jena's interface. */
    public QueryExec queryExec(Query query) {
        return new ClientQueryExec(prepare(query), datasetGraph());
    }

    /**
     * Returns the sources as a read-only dataset, in which each {@code find} is a query. For SPARQL, use {@link
     * #queryExec}: Jena's own engine would ask for one binding at a time.
     */
    public DatasetGraph datasetGraph() {
        return new ClientDataset(this);
    }

    /**
     * Returns the namespace of each prefix that the sources' data or publishers declare. Of two sources that declare the
     * same prefix, the first wins. A server is asked again if its last word on them is ten seconds old.
     */
    public Map<String, String> prefixes() {
        return session.prefixes();
    }

    /**
     * Is for the {@code ldf} command, and no part of the API.
     *
     * @hidden
     */
    @SuppressWarnings("InvalidBlockTag") // Error Prone does not know that Javadoc hides methods too.
    public List<Outline> outlines() {
        return session.outlines();
    }

    /** Cancels the queries that are still running and releases the client's threads. */
    @Override
    public void close() {
        session.close();
    }

    /** Collects a client's sources and settings. */
    public static final class Builder {
        private final List<Function<Session, Endpoint>> sources = new ArrayList<>();
        private final ClientSettings settings = new ClientSettings();

        private Builder() {}

        /**
         * Adds a Starlane dataset, another fragments server, a static export, a {@code starlane-shards.json}, a SPARQL
         * endpoint, or an RDF or HDT file by its {@code http} or {@code https} URL. Nothing is requested before the first
         * query. A file is downloaded and built into a cached store.
         */
        public Builder source(URI dataset) {
            URI checked = Transport.checked(dataset);
            sources.add(session -> String.valueOf(checked.getPath()).endsWith('/' + ShardMap.FILE_NAME)
                    ? ShardedEndpoint.at(checked, session)
                    : new RemoteEndpoint(checked, session));
            return this;
        }

        /**
         * Adds a store, a shard directory, an HDT file or an RDF file, queried with no server; or a shard map, queried
         * wherever it locates its shards. An HDT or RDF file is first built into a cached store.
         */
        public Builder source(Path storeOrFile) {
            sources.add(session -> ShardMap.isAt(storeOrFile)
                    ? ShardedEndpoint.at(storeOrFile, session)
                    : new LocalEndpoint(Sources.open(storeOrFile, Progress.NONE)));
            return this;
        }

        /** Sends a bearer token with every request to the scheme, host and port of {@code server}, and with no other. */
        public Builder bearerToken(URI server, String token) {
            if (!token.matches("[!-~]+")) throw Failures.badInput("A token must be printable ASCII without spaces");
            Map<String, String> tokens = new HashMap<>(settings.tokens);
            tokens.put(Transport.origin(Transport.checked(server)), token);
            settings.tokens = Map.copyOf(tokens);
            return this;
        }

        /** Sets the {@code User-Agent} header. Public services ask for your program's name and a way to reach you. */
        public Builder userAgent(String userAgent) {
            settings.userAgent = UserAgent.checked(userAgent);
            return this;
        }

        /** Sets whom to trust over {@code https}, and any client certificate; the default is the JVM's context. */
        public Builder sslContext(SSLContext context) {
            settings.sslContext = context;
            return this;
        }

        /** Sets where the parts of a query run; the default is {@link Strategy#AUTO}. */
        public Builder strategy(Strategy strategy) {
            settings.strategy = strategy;
            return this;
        }

        /**
         * Makes the default graph the union of the sources' default graphs and all their named graphs, in which a triple
         * counts once. GRAPH still finds the named graphs, and a query with FROM or FROM NAMED is not affected.
         */
        public Builder unionDefaultGraph(boolean union) {
            settings.unionDefaultGraph = union;
            return this;
        }

        /** Sets how long a query may take, until its last row is read. By default there is no limit. */
        public Builder timeout(Duration timeout) {
            if (timeout.isNegative() || timeout.isZero()) throw Failures.badInput("The timeout must be above zero");
            settings.timeout = timeout;
            return this;
        }

        /** Keeps partitions in a directory, which outlives the client and which processes may share. */
        public Builder cacheDirectory(Path directory) {
            settings.cacheDirectory = directory;
            return this;
        }

        /** Sets the size of the cache directory; the default is 1 GiB. */
        public Builder diskCacheBytes(long bytes) {
            settings.diskCacheBytes = notNegative(bytes, "The disk cache's size");
            return this;
        }

        /** Sets the memory for partitions; the default is a quarter of the heap. */
        public Builder memoryCacheBytes(long bytes) {
            settings.memoryCacheBytes = notNegative(bytes, "The memory cache's size");
            return this;
        }

        /** Sets the memory in which one query sorts, groups and joins; the default is a third of the heap. */
        public Builder memoryBudgetBytes(long bytes) {
            settings.memoryBudgetBytes = notNegative(bytes, "The memory budget");
            return this;
        }

        /** Sets the disk space for the rows of one query that outgrow its memory; the default is 4 GiB, and 0 is none. */
        public Builder spillBytes(long bytes) {
            settings.spillBytes = notNegative(bytes, "The spill limit");
            return this;
        }

        /** Sets the directory, which must exist, for those rows; the default is the system's for temporary files. */
        public Builder spillDirectory(Path directory) {
            settings.spillDirectory = Resources.checkedDirectory(directory);
            return this;
        }

        /** Sets how many steps of matching the client takes before it hands on rows; the default is a million. */
        public Builder quantum(long steps) {
            settings.quantumSteps = Resources.checkedQuantum(steps);
            return this;
        }

        /** Sets how long a request is retried after a lost connection or a busy server; the default is 30 seconds. */
        public Builder retryFor(Duration patience) {
            notNegative(patience.toMillis(), "The time to retry for");
            settings.retryFor = patience;
            return this;
        }

        /** Sets how long a server may send nothing before the request counts as lost; the default is 60 seconds. */
        public Builder stallTimeout(Duration timeout) {
            if (timeout.toMillis() <= 0) throw Failures.badInput("The stall timeout must be above zero");
            settings.stallTimeout = timeout;
            return this;
        }

        /** Has servers say why they placed each star, and count its rows, for {@link QueryRun#report()}. */
        public Builder explain(boolean explain) {
            settings.explain = explain;
            return this;
        }

        /**
         * Is for the {@code ldf} command, and no part of the API: says how to read the files at URLs.
         *
         * @hidden
         */
        @SuppressWarnings("InvalidBlockTag") // Error Prone does not know that Javadoc hides methods too.
        public Builder readFiles(ReadOptions options, Progress progress) {
            settings.readOptions = options;
            settings.progress = progress;
            return this;
        }

        /** Leaves terms out of the cost model, for the experiment that shows what each is worth. */
        Builder omit(Set<CostTerm> terms) {
            settings.omittedCosts = Set.copyOf(terms);
            return this;
        }

        /** Opens the local sources and returns the client. */
        public StarlaneClient build() {
            if (sources.isEmpty()) throw Failures.badInput("A client needs at least one source");
            return new StarlaneClient(new Session(settings.copy(), sources));
        }

        private static long notNegative(long value, String what) {
            if (value < 0) throw Failures.badInput(what + " must not be negative");
            return value;
        }
    }
}
