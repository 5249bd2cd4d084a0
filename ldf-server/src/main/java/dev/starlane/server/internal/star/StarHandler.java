package dev.starlane.server.internal.star;

import com.github.luben.zstd.Zstd;
import dev.starlane.StarlaneException;
import dev.starlane.cost.Strategy;
import dev.starlane.cost.internal.ClientState;
import dev.starlane.cost.internal.Plan;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.source.Scan;
import dev.starlane.engine.internal.sparql.Queries;
import dev.starlane.family.internal.Json;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.IdPattern;
import dev.starlane.hdt.internal.JoinOrder;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.protocol.internal.Columns;
import dev.starlane.protocol.internal.Compression;
import dev.starlane.protocol.internal.MatchRequest;
import dev.starlane.protocol.internal.PlanReply;
import dev.starlane.protocol.internal.PlanRequest;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.protocol.internal.RunRequest;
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
import jakarta.ws.rs.core.MediaType;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.jena.graph.Triple;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/**
 * Answers at the plan endpoint and to star requests in the compact encoding, and passes all else on. This is a Jetty
 * handler because most of these requests cost less than a pass through a servlet and Jersey.
 */
public final class StarHandler extends Handler.Wrapper {
    private static final Set<String> ROUTES = Set.of(Routes.PLAN, Routes.MATCH, Routes.RUN);

    /** A byte of a message can become a column's int, which is copied once more on its way to the matcher. */
    private static final int DECODED_SIZE = 8;
    /** Front coding lets a short message stand for very long terms, each of which must be looked up. */
    private static final int LEAST_TERM_BYTES = 128 << 20;

    private final Datasets datasets;
    private final ServerSettings settings;
    private final MatchRequest.Limits limits;
    private final WorkQueue queue;
    private final Metrics metrics;
    private final Pages pages;
    private final Plans plans;
    private final Runs runs;

    public StarHandler(
            Datasets datasets, ServerSettings settings, WorkQueue queue, Plans plans, Metrics metrics, Handler next) {
        super(next);
        this.datasets = datasets;
        this.settings = settings;
        this.limits = new MatchRequest.Limits(settings.maxRequestBytes, settings.maxPatterns, settings.maxBindings);
        this.queue = queue;
        this.metrics = metrics;
        this.pages = plans.pages();
        this.plans = plans;
        this.runs = new Runs(settings, queue, plans, pages, metrics);
    }

    @Override
    public boolean handle(Request request, Response response, Callback callback) throws Exception {
        String path = request.getHttpURI().getDecodedPath();
        int slash = path.indexOf('/', 1);
        String route = slash < 0 ? "" : path.substring(slash + 1);
        if (!ROUTES.contains(route)) return super.handle(request, response, callback);
        byte[] body;
        try {
            body = answer(path.substring(1, slash), route, request, response);
        } catch (RuntimeException e) {
            ErrorResponses.send(e, response, callback);
            return true;
        }
        response.write(true, ByteBuffer.wrap(body), callback);
        return true;
    }

    private byte[] answer(String name, String route, Request request, Response response) {
        boolean planning = route.equals(Routes.PLAN);
        Exchange exchange = Exchange.of(request);
        exchange.uses(
                planning
                        ? Metrics.Interface.PLAN
                        : route.equals(Routes.RUN) ? Metrics.Interface.RUN : Metrics.Interface.MATCH);
        Dataset dataset = datasets.named(name);
        UnaryOperator<byte[]> work = message -> switch (route) {
            case Routes.PLAN -> plan(dataset, message);
            case Routes.MATCH -> match(dataset, message);
            default ->
                runs.answer(
                        dataset,
                        exchange,
                        terms -> malformedAsBadInput(() -> RunRequest.decode(message, limits, bounded(terms))));
        };
        HttpFields.Mutable headers = response.getHeaders()
                .put(HttpHeader.CONTENT_TYPE, Routes.MESSAGE_TYPE)
                .put(HttpHeader.CACHE_CONTROL, Caching.NEVER);
        if (request.getMethod().equals("POST")) {
            headers.put(Routes.VERSION_HEADER, dataset.current().store().version());
            return answer(exchange, exchange.body(Request.asInputStream(request), limits.maxBytes()), work);
        }
        if (!request.getMethod().equals("GET") && !request.getMethod().equals("HEAD")) {
            headers.put(HttpHeader.ALLOW, "GET, HEAD, POST, OPTIONS");
            throw new Refusal(405, "Requests are sent with GET or POST");
        }
        var parameters = new Parameters(request.getHttpURI().getQuery());
        if (planning) {
            headers.put(HttpHeader.CONTENT_TYPE, MediaType.APPLICATION_JSON);
            return planAsJson(dataset.current(), parameters);
        }
        String encoded = parameters.required(Routes.REQUEST_PARAMETER);
        byte[] decoded = malformedAsBadInput(() -> Base64.getUrlDecoder().decode(encoded));
        if (route.equals(Routes.RUN)) {
            // An upgrade of the server may order the loops anew, and then refuses the continuation of an older page.
            headers.put(HttpHeader.CACHE_CONTROL, Caching.BRIEFLY);
            return answer(exchange, decoded, work);
        }
        // The request names its version, so the answer never changes.
        if (Caching.isUnchanged(request, response, Digests.of(encoded).substring(0, 16), Caching.FOREVER)) {
            return new byte[0];
        }
        return answer(exchange, decoded, work);
    }

    /** Accounts for what the message will unpack to before it does, and then for the reply until it has been read. */
    private byte[] answer(Exchange exchange, byte[] message, UnaryOperator<byte[]> work) {
        long declared = message.length == 0 ? 0 : Zstd.getFrameContentSize(message);
        exchange.hold(DECODED_SIZE * (declared < 0 ? limits.maxBytes() : Math.min(declared, limits.maxBytes())));
        byte[] reply = work.apply(message);
        exchange.holdOnly(reply.length);
        return reply;
    }

    private byte[] match(Dataset dataset, byte[] message) {
        MatchRequest request = malformedAsBadInput(() -> MatchRequest.decode(message, limits, resolver(dataset)));
        Dataset.Version version = dataset.version(request.version());
        Scan.Prepared match = prepare(version, request);
        return page(
                version,
                request,
                match,
                match::chooseOrder,
                (page, terms, maxBytes) -> page.encode(request.subplan(), terms, maxBytes));
    }

    /** A request with a continuation joins the costly line, since its answer has already outgrown one page. */
    private byte[] page(
            Dataset.Version version,
            MatchRequest request,
            Scan.Prepared match,
            Supplier<JoinOrder> order,
            Pages.Encoder encoder) {
        if (request.continuation().length > 0 || match.patterns().size() > Plans.FEW_PATTERNS) {
            return pages.answer(version.store(), request, match, order, encoder);
        }
        JoinOrder chosen = order.get();
        return queue.run(
                Plans.isCheap(match, chosen),
                () -> pages.answer(version.store(), request, match, () -> chosen, encoder));
    }

    /** Most plans do not queue, since they are how a busy server sends work away. */
    private <T> T planning(List<Triple> patterns, Supplier<T> work) {
        return patterns.size() > Plans.FEW_PATTERNS ? queue.run(work) : work.get();
    }

    private byte[] plan(Dataset dataset, byte[] message) {
        PlanRequest request = malformedAsBadInput(() -> PlanRequest.decode(message, limits, resolver(dataset)));
        return planning(request.match().subplan().patterns(), () -> plan(dataset, request));
    }

    private byte[] plan(Dataset dataset, PlanRequest request) {
        MatchRequest whole = request.match();
        Dataset.Version version = dataset.version(whole.version());
        Scan.Prepared match = prepare(version, whole);
        JoinOrder order = match.chooseOrder();
        Plan plan = plans.plan(version, whole.graph(), request.strategy(), request.client(), match, order);
        metrics.planned(plan);
        if (settings.queryLog != null && !version.isTripleTerms(whole.graph())) {
            settings.queryLog.add(dataset, whole.subplan().basicPatterns());
        }
        Optional<MatchRequest> first = whole.firstRunOf(plan);
        if (first.isEmpty()) {
            return new PlanReply(plan, null)
                    .encode(whole, match.graph().dictionary().reader(), Integer.MAX_VALUE);
        }
        Scan.Prepared run = prepare(version, first.get());
        Supplier<JoinOrder> runOrder = () ->
                plan.rest().steps().isEmpty() ? renumbered(order, whole.subplan(), run.subplan()) : run.chooseOrder();
        return page(
                version,
                first.get(),
                run,
                runOrder,
                (page, terms, maxBytes) -> new PlanReply(plan, page).encode(whole, terms, maxBytes));
    }

    /** The same order, for a subplan that lists the same patterns star by star. */
    private static JoinOrder renumbered(JoinOrder order, Subplan from, Subplan to) {
        return new JoinOrder(
                Arrays.stream(order.order())
                        .map(index -> to.patterns().indexOf(from.patterns().get(index)))
                        .toArray(),
                order.estimatedRows());
    }

    private byte[] planAsJson(Dataset.Version version, Parameters parameters) {
        String bgp = parameters.required("bgp");
        QueryLimits.requireShallow(bgp, settings.maxQueryDepth);
        List<Triple> patterns = Queries.parsePatterns(bgp);
        settings.requirePatterns(patterns.size());
        Strategy strategy = Strategy.of(Objects.requireNonNullElse(parameters.get("strategy"), Strategy.AUTO.label()));
        var client = new ClientState(
                number(parameters, "latency", ClientState.ASSUMED.roundTripSeconds() * 1e3) / 1e3,
                number(parameters, "speed", ClientState.ASSUMED.bytesPerSecond() * 8 / 1e6) * 1e6 / 8,
                0,
                Set.of(),
                List.of(),
                Set.of());
        int graph = (int) number(parameters, "graph", 0);
        Scan.Prepared match = Scan.Prepared.of(
                version.graph(graph).triples(),
                Subplan.of(patterns, List.of(), List.of(), variable -> true, Long.MAX_VALUE, false),
                Batch.unit());
        Plan plan = planning(patterns, () -> plans.plan(version, graph, strategy, client, match, match.chooseOrder()));
        return Json.write(PlanDocument.of(
                plan, strategy, version.store().version(), key -> FileHandler.urlOf(version, graph, key)));
    }

    private static Scan.Prepared prepare(Dataset.Version version, MatchRequest request) {
        return Scan.Prepared.of(version.graph(request.graph()).triples(), request.subplan(), request.keys());
    }

    private MatchRequest.Resolver resolver(Dataset dataset) {
        return bounded((version, graph) -> {
            TermDictionary.Reader terms =
                    dataset.version(version).graph(graph).triples().dictionary().reader();
            return (bytes, length) -> IdPattern.orAbsent(terms.locate(Arrays.copyOf(bytes, length)));
        });
    }

    private MatchRequest.Resolver bounded(MatchRequest.Resolver resolver) {
        long maxTermBytes = Math.max(LEAST_TERM_BYTES, (long) DECODED_SIZE * limits.maxBytes());
        var termBytes = new AtomicLong();
        return (version, graph) -> {
            Columns.TermSink terms = resolver.terms(version, graph);
            return (bytes, length) -> {
                if (termBytes.addAndGet(length) > maxTermBytes) {
                    throw Compression.tooLarge("The text of the request's bindings", maxTermBytes);
                }
                return terms.id(bytes, length);
            };
        };
    }

    /** A damaged message is the client's fault here, not the server's. */
    private static <T> T malformedAsBadInput(Supplier<T> decoding) {
        try {
            return decoding.get();
        } catch (StarlaneException e) {
            throw e.kind() == StarlaneException.Kind.DAMAGED ? Failures.badInput(Failures.reason(e)) : e;
        } catch (IllegalArgumentException e) {
            throw Failures.badInput("The request is malformed: " + Failures.reason(e));
        }
    }

    private static double number(Parameters parameters, String name, double absent) {
        String value = parameters.get(name);
        if (value == null) return absent;
        if (!value.matches("[0-9]{1,9}(\\.[0-9]{1,9})?")) {
            throw Failures.badInput("The parameter '" + name + "' must be a number, not '" + value + "'");
        }
        return Double.parseDouble(value);
    }
}
