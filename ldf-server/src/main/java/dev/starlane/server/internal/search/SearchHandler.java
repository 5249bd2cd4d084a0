package dev.starlane.server.internal.search;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.starlane.engine.internal.Deadline;
import dev.starlane.family.internal.Json;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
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
import dev.starlane.server.internal.web.Labels;
import dev.starlane.server.internal.web.Languages;
import dev.starlane.server.internal.web.Lookup;
import dev.starlane.store.internal.Store;
import jakarta.ws.rs.core.MediaType;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.apache.jena.graph.Node;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/** Answers at {@code /NAME/search}, as JSON or as a page, and passes all else on. */
public final class SearchHandler extends Handler.Wrapper {
    private static final String PATH = "/search";
    private static final List<String> MEDIA_TYPES = List.of(MediaType.APPLICATION_JSON, MediaType.TEXT_HTML);

    /** Most datasets are indexed within this time, so their first search has an answer too. */
    private static final Duration PATIENCE = Duration.ofSeconds(2);

    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    private final Datasets datasets;
    private final WorkQueue queue;
    private final Indexes indexes;

    record Answer(boolean ready, boolean more, List<Result> results) {}

    record Result(
            String iri,
            String label,
            String language,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String matched,

            List<String> types) {}

    /** Why there is no answer. It has no list, which could be taken for a search that found nothing. */
    record Unanswered(boolean ready, String state, String message) {}

    /** One request, in the form that it asks for. */
    private record Asked(Dataset dataset, Search search, boolean html, Request request, Response response) {
        /** The status is never 503, for which a proxy would give up on this replica. */
        byte[] unanswered(int status, String state, String message) {
            response.setStatus(status);
            response.getHeaders().put(HttpHeader.CACHE_CONTROL, Caching.NEVER);
            if (status == 202) response.getHeaders().put(html ? "Refresh" : "Retry-After", "1");
            return html
                    ? new SearchPage(dataset, search).notice(message)
                    : Json.write(new Unanswered(false, state, message));
        }
    }

    public SearchHandler(Datasets datasets, ServerSettings settings, WorkQueue queue, Handler next) {
        super(next);
        this.datasets = datasets;
        this.queue = queue;
        this.indexes = new Indexes(settings.spillDirectory);
    }

    @Override
    public boolean handle(Request request, Response response, Callback callback) throws Exception {
        String path = request.getHttpURI().getDecodedPath();
        int slash = path.indexOf('/', 1);
        if (slash < 0 || !path.substring(slash).equals(PATH)) return super.handle(request, response, callback);
        byte[] body;
        try {
            body = answer(asked(datasets.named(path.substring(1, slash)), request, response));
        } catch (RuntimeException e) {
            ErrorResponses.send(e, response, callback);
            return true;
        }
        response.write(true, ByteBuffer.wrap(body), callback);
        return true;
    }

    private static Asked asked(Dataset dataset, Request request, Response response) {
        if (!request.getMethod().equals("GET") && !request.getMethod().equals("HEAD")) {
            response.getHeaders().put(HttpHeader.ALLOW, "GET, HEAD, OPTIONS");
            throw new Refusal(405, "A search is sent with GET");
        }
        response.getHeaders().add(HttpHeader.VARY, "Accept, Accept-Language");
        String mediaType = Accepted.of(request).choose(MEDIA_TYPES, type -> type);
        var parameters = new Parameters(request.getHttpURI().getQuery());
        boolean html = mediaType.equals(MediaType.TEXT_HTML);
        if (!html && !parameters.has("q")) throw Failures.badInput("The parameter 'q' is missing");
        Search search = Search.of(parameters);
        response.getHeaders()
                .put(HttpHeader.CONTENT_TYPE, Accepted.contentType(mediaType))
                .put(HttpHeader.CACHE_CONTROL, Caching.REVALIDATED);
        return new Asked(dataset, search, html, request, response);
    }

    private byte[] answer(Asked asked) throws InterruptedException {
        Dataset dataset = asked.dataset();
        if (!dataset.search()) return asked.unanswered(404, "off", "Search is switched off for this dataset.");
        // Crawlers follow links to the empty form, and must not start a build.
        if (asked.html() && asked.search().text().isEmpty()) return new SearchPage(dataset, asked.search()).form();
        Indexes.Current current = indexes.of(dataset);
        Indexing indexing = current.indexing();
        LabelIndex index = indexing.await(PATIENCE);
        if (index == null) {
            return indexing.hasFailed()
                    ? asked.unanswered(500, "failed", "The search index could not be built; the server's log says why.")
                    : asked.unanswered(
                            202, "building", "The search index is being built: " + indexing.percent() + "% done.");
        }
        try (WorkQueue.Turns turns = queue.turns()) {
            turns.begin(true);
            return search(asked, current.version().store(), index, new Deadline(TIMEOUT, turns::giveWay));
        } finally {
            index.release();
        }
    }

    private static byte[] search(Asked asked, Store store, LabelIndex index, Deadline deadline) {
        Exchange exchange = Exchange.of(asked.request());
        var lookup = new Lookup(store, exchange::hold, deadline::check);
        Languages languages = Languages.of(asked.request());
        Search search = asked.search();
        Hits hits = Hits.of(search, search.iri(asked.dataset().prefixes(), lookup), index, lookup, languages, deadline);
        asked.response().getHeaders().put(Routes.VERSION_HEADER, store.version());
        var terms = new PublicTerms(exchange.root(), asked.dataset(), true);
        Function<Node, String> iri =
                term -> Terms.decode(terms.published(Terms.encode(term))).getURI();
        if (asked.html()) {
            return new SearchPage(asked.dataset(), search).results(hits, new Labels(lookup, languages), iri);
        }
        List<Result> results = hits.hits().stream()
                .map(hit -> new Result(
                        iri.apply(hit.term()),
                        hit.label().text(),
                        hit.label().language(),
                        hit.matched() == null ? null : hit.matched().text(),
                        hit.types().stream().map(Node::getURI).toList()))
                .toList();
        return Json.write(new Answer(true, hits.more(), results));
    }

    @Override
    protected void doStop() throws Exception {
        indexes.close();
        super.doStop();
    }
}
