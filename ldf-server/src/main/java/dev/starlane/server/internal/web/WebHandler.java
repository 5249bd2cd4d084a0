package dev.starlane.server.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.cost.Strategy;
import dev.starlane.family.internal.Json;
import dev.starlane.server.internal.Accepted;
import dev.starlane.server.internal.Caching;
import dev.starlane.server.internal.Dataset;
import dev.starlane.server.internal.Datasets;
import dev.starlane.server.internal.ErrorResponses;
import dev.starlane.server.internal.Exchange;
import dev.starlane.server.internal.Metrics;
import dev.starlane.server.internal.Parameters;
import dev.starlane.server.internal.Refusal;
import dev.starlane.server.internal.ServerSettings;
import dev.starlane.server.internal.WorkQueue;
import dev.starlane.server.internal.sparql.QueryLimits;
import dev.starlane.server.internal.sparql.SparqlHandler;
import dev.starlane.server.internal.star.Plans;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import jakarta.ws.rs.core.MediaType;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.jena.query.Query;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/** Answers the pages that are no fragments, and passes all else on. Some share their URL with an answer for programs. */
public final class WebHandler extends Handler.Wrapper {
    private static final String ASSETS = "/assets/";
    private static final String PATTERNS = "/query/patterns";
    private static final String TREE = "/query/tree";
    private static final byte[] NOTHING = {};

    private final Datasets datasets;
    private final ServerSettings settings;
    private final WorkQueue queue;
    private final Plans plans;
    private final Metrics metrics;
    private final HtmlFormat html;
    private final Assets assets = new Assets();

    record Listed(String title, String description, String segment, String size) {}

    record Editor(
            String query,
            boolean given,
            boolean sparql,
            Overview overview,
            String vocabulary,
            List<String> strategies) {}

    public WebHandler(
            Datasets datasets,
            ServerSettings settings,
            WorkQueue queue,
            Plans plans,
            Metrics metrics,
            HtmlFormat html,
            Handler next) {
        super(next);
        this.datasets = datasets;
        this.settings = settings;
        this.queue = queue;
        this.plans = plans;
        this.metrics = metrics;
        this.html = html;
    }

    @Override
    public boolean handle(Request request, Response response, Callback callback) throws Exception {
        byte[] body;
        try {
            body = answer(request, response);
        } catch (RuntimeException e) {
            ErrorResponses.send(e, response, callback);
            return true;
        }
        if (body == null) return super.handle(request, response, callback);
        response.write(true, ByteBuffer.wrap(body), callback);
        return true;
    }

    /** Null if the request is for another handler. */
    private byte @Nullable [] answer(Request request, Response response) {
        String path = request.getHttpURI().getDecodedPath();
        int slash = path.indexOf('/', 1);
        String route = slash < 0 ? "" : path.substring(slash);
        Supplier<Dataset> dataset = () -> datasets.named(path.substring(1, slash));
        if (request.getMethod().equals("POST") && route.equals(PATTERNS)) {
            Dataset named = dataset.get();
            return about(
                    named,
                    request,
                    response,
                    query -> QueryPatterns.of(query, named.current().store()));
        }
        if (request.getMethod().equals("POST") && route.equals(TREE)) {
            Dataset named = dataset.get();
            Strategy strategy = Strategy.of(Objects.requireNonNullElse(
                    new Parameters(request.getHttpURI().getQuery()).get("strategy"), Strategy.AUTO.label()));
            return about(named, request, response, query -> QueryTree.of(query, named.current(), strategy, plans));
        }
        if (!request.getMethod().equals("GET") && !request.getMethod().equals("HEAD")) return null;
        if (path.startsWith(ASSETS)) return asset(path.substring(ASSETS.length()), request, response);
        if (path.equals("/")) return start(response);
        if (path.equals("/status")) {
            response.getHeaders().add(HttpHeader.VARY, "Accept");
            if (!Accepted.isBrowser(request)) return null;
            describe(response, MediaType.TEXT_HTML, Caching.NEVER);
            return Templates.render("status", new Frame(Frame.BESIDE, null), StatusView.of(metrics.snapshot()));
        }
        if (route.equals("/query")
                || (route.equals(SparqlHandler.PATH)
                        && request.getHttpURI().getQuery() == null
                        && Accepted.isBrowser(request))) {
            response.getHeaders().add(HttpHeader.VARY, "Accept");
            return editor(dataset.get(), new Parameters(request.getHttpURI().getQuery()).get("query"), response);
        }
        if (!route.equals("/star")) return null;
        String fragment = Forms.starFragment(
                new Frame(Frame.ABOVE, dataset.get()),
                new Parameters(request.getHttpURI().getQuery()));
        if (fragment.length() > settings.maxHeaderBytes) throw new Refusal(414, "The star is too long for a URL");
        response.setStatus(303);
        response.getHeaders().put(HttpHeader.LOCATION, fragment);
        return NOTHING;
    }

    private static void describe(Response response, String mediaType, String caching) {
        response.getHeaders()
                .put(HttpHeader.CONTENT_TYPE, Accepted.contentType(mediaType))
                .put(HttpHeader.CACHE_CONTROL, caching);
    }

    private byte[] asset(String name, Request request, Response response) {
        Assets.Asset asset = assets.named(name);
        describe(response, asset.mediaType(), Caching.BRIEFLY);
        return Caching.isUnchanged(request, response, asset.digest(), Caching.BRIEFLY) ? NOTHING : asset.bytes();
    }

    private byte[] start(Response response) {
        describe(response, MediaType.TEXT_HTML, Caching.REVALIDATED);
        List<Listed> listed = datasets.listed().stream().map(WebHandler::listed).toList();
        return Templates.render("start", new Frame(Frame.BESIDE, null), Map.of("datasets", listed));
    }

    private static Listed listed(Dataset dataset) {
        Store store = dataset.current().store();
        double bytes =
                store.inputTables().stream().mapToDouble(StoredGraph::hdtBytes).sum();
        String size = Figures.count(store.statementCount(), "triple", "triples")
                + (store.graphCount() > 1 ? " in " + Figures.count(store.graphCount()) + " graphs" : "")
                + ", " + Figures.bytes(bytes) + " as HDT";
        return new Listed(dataset.title(), dataset.description(), dataset.pathSegment(), size);
    }

    private byte[] editor(Dataset dataset, @Nullable String query, Response response) {
        Overview overview = html.overview(dataset, dataset.current().store());
        String example = overview.examples().isEmpty()
                ? "SELECT * WHERE { ?s ?p ?o }"
                : overview.examples().get(0).query();
        describe(response, MediaType.TEXT_HTML, Caching.REVALIDATED);
        return Templates.render(
                "query",
                new Frame(Frame.ABOVE, dataset),
                new Editor(
                        Objects.requireNonNullElse(query, example),
                        query != null,
                        settings.sparql,
                        overview,
                        EditorVocabulary.json(dataset.prefixes(), overview),
                        Stream.of(Strategy.values()).map(Strategy::label).toList()));
    }

    /** Answers with JSON about the query in the request's body. */
    private byte[] about(Dataset dataset, Request request, Response response, Function<Query, Object> facts) {
        Exchange exchange = Exchange.of(request);
        // Patterns go on to the plan endpoint in a URL, so a longer query would be of no use.
        byte[] text = exchange.body(
                Request.asInputStream(request), Math.min(settings.maxHeaderBytes, settings.maxRequestBytes));
        describe(response, MediaType.APPLICATION_JSON, Caching.NEVER);
        return Json.write(queue.run(() -> facts.apply(
                QueryLimits.parse(new String(text, UTF_8), exchange.urlOf(dataset) + SparqlHandler.PATH, settings))));
    }
}
