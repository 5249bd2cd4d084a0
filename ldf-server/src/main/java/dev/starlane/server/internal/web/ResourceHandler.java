package dev.starlane.server.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.StarlaneException;
import dev.starlane.family.internal.Json;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.server.internal.Accepted;
import dev.starlane.server.internal.Caching;
import dev.starlane.server.internal.Dataset;
import dev.starlane.server.internal.Datasets;
import dev.starlane.server.internal.ErrorResponses;
import dev.starlane.server.internal.Exchange;
import dev.starlane.server.internal.Parameters;
import dev.starlane.server.internal.Refusal;
import dev.starlane.server.internal.ServerSettings;
import dev.starlane.server.internal.WorkQueue;
import dev.starlane.server.internal.fragments.PublicTerms;
import dev.starlane.store.internal.Store;
import jakarta.ws.rs.core.MediaType;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/** Answers about single resources, with a page, RDF or labels, and passes all else on. */
public final class ResourceHandler extends Handler.Wrapper {
    static final String RESOURCE = "/resource";
    private static final String LABELS = "/labels";
    private static final int MOST_LABELS = 1000;
    private static final int MOST_FORM_BYTES = 1 << 20;

    /** HTML is last, so that only a client that prefers it gets it. */
    private static final List<String> MEDIA_TYPES = Stream.concat(
                    Stream.of(Description.Format.values()).map(Description.Format::mediaType),
                    Stream.of(MediaType.TEXT_HTML))
            .toList();

    private final Datasets datasets;
    private final ServerSettings settings;
    private final WorkQueue queue;

    public ResourceHandler(Datasets datasets, ServerSettings settings, WorkQueue queue, Handler next) {
        super(next);
        this.datasets = datasets;
        this.settings = settings;
        this.queue = queue;
    }

    @Override
    public boolean handle(Request request, Response response, Callback callback) throws Exception {
        String path = request.getHttpURI().getDecodedPath();
        int slash = path.indexOf('/', 1);
        String route = slash < 0 ? "" : path.substring(slash);
        if (!route.equals(RESOURCE) && !route.equals(LABELS)) return super.handle(request, response, callback);
        ByteBuffer body;
        try (WorkQueue.Turns turns = queue.turns()) {
            Dataset dataset = datasets.named(path.substring(1, slash));
            String methods = route.equals(LABELS) ? "GET, HEAD, POST" : "GET, HEAD";
            if (!List.of(methods.split(", ", -1)).contains(request.getMethod())) {
                response.getHeaders().put(HttpHeader.ALLOW, methods + ", OPTIONS");
                throw new Refusal(405, "This URL takes " + methods);
            }
            body = route.equals(LABELS)
                    ? labels(dataset, request, response, turns)
                    : resource(dataset, request, response, turns);
            Exchange.of(request).holdOnly(body.capacity());
        } catch (RuntimeException e) {
            ErrorResponses.send(e, response, callback);
            return true;
        }
        if (request.getMethod().equals("POST")) {
            response.getHeaders().put(HttpHeader.CACHE_CONTROL, Caching.NEVER);
        } else if (Caching.isUnchanged(request, response, Caching.tagOf(body), Caching.BRIEFLY)) {
            body = ByteBuffer.allocate(0);
        }
        response.write(true, body, callback);
        return true;
    }

    private static Labels begin(Dataset dataset, Request request, Response response, WorkQueue.Turns turns) {
        Store store = dataset.current().store();
        response.getHeaders().put(Routes.VERSION_HEADER, store.version());
        turns.begin(true);
        return new Labels(new Lookup(store, Exchange.of(request)::hold, turns::giveWay), Languages.of(request));
    }

    private ByteBuffer labels(Dataset dataset, Request request, Response response, WorkQueue.Turns turns) {
        String form = Objects.toString(request.getHttpURI().getQuery(), "");
        if (request.getMethod().equals("POST")) {
            byte[] body = Exchange.of(request)
                    .body(Request.asInputStream(request), Math.min(MOST_FORM_BYTES, settings.maxRequestBytes));
            form = (form.isEmpty() ? "" : form + "&") + new String(body, UTF_8);
        }
        // Counted before parsing, whose time grows with the square of the repeats.
        if (StringUtils.countMatches(form, '&') >= MOST_LABELS) {
            throw new StarlaneException(
                    StarlaneException.Kind.LIMIT,
                    "Ask for at most " + Figures.count(MOST_LABELS) + " labels at a time");
        }
        List<String> iris = new Parameters(form).all("iri");
        if (iris.isEmpty()) throw Failures.badInput("The parameter 'iri' is missing");
        Labels labels = begin(dataset, request, response, turns);
        Map<String, String> found = new LinkedHashMap<>();
        for (String iri : iris) labels.of(NodeFactory.createURI(iri)).ifPresent(label -> found.put(iri, label.text()));
        response.getHeaders()
                .add(HttpHeader.VARY, HttpHeader.ACCEPT_LANGUAGE.asString())
                .put(HttpHeader.CONTENT_TYPE, MediaType.APPLICATION_JSON);
        return ByteBuffer.wrap(Json.write(Map.of("labels", found)));
    }

    private static ByteBuffer resource(Dataset dataset, Request request, Response response, WorkQueue.Turns turns) {
        Exchange exchange = Exchange.of(request);
        var parameters = new Parameters(request.getHttpURI().getQuery());
        String typed = parameters.required("iri");
        String ending = parameters.get("format");
        HttpFields.Mutable headers = response.getHeaders().add(HttpHeader.VARY, HttpHeader.ACCEPT.asString());
        String mediaType = ending == null
                ? Accepted.of(request).choose(MEDIA_TYPES, type -> type)
                : Description.Format.withEnding(ending).mediaType();
        Labels labels = begin(dataset, request, response, turns);
        var terms = new PublicTerms(exchange.root(), dataset, false);
        Node resource = meant(typed, dataset, terms, labels.lookup());
        headers.put(HttpHeader.CONTENT_TYPE, Accepted.contentType(mediaType));
        Optional<Description.Format> format = Stream.of(Description.Format.values())
                .filter(rdf -> rdf.mediaType().equals(mediaType))
                .findFirst();
        if (format.isEmpty()) {
            headers.add(HttpHeader.VARY, HttpHeader.ACCEPT_LANGUAGE.asString());
            var frame = new Frame(Frame.ABOVE, dataset);
            return ByteBuffer.wrap(Templates.render(
                    "resource", frame, Map.of("page", ResourcePage.of(resource, new TermLinks(frame, terms, labels)))));
        }
        var links = new TermLinks(new Frame(exchange.root(), dataset), terms, labels);
        String incoming = labels.lookup().isObject(resource) ? links.fragment(resource, "object") : null;
        if (incoming != null) headers.put(HttpHeader.LINK, "<" + incoming + ">; rel=\"related\"");
        return new Description(format.get(), terms, dataset.prefixes(), exchange::hold)
                .write(
                        resource,
                        labels.lookup(),
                        turns::giveWay,
                        Objects.requireNonNullElse(links.fragment(resource, "subject"), exchange.urlOf(dataset)));
    }

    /** An IRI of the data wins over the same text as a prefixed name, or without its spaces and brackets. */
    private static Node meant(String typed, Dataset dataset, PublicTerms terms, Lookup lookup) {
        String tidy = typed.strip();
        String bare = tidy.startsWith("<") && tidy.endsWith(">") ? tidy.substring(1, tidy.length() - 1) : tidy;
        return Stream.concat(Stream.of(typed, bare), dataset.prefixes().expand(bare).stream())
                .filter(text -> !text.startsWith("\"") && !text.startsWith(TripleTerms.START))
                .map(text -> terms.stored(Terms.node(text)))
                .filter(lookup::knows)
                .findFirst()
                .orElseThrow(() -> new StarlaneException(
                        StarlaneException.Kind.NOT_FOUND, "The dataset has no resource " + Parameters.quote(tidy)));
    }
}
