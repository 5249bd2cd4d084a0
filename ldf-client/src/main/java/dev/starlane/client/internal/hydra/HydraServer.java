package dev.starlane.client.internal.hydra;

import static java.util.Objects.requireNonNull;

import dev.starlane.client.internal.http.Call;
import dev.starlane.client.internal.http.Reply;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.http.Transport;
import dev.starlane.cost.Strategy;
import dev.starlane.cost.internal.Site;
import dev.starlane.family.internal.Catalog;
import dev.starlane.hdt.internal.Failures;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/** A fragments interface: its forms, and how to read its pages. Immutable. */
public final class HydraServer {
    /**
     * Quad formats first, because they keep metadata apart from data. Then line formats, because in the others Server.js
     * writes an IRI such as {@code <xsd:string>} as a prefixed name. The gaps are wide enough to outweigh its own
     * preferences.
     */
    public static final String ACCEPT =
            "application/n-quads;q=0.9, application/trig;q=0.6, application/n-triples;q=0.5, text/turtle;q=0.3";

    /** Servers and proxies commonly refuse a request line of 8 KB. */
    static final int LONGEST_URL = 7000;

    /** Several pages are in memory at once, and parsing makes each many times larger. */
    private static final int PAGES_PER_RESPONSE_LIMIT = 16;

    static final Pattern NOT_IN_URI = Pattern.compile("[\\x00-\\x20\"<>\\\\^`{|}]");

    private final URI uri;
    private final Set<Node> datasets;
    private final SearchForm patterns;
    private final @Nullable SearchForm bindings;
    private final @Nullable Node defaultGraph;
    private final Node metadataGraph;
    private final Dialect dialect;

    private HydraServer(Reply reply, Function<URI, Dialect> dialectAt) {
        this.uri = reply.uri();
        Controls controls = controls(reply, Set.of());
        this.datasets = controls.datasets();
        this.metadataGraph = controls.graph();
        List<SearchForm> forms = SearchForm.allIn(controls);
        this.patterns = forms.stream()
                .min(Comparator.comparing((SearchForm form) -> !form.takesGraph())
                        .thenComparing(SearchForm::takesBindings))
                .orElseThrow(() -> Failures.badInput(name() + " has no Hydra form for triple patterns"));
        this.bindings = forms.stream()
                .filter(form -> form.takesBindings() && form.takesGraph() == patterns.takesGraph())
                .findFirst()
                .orElse(null);
        this.defaultGraph = controls.values(Node.ANY, Vocabulary.DEFAULT_GRAPH).stream()
                .filter(Node::isURI)
                .findFirst()
                .orElse(null);
        this.dialect = dialectAt.apply(uri.resolve(parsed(patterns.expand(Map.of(), null))));
    }

    /** The stock server of which {@code reply} is a page. */
    public static HydraServer stock(Reply reply) {
        return new HydraServer(reply, StockDialect::at);
    }

    /** The server of which {@code reply} is a page; {@code dialectAt} is given the URL that it calls its dataset by. */
    public static HydraServer of(Reply reply, Function<URI, Dialect> dialectAt) {
        return new HydraServer(reply, dialectAt);
    }

    /** The most bytes that a page may have. */
    public static int largestPage(Requests requests) {
        return requests.maxResponseBytes() / PAGES_PER_RESPONSE_LIMIT;
    }

    /** Whether a graph has a link to a next page. */
    public static boolean linksToNextPage(Catalog graph) {
        return graph.predicateIndex(Vocabulary.NEXT) >= 0 || graph.predicateIndex(Vocabulary.NEXT_PAGE) >= 0;
    }

    /** The interface through which a strategy runs here, or a failure if the server lacks it. */
    public Site siteFor(Strategy strategy) {
        if (strategy == Strategy.TPF || (strategy == Strategy.AUTO && bindings == null)) return Site.TPF;
        if (bindings != null && (strategy == Strategy.AUTO || strategy == Strategy.BRTPF)) return Site.BRTPF;
        throw Failures.badInput(name() + " does not offer the strategy " + strategy.label() + "; use "
                + (bindings == null ? "auto or tpf" : "auto, tpf or brtpf"));
    }

    String name() {
        return Transport.withoutQuery(uri);
    }

    Dialect dialect() {
        return dialect;
    }

    boolean takesBindings() {
        return bindings != null;
    }

    boolean takesGraph() {
        return patterns.takesGraph();
    }

    /** The IRI that selects the default graph, if the server declares one. */
    @Nullable
    Node defaultGraph() {
        return defaultGraph;
    }

    /** The graph that had the metadata of the first page. */
    Node metadataGraph() {
        return metadataGraph;
    }

    /** The first page of the fragment with these values, and with brTPF's bindings if there are any. */
    URI fragment(Map<Node, String> values, @Nullable String rows) {
        return dialect.locate(uri, parsed((rows == null ? patterns : requireNonNull(bindings)).expand(values, rows)));
    }

    /** Starts to fetch a page. */
    CompletableFuture<FragmentPage> fetch(URI page, Requests requests) {
        Call call = Call.get(page, ACCEPT);
        Requests small = requests.limitedTo(largestPage(requests));
        return requests.inBackground(() -> dialect.send(small, call, reply -> {
            reply.requireWhole(nameOfPage(reply), () -> dialect.send(small, call, Reply::size));
            Controls controls = controls(reply, datasets);
            URI next = controls.next()
                    .map(link -> dialect.locate(reply.uri(), parsed(link.isURI() ? link.getURI() : link.toString())))
                    .orElse(null);
            return new FragmentPage(page, controls.data(), controls.count().orElse(Integer.MAX_VALUE), next);
        }));
    }

    private static Controls controls(Reply reply, Set<Node> datasets) {
        String name = nameOfPage(reply);
        return new Controls(name, reply.uri(), datasets, PageParser.parse(name, reply));
    }

    private static String nameOfPage(Reply reply) {
        return "The page from " + Transport.withoutQuery(reply.uri());
    }

    private URI parsed(String link) {
        try {
            return new URI(NOT_IN_URI.matcher(link).replaceAll(found -> SearchForm.encoded(found.group())));
        } catch (URISyntaxException e) {
            throw Failures.damaged("A link from " + name(), e.getReason());
        }
    }
}
