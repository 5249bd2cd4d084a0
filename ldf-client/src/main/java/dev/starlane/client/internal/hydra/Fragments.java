package dev.starlane.client.internal.hydra;

import static java.util.Objects.requireNonNull;

import dev.starlane.StarlaneException;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.cost.internal.Site;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.MemoryBudget;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.source.QuadDataset;
import dev.starlane.engine.internal.source.QuadJoins;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.TripleTerms;
import java.net.URI;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.sparql.core.Quad;
import org.jspecify.annotations.Nullable;

/** One query's reading of one fragments server. */
public final class Fragments {
    /** Keys recur from one batch of a join to the next. */
    private static final int REMEMBERED_PAGES = 256;
    /** A server may leave pages empty, but not for ever. */
    private static final int MAX_EMPTY_PAGES = 1000;
    /** Marks the labels of blank nodes that came without a skolem IRI. No syntax gives a label a space. */
    private static final String UNNAMED = "unnamed ";

    private final HydraServer server;
    private final QueryContext context;
    private final Requests requests;
    private final Map<URI, CompletableFuture<FragmentPage>> firstPages = new LinkedHashMap<>(16, 0.75f, true);
    private final Map<List<Node>, Optional<PatternReader>> readers = new HashMap<>();
    private @Nullable URI pageWithUnnamedNodes;
    private @Nullable Boolean showsDefaultGraphByName;

    public Fragments(HydraServer server, QueryContext context, Requests requests) {
        this.server = server;
        this.context = context;
        this.requests = requests;
    }

    /** One graph, with null for the default graph, whose plans use {@code site}. */
    public HydraGraph graph(@Nullable Node name, Site site, boolean isKnownEmpty) {
        if (name != null && isMetadataGraph(name)) {
            throw Failures.badInput(server.name() + " keeps the metadata of its pages in <" + name.getURI()
                    + ">, so the data in that graph cannot be read as fragments; use the strategy spf or ship");
        }
        return new HydraGraph(this, name, site, isKnownEmpty);
    }

    /** Whether pages have their metadata in this graph, which hides any data in it. */
    public boolean isMetadataGraph(Node name) {
        return name.equals(server.metadataGraph());
    }

    /** All named graphs at once, with the graph as one more position of a pattern. */
    public GraphSource quads(Site site) {
        return new QuadJoins(new HydraQuads(this, site), site, reason(site), context);
    }

    /** The whole dataset. */
    public DatasetSource dataset(Site site) {
        HydraGraph defaultGraph = graph(null, site, false);
        return server.takesGraph()
                ? new QuadDataset(defaultGraph, quads(site), context)
                : DatasetSource.of(defaultGraph, Set.of(), name -> GraphSource.EMPTY);
    }

    static String reason(Site site) {
        return "through " + (site == Site.BRTPF ? "brTPF" : "TPF") + ", smallest count first";
    }

    /** The reader of a pattern with the query's terms in a {@link Selector}'s positions; empty if it can have no match. */
    Optional<PatternReader> reader(List<Node> pattern) {
        return readers.computeIfAbsent(pattern, key -> {
            List<Node> terms =
                    key.stream().map(this::toServer).flatMap(Optional::stream).toList();
            if (terms.size() < key.size()) return Optional.empty();
            return new Selector(terms).bind(List.of(), List.of()).map(selector -> new PatternReader(this, selector));
        });
    }

    /** If not, a statement under the IRI that selects the default graph is in a named graph that has the same IRI. */
    private boolean showsDefaultGraphByName() {
        if (showsDefaultGraphByName != null) return showsDefaultGraphByName;
        Node name = requireNonNull(server.defaultGraph());
        URI fragment = server.fragment(Map.of(Vocabulary.GRAPH, name.getURI()), null);
        List<Quad> data = context.deadline().await(firstPage(fragment)).data();
        showsDefaultGraphByName = data.stream().anyMatch(quad -> quad.getGraph().equals(name));
        return showsDefaultGraphByName;
    }

    HydraServer server() {
        return server;
    }

    QueryContext context() {
        return context;
    }

    boolean isDefaultGraph(Node name) {
        return Quad.isDefaultGraph(name) || (name.equals(server.defaultGraph()) && showsDefaultGraphByName());
    }

    /** Starts to fetch a fragment's first page, unless the query has just done so. */
    CompletableFuture<FragmentPage> firstPage(URI fragment) {
        CompletableFuture<FragmentPage> page = firstPages.computeIfAbsent(fragment, uri -> server.fetch(uri, requests));
        if (firstPages.size() > REMEMBERED_PAGES) {
            firstPages.remove(firstPages.keySet().iterator().next());
        }
        return page;
    }

    /** A term of a page as the query sees it. A plain blank node means nothing outside its page, so one page may have them. */
    Node fromServer(Node term, FragmentPage page) {
        if (term.isTripleTerm()) return TripleTerms.mapLeaves(term, leaf -> fromServer(leaf, page));
        if (term.isURI()) return server.dialect().fromServer(term);
        if (!term.isBlank()) return term;
        if (pageWithUnnamedNodes != null && !pageWithUnnamedNodes.equals(page.uri())) throw unnamedNodes();
        pageWithUnnamedNodes = page.uri();
        return NodeFactory.createBlankNode(UNNAMED + term.getBlankNodeLabel());
    }

    /** A term of the query as the server knows it; empty if the server cannot have it. */
    Optional<Node> toServer(Node term) {
        if (term.isTripleTerm()) {
            if (TripleTerms.anyLeaf(term, leaf -> toServer(leaf).isEmpty())) return Optional.empty();
            return Optional.of(
                    TripleTerms.mapLeaves(term, leaf -> toServer(leaf).orElseThrow()));
        }
        if (!term.isURI() && !term.isBlank()) return Optional.of(term);
        if (term.isBlank() && term.getBlankNodeLabel().startsWith(UNNAMED)) throw unnamedNodes();
        return server.dialect().toServer(term);
    }

    private StarlaneException unnamedNodes() {
        return Failures.badInput(server.name()
                + " sends blank nodes without skolem IRIs, so they cannot be followed from one page to another");
    }

    /** Follows a fragment's links to its end. The first page is requested at once. */
    final class Pages {
        private final Set<URI> visited = new HashSet<>();
        private final MemoryBudget.Account memory = context.memory().account("the links between pages");
        private @Nullable URI uri;
        private @Nullable CompletableFuture<FragmentPage> pending;
        private List<Quad> previous = List.of();
        private int emptyPages;

        Pages(URI fragment) {
            this.uri = fragment;
            this.pending = firstPage(fragment);
        }

        /** The next page, or null after the last. With {@code readAhead}, the one after it is requested too. */
        @Nullable
        FragmentPage next(boolean readAhead) {
            if (uri == null) return null;
            FragmentPage page = context.deadline().await(pending != null ? pending : server.fetch(uri, requests));
            visited.add(uri);
            memory.add(256 + 3L * uri.toString().length());
            uri = page.next();
            emptyPages = page.data().isEmpty() ? emptyPages + 1 : 0;
            if (visited.contains(uri) || emptyPages > MAX_EMPTY_PAGES || page.repeats(previous)) {
                throw Failures.damaged("A fragment from " + server.name(), "its pages repeat without end");
            }
            previous = page.data();
            if (uri == null) close();
            pending = uri != null && readAhead ? server.fetch(uri, requests) : null;
            return page;
        }

        /** Gives up the remaining pages. */
        void close() {
            uri = null;
            memory.set(0);
        }
    }
}
