package dev.starlane.server.internal.fragments;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.starlane.family.internal.Json;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.protocol.internal.Descriptor;
import dev.starlane.protocol.internal.Routes;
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
import dev.starlane.server.internal.web.Languages;
import dev.starlane.store.internal.Store;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpURI;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/**
 * Answers at a dataset's own URL, and passes all else on. This is a Jetty handler because TPF clients send thousands of
 * requests a query, each cheaper than a pass through a servlet and Jersey; it also writes without holding a thread.
 */
public final class FragmentHandler extends Handler.Wrapper {
    private static final int PAGE_ITEMS = 100;
    /** Parsed bindings take up to about this many times the memory of their text. */
    private static final int PARSED_SIZE = 16;

    private static final Set<String> PAGING = Set.of("page", "skip", "cursor", "version", "iris");

    private static final String EMPTY_DEFAULT_GRAPH = "The default graph is empty, and the data is in named graphs."
            + " Ask with graph=?g, or start the server with --union-default-graph.";

    private final Datasets datasets;
    private final ServerSettings settings;
    private final WorkQueue queue;
    private final List<PageFormat> formats;
    private final List<PageFormat> starFormats;

    /** One lists every graph, which may be millions, so all requests share it. */
    private final Cache<Store, byte[]> fullDescriptors =
            Caffeine.newBuilder().weakKeys().softValues().build();

    /** Of two {@code formats} that a client likes as much, it gets the earlier. */
    public FragmentHandler(
            Datasets datasets, ServerSettings settings, WorkQueue queue, List<PageFormat> formats, Handler next) {
        super(next);
        this.datasets = datasets;
        this.settings = settings;
        this.queue = queue;
        this.formats = formats;
        this.starFormats = Stream.concat(Stream.of(RdfFormat.TURTLE), formats.stream())
                .distinct()
                .toList();
    }

    @Override
    public boolean handle(Request request, Response response, Callback callback) throws Exception {
        String path = request.getHttpURI().getDecodedPath();
        String name = path.substring(1, Math.max(1, path.length() - (path.endsWith("/") ? 1 : 0)));
        if (!Dataset.isName(name)) return super.handle(request, response, callback);
        ByteBuffer body;
        try {
            body = answer(datasets.named(name), request, response);
        } catch (RuntimeException e) {
            ErrorResponses.send(e, response, callback);
            return true;
        }
        response.write(true, body, callback);
        return true;
    }

    private ByteBuffer answer(Dataset dataset, Request request, Response response) {
        HttpFields.Mutable headers = response.getHeaders();
        headers.put(Routes.VERSION_HEADER, dataset.current().store().version());
        if (!request.getMethod().equals("GET") && !request.getMethod().equals("HEAD")) {
            headers.put(HttpHeader.ALLOW, "GET, HEAD, OPTIONS");
            throw new Refusal(405, "Fragments are read with GET");
        }
        headers.add(HttpHeader.VARY, "Accept");
        var parameters = new Parameters(request.getHttpURI().getQuery());
        String version = parameters.get("version");
        Store store = (version == null ? dataset.current() : dataset.version(version)).store();
        headers.put(Routes.VERSION_HEADER, store.version());

        var accepted = Accepted.of(request);
        double descriptor = accepted.named(Routes.DESCRIPTOR_TYPE);
        if (descriptor > 0 && formats.stream().allMatch(format -> accepted.quality(format.mediaType()) <= descriptor)) {
            headers.put(HttpHeader.CONTENT_TYPE, Routes.DESCRIPTOR_TYPE)
                    .put(HttpHeader.CACHE_CONTROL, Caching.REVALIDATED);
            return ByteBuffer.wrap(
                    accepted.lists(Routes.BRIEF_DESCRIPTOR)
                            ? describe(dataset, store, true)
                            : fullDescriptors.get(store, key -> describe(dataset, key, false)));
        }
        Selector.Kind kind = Selector.Kind.of(parameters);
        Exchange exchange = Exchange.of(request);
        exchange.uses(Metrics.Interface.valueOf(kind.name()));
        PageFormat format = accepted.choose(kind == Selector.Kind.SPF ? starFormats : formats, PageFormat::mediaType);
        String tag = store.version() + '-' + formats.indexOf(format);
        if (format.isForPeople()) {
            String spelledOut = new TypedTerms(dataset.prefixes(), store)
                    .spelledOut(request.getHttpURI().getQuery());
            if (spelledOut != null) return redirect(spelledOut, response);
            headers.add(HttpHeader.VARY, HttpHeader.ACCEPT_LANGUAGE.asString());
        } else if (Caching.isUnchanged(request, response, tag, version == null ? Caching.BRIEFLY : Caching.FOREVER)) {
            return ByteBuffer.allocate(0);
        }
        FragmentPage page = select(dataset, store, request, parameters, format);
        if (page.selector().missesNamedGraphs(store)) headers.put(Routes.WARNING_HEADER, EMPTY_DEFAULT_GRAPH);
        ByteBuffer body = format.write(page, exchange::hold);
        exchange.holdOnly(body.capacity());
        if (format.isForPeople() && Caching.isUnchanged(request, response, Caching.tagOf(body), Caching.BRIEFLY)) {
            return ByteBuffer.allocate(0);
        }
        headers.put(HttpHeader.CONTENT_TYPE, Accepted.contentType(format.mediaType()));
        return body;
    }

    private ByteBuffer redirect(String query, Response response) {
        if (query.length() > settings.maxHeaderBytes) throw new Refusal(414, "The terms are too long for a URL");
        response.setStatus(303);
        response.getHeaders().put(HttpHeader.LOCATION, "?" + query);
        return ByteBuffer.allocate(0);
    }

    private byte[] describe(Dataset dataset, Store store, boolean briefly) {
        List<String> capabilities =
                List.of(Descriptor.STAMPS, Descriptor.SUBPLANS, Descriptor.SPARQL_12, Descriptor.QUAD_PATTERNS);
        Descriptor descriptor = briefly
                ? Descriptor.brief(store, settings.maxBindings, settings.maxRequestBytes, capabilities)
                : Descriptor.of(store, settings.maxBindings, settings.maxRequestBytes, capabilities);
        return Json.write(descriptor.withPrefixes(dataset.prefixes().declared()));
    }

    private FragmentPage select(
            Dataset dataset, Store store, Request request, Parameters parameters, PageFormat format) {
        Exchange exchange = Exchange.of(request);
        exchange.hold((long) PARSED_SIZE
                * Objects.toString(request.getHttpURI().getQuery(), "").length());
        boolean exact = wantsExactIris(parameters);
        var terms = new PublicTerms(exchange.root(), dataset, exact);
        Selector selector = new SelectorParser(parameters, terms, settings).parse(format.hasGraphs());
        var items = new Items(Math.min(PAGE_ITEMS, settings.maxPageRows), exchange::hold);
        Paging paging = fill(store, selector, parameters, items);
        String pinned = "version=" + store.version() + (exact ? "&" : "&iris=safe&");
        return new FragmentPage(
                exchange.root(),
                dataset,
                store,
                selector,
                paging.count(),
                paging.isExact(),
                items.capacity(),
                items.list(),
                links(exchange.root(), request.getHttpURI(), pinned, paging),
                terms,
                Languages.of(request));
    }

    private Paging fill(Store store, Selector selector, Parameters parameters, Items items) {
        if (selector.isRange()) {
            var numbered = new RangePages(store, selector);
            if (numbered.isCounted()) return numbered.fill(parameters, items, () -> {});
            if (parameters.get("page") != null) {
                try (WorkQueue.Turns turns = queue.turns()) {
                    turns.begin(false);
                    return numbered.fill(parameters, items, turns::giveWay);
                }
            }
        }
        return queue.run(selector.isAnchored(), () -> new MatchPages(store, selector, items).fill(parameters));
    }

    /** A client that pins the version of its own accord is Starlane's, whose parser takes any escaped IRI. */
    private static boolean wantsExactIris(Parameters parameters) {
        String iris = parameters.get("iris");
        if (iris == null) return parameters.get("version") != null;
        if (!iris.equals("exact") && !iris.equals("safe")) {
            throw Failures.badInput("The parameter 'iris' must be exact or safe, not " + Parameters.quote(iris));
        }
        return iris.equals("exact");
    }

    /** Clients look for the links on the very URL that they asked for, so nothing in it is normalised. */
    private static FragmentPage.Links links(String root, HttpURI uri, String pinned, Paging paging) {
        String path = root + uri.getPath().substring(1);
        String query = uri.getQuery();
        var kept = new StringJoiner("&");
        for (String pair : Objects.requireNonNullElse(query, "").split("&", -1)) {
            int equals = pair.indexOf('=');
            if (!pair.isEmpty() && !PAGING.contains(equals < 0 ? pair : pair.substring(0, equals))) kept.add(pair);
        }
        String fragment = kept.length() == 0 ? path : path + '?' + kept;
        String other = fragment + (kept.length() == 0 ? '?' : '&') + pinned;
        return new FragmentPage.Links(
                query == null ? path : path + '?' + query,
                fragment,
                paging.previous() == null ? null : other + paging.previous(),
                paging.next() == null ? null : other + paging.next());
    }
}
