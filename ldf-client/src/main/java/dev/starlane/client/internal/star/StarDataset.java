package dev.starlane.client.internal.star;

import static java.util.Objects.requireNonNull;

import dev.starlane.StarlaneException;
import dev.starlane.StarlaneException.Kind;
import dev.starlane.client.internal.LazyDataset;
import dev.starlane.client.internal.RemoteDataset;
import dev.starlane.client.internal.Session;
import dev.starlane.client.internal.http.Call;
import dev.starlane.client.internal.http.Reply;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.http.Transport;
import dev.starlane.client.internal.hydra.Fragments;
import dev.starlane.client.internal.hydra.HydraGraph;
import dev.starlane.client.internal.hydra.HydraServer;
import dev.starlane.cost.Strategy;
import dev.starlane.cost.internal.Site;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.Placement;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.plan.Sequel;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.source.QuadDataset;
import dev.starlane.family.internal.Catalog;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.protocol.internal.Compression;
import dev.starlane.protocol.internal.Descriptor;
import dev.starlane.protocol.internal.Routes;
import java.net.URI;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.jspecify.annotations.Nullable;

/**
 * One version of a dataset on a Starlane server or in a static export, and what the client has learnt of it. Shared by
 * queries.
 */
public final class StarDataset implements RemoteDataset {
    /** How long queries that never reach the server may rely on its last word about the version. */
    private static final Duration FRESH_FOR = Duration.ofSeconds(10);

    /** A server without a table of quads may be too old to leave the default graph out, so this many are asked singly. */
    private static final int FEW_GRAPHS = 2;

    private final String url;
    private final Descriptor descriptor;
    private final Session session;
    private final Map<Integer, GraphKnowledge> graphs = new ConcurrentHashMap<>();
    private final Map<Node, Integer> names = new LinkedHashMap<>();
    private volatile long freshUntilNanos;
    private volatile long describedNanos;
    /** By whether it is the one for the table of triple terms. */
    private final Map<Boolean, HydraServer> hydra = new ConcurrentHashMap<>();
    /** Null on a server. Replaced whenever the front page is read, since the signatures in its URLs expire. */
    private volatile @Nullable StaticFiles files;

    private volatile boolean lacksFiles;
    private @Nullable HeldPartitions held;

    private StarDataset(String url, Descriptor descriptor, Session session) {
        this.url = url;
        this.descriptor = descriptor;
        this.session = session;
        for (int i = 1; i < descriptor.graphs().size(); i++) {
            String name = descriptor.graphs().get(i).name();
            if (name == null) throw Failures.damaged(url, "a named graph has no name");
            names.put(Terms.node(name), i);
        }
        if (descriptor.quads() != null) {
            descriptor.quads().separate().forEach((name, number) -> names.put(Terms.node(name), number));
        }
    }

    /** The dataset that a server's descriptor from {@code uri} describes; {@code before} itself if nothing has changed. */
    public static StarDataset onServer(URI uri, Descriptor descriptor, Session session, @Nullable StarDataset before) {
        return new StarDataset(Transport.withoutQuery(uri), descriptor, session).orSame(before);
    }

    /** The same for the front page of a static export. */
    public static StarDataset inFiles(
            StaticFiles files, Descriptor descriptor, Session session, @Nullable StarDataset before) {
        String directory = files.url();
        Strategy strategy = session.settings().strategy;
        if (strategy != Strategy.AUTO && strategy != Strategy.SHIP) {
            throw Failures.badInput(directory + " is a static export, which does not offer the strategy "
                    + strategy.label() + "; use auto or ship");
        }
        StarDataset dataset = new StarDataset(directory, descriptor, session).orSame(before);
        dataset.files = files;
        return dataset;
    }

    /** This version of a static export, if one of its files was found missing. */
    public Optional<String> versionIfIncomplete() {
        return lacksFiles ? Optional.of(descriptor.version()) : Optional.empty();
    }

    private StarDataset orSame(@Nullable StarDataset before) {
        StarDataset dataset =
                before != null && before.url.equals(url) && before.descriptor.equals(descriptor) ? before : this;
        dataset.heard(descriptor.version());
        dataset.describedNanos = System.nanoTime();
        return dataset;
    }

    public Map<String, String> prefixes() {
        return descriptor.namespaces();
    }

    /** Prefixes can change while the version stays, so only a descriptor vouches for them, and no other answer. */
    public boolean hasFreshPrefixes() {
        return isFresh() && System.nanoTime() - describedNanos < FRESH_FOR.toNanos();
    }

    @Override
    public boolean isFresh() {
        return System.nanoTime() - freshUntilNanos < 0;
    }

    @Override
    public DatasetSource open(QueryContext context, Requests requests) {
        return graphs(context, requests).withTripleTerms(() -> tripleTerms(context, requests));
    }

    private Optional<GraphSource> tripleTerms(QueryContext context, Requests requests) {
        Descriptor.TripleTermTable entry = descriptor.tripleTerms();
        if (entry == null) return Optional.empty();
        if (entry.table() == 0) return Optional.of(GraphSource.EMPTY);
        Strategy strategy = session.settings().strategy;
        return Optional.of(
                strategy == Strategy.TPF || strategy == Strategy.BRTPF
                        ? fragments(knowledge(entry.table(), null), strategy, context, requests)
                        : graph(entry.table(), null, context, requests));
    }

    private GraphSource graph(int number, @Nullable Node name, QueryContext context, Requests requests) {
        GraphKnowledge graph = knowledge(number, name);
        return files != null
                ? new StaticGraph(graph, context, requests)
                : new StarGraph(graph, context, requests).forStrategy();
    }

    private DatasetSource graphs(QueryContext context, Requests requests) {
        Strategy strategy = session.settings().strategy;
        if (strategy == Strategy.TPF || strategy == Strategy.BRTPF) return asFragments(strategy, context, requests);

        GraphSource defaultGraph = graph(0, null, context, requests);
        DatasetSource listed = DatasetSource.of(
                descriptor.graphs().get(0).triples() == 0 ? new Empty(defaultGraph) : defaultGraph,
                names.keySet(),
                name -> graph(requireNonNull(names.get(name)), name, context, requests));
        Descriptor.Quads quads = descriptor.quads();
        if (quads == null) return listed;
        // Most queries read only the default graph, and need not look into the cache for the quads' partitions.
        return new LazyDataset(
                listed.defaultGraph(), () -> new QuadDataset(listed, quads(quads, context, requests), null, context));
    }

    private GraphSource quads(Descriptor.Quads quads, QueryContext context, Requests requests) {
        if (files == null && !descriptor.offers(Descriptor.QUAD_PATTERNS)) {
            throw Failures.badInput(
                    url
                            + " does not offer its named graphs in a way that this client knows; upgrade Starlane to query them");
        }
        GraphKnowledge table = knowledge(quads.table(), null);
        return files != null
                ? new StaticGraph(table, context, requests)
                : new StarGraph(table, context, requests).forQuads(quads.graphs());
    }

    /** A graph that the descriptor calls empty. It is asked all the same, so that the client hears of a new version. */
    private record Empty(GraphSource graph) implements GraphSource {
        @Override
        public Rows match(Subplan subplan, Batch keys) {
            return graph.match(subplan, keys);
        }

        @Override
        public Placement place(Subplan subplan, Batch keys, @Nullable Sequel sequel) {
            return graph.place(subplan, keys, sequel);
        }

        @Override
        public long estimate(Triple pattern) {
            return 0;
        }

        @Override
        public boolean isKnownEmpty() {
            return true;
        }
    }

    private GraphKnowledge knowledge(int table, @Nullable Node name) {
        return graphs.computeIfAbsent(table, index -> new GraphKnowledge(this, index, name));
    }

    /** Whether the server has this version, as its newest or as one that it replaced a short while ago. */
    public boolean isServed(Requests requests) {
        try {
            var unused = download(requests, Routes.file(descriptor.version(), 0, Routes.CATALOG), "application/json");
            return true;
        } catch (StarlaneException e) {
            if (e.kind() != Kind.VERSION_CHANGED) throw e;
            return false;
        }
    }

    /** The dataset through the server's Hydra interface alone. */
    private DatasetSource asFragments(Strategy strategy, QueryContext context, Requests requests) {
        HydraServer server = hydra(false, requests);
        Site site = server.siteFor(strategy);
        var fragments = new Fragments(server, context, requests);
        DatasetSource listed = DatasetSource.of(
                fragments.graph(null, site, descriptor.graphs().get(0).triples() == 0),
                names.keySet(),
                name -> fragments.graph(name, site, false));
        boolean oneByOne = descriptor.quads() == null
                && (names.size() <= FEW_GRAPHS || names.keySet().stream().anyMatch(fragments::isMetadataGraph));
        return oneByOne ? listed : new QuadDataset(listed, fragments.quads(site), null, context);
    }

    /** One graph through that interface. */
    HydraGraph fragments(GraphKnowledge graph, Strategy strategy, QueryContext context, Requests requests) {
        Descriptor.TripleTermTable terms = descriptor.tripleTerms();
        HydraServer server = hydra(terms != null && terms.table() != 0 && terms.table() == graph.index(), requests);
        return new Fragments(server, context, requests).graph(graph.name(), server.siteFor(strategy), false);
    }

    private HydraServer hydra(boolean tripleTerms, Requests requests) {
        HydraServer server = hydra.get(tripleTerms);
        if (server == null) {
            server = StarDialect.discover(this, tripleTerms, requests);
            hydra.put(tripleTerms, server);
        }
        return server;
    }

    /** Whether this is a static export. */
    public boolean isInFiles() {
        return files != null;
    }

    /** The catalog of a graph or of the quads, by its number in the descriptor. */
    public Catalog catalog(int table, Requests requests) {
        Node name = names.entrySet().stream()
                .filter(entry -> entry.getValue() == table)
                .map(Map.Entry::getKey)
                .findFirst()
                .orElse(null);
        return knowledge(table, name).catalog(requests);
    }

    public Descriptor descriptor() {
        return descriptor;
    }

    Session session() {
        return session;
    }

    String url() {
        return url;
    }

    URI resolve(String route) {
        return URI.create(url.endsWith("/") ? url + route : url + '/' + route);
    }

    /** The directory for this version in a cache. The host is in it so that no server can plant files for another. */
    String cacheDirectory() {
        return Digests.of(hosts()).substring(0, 8) + "-" + descriptor.version();
    }

    /** The directory in a cache for the files that are named by their content, which all versions share. */
    String sharedCacheDirectory() {
        // The name of a static export's file is checked against its bytes, so it is good for any dataset.
        return "shared-"
                + Digests.of(
                                files == null
                                        ? hosts() + URI.create(url).getRawPath().replaceFirst("/$", "")
                                        : hosts())
                        .substring(0, 16);
    }

    private String hosts() {
        StaticFiles export = files;
        return export == null ? String.valueOf(URI.create(url).getHost()) : export.hosts();
    }

    /** Null unless this is on a server that names partitions by their content. */
    synchronized @Nullable HeldPartitions held() {
        if (held == null && files == null && descriptor.offers(Descriptor.STAMPS)) held = new HeldPartitions(this);
        return held;
    }

    /** The body of a server's answer as a zstd frame, which is checked. */
    static byte[] frameOf(Reply reply) {
        byte[] plain = reply.body();
        return reply.isZstd() ? reply.encoded() : Compression.compress(plain, plain.length);
    }

    /** Downloads one of this version's files as a zstd frame, which is checked while the request can be retried. */
    byte[] download(Requests requests, String route, String mediaType) {
        StaticFiles export = files;
        if (export == null) return send(requests, Call.get(resolve(route), mediaType), StarDataset::frameOf);
        try {
            return export.download(requests, route);
        } catch (StarlaneException e) {
            if (e.kind() == Kind.VERSION_CHANGED) {
                lacksFiles = true;
                heard("");
            }
            throw e;
        }
    }

    /** Sends a request about this version, and notes what the answer says of the newest. */
    <T> T send(Requests requests, Call call, Function<Reply, T> reader) {
        try {
            return requests.send(call, reply -> {
                // An immutable page names the version that it is from and may be a cache's, so it is no news.
                if (!reply.header("Cache-Control").contains("immutable")) {
                    reply.headers().firstValue(Routes.VERSION_HEADER).ifPresent(this::heard);
                }
                return reader.apply(reply);
            });
        } catch (StarlaneException e) {
            if (e.kind() == Kind.VERSION_CHANGED) heard("");
            throw e;
        }
    }

    private void heard(String newestVersion) {
        freshUntilNanos = System.nanoTime() + (newestVersion.equals(descriptor.version()) ? FRESH_FOR.toNanos() : 0);
    }
}
