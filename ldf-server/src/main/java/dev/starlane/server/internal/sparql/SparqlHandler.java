package dev.starlane.server.internal.sparql;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.StarlaneException;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.Deadline;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Resources;
import dev.starlane.engine.internal.expression.QueryWarnings;
import dev.starlane.engine.internal.source.LocalSource;
import dev.starlane.engine.internal.source.MergedSource;
import dev.starlane.engine.internal.sparql.Evaluation;
import dev.starlane.engine.internal.sparql.Services;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.server.internal.Accepted;
import dev.starlane.server.internal.Caching;
import dev.starlane.server.internal.Dataset;
import dev.starlane.server.internal.Datasets;
import dev.starlane.server.internal.ErrorResponses;
import dev.starlane.server.internal.Exchange;
import dev.starlane.server.internal.InFlight;
import dev.starlane.server.internal.Metrics;
import dev.starlane.server.internal.Parameters;
import dev.starlane.server.internal.Refusal;
import dev.starlane.server.internal.ServerSettings;
import dev.starlane.server.internal.WorkQueue;
import dev.starlane.server.internal.fragments.RdfFormat;
import dev.starlane.server.internal.fragments.StatementWriter;
import dev.starlane.server.internal.fragments.Statements;
import dev.starlane.store.internal.Store;
import jakarta.ws.rs.core.MediaType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.query.Query;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.io.EofException;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/**
 * Answers at {@code /NAME/sparql}, and passes all else on. This is a Jetty handler because it must itself decide, when
 * a query fails, whether a status can still be sent or the connection must be reset.
 */
public final class SparqlHandler extends Handler.Wrapper {
    public static final String PATH = "/sparql";
    private static final String QUERY_TYPE = "application/sparql-query";
    private static final String FORMAT = "http://www.w3.org/ns/formats/";
    /** A parsed query takes about this many times the memory of its text. */
    private static final int PARSED_SIZE = 16;

    private final Datasets datasets;
    private final ServerSettings settings;
    private final Semaphore running;
    private final WorkQueue queue;
    private final Resources resources;
    private final RemoteHosts remote;

    /** A query with the protocol's own parameters. */
    private record Operation(String query, Parameters parameters) {}

    public SparqlHandler(Datasets datasets, ServerSettings settings, WorkQueue queue, Handler next) {
        super(next);
        this.datasets = datasets;
        this.settings = settings;
        this.running = new Semaphore(settings.sparqlConcurrency);
        this.queue = queue;
        this.resources = settings.resources(settings.sparqlConcurrency, queue.cores());
        this.remote = new RemoteHosts(settings.allowedHosts, Math.max(1, resources.memoryBytes() / 4));
    }

    @Override
    public boolean handle(Request request, Response response, Callback callback) throws Exception {
        String path = request.getHttpURI().getDecodedPath();
        int slash = path.indexOf('/', 1);
        String route = slash < 0 ? "" : path.substring(slash);
        if (!route.equals(PATH) && !route.equals(PATH + "/")) return super.handle(request, response, callback);
        Exchange exchange = Exchange.of(request);
        exchange.uses(Metrics.Interface.SPARQL);
        WorkQueue.Turns turns = queue.turns();
        var body = new HeldBackBody(response, turns);
        try (turns) {
            answer(datasets.named(path.substring(1, slash)), request, response, body, turns);
        } catch (IOException | RuntimeException e) {
            if (body.hasBegun() || !exchange.link().isOpen()) {
                exchange.link().abort();
                callback.failed(new EofException(e));
            } else {
                ErrorResponses.send(e, response, callback);
            }
            return true;
        }
        body.finish(callback);
        return true;
    }

    private void answer(Dataset dataset, Request request, Response response, HeldBackBody body, WorkQueue.Turns turns)
            throws IOException {
        if (!settings.sparql) {
            throw new Refusal(404, "This server's SPARQL endpoint is switched off; its fragments are not");
        }
        Exchange exchange = Exchange.of(request);
        String url = exchange.urlOf(dataset);
        Accepted accepted = Accepted.of(request);
        response.getHeaders().add(HttpHeader.VARY, "Accept").put(HttpHeader.CACHE_CONTROL, Caching.NEVER);
        if (!Set.of("GET", "HEAD", "POST").contains(request.getMethod())) {
            response.getHeaders().put(HttpHeader.ALLOW, "GET, HEAD, POST, OPTIONS");
            throw new Refusal(405, "Queries are sent with GET or POST");
        }
        if (!request.getMethod().equals("POST") && request.getHttpURI().getQuery() == null) {
            if (request.getHttpURI().getPath().endsWith("/") && accepted.named(MediaType.TEXT_HTML) >= 1) {
                // A browser gets the query page, whose relative links hold only without the slash.
                response.setStatus(303);
                response.getHeaders().put(HttpHeader.LOCATION, ".." + PATH);
                return;
            }
            RdfFormat format = accepted.choose(RdfFormat.TURTLE_FIRST, RdfFormat::mediaType);
            response.getHeaders().put(HttpHeader.CONTENT_TYPE, Accepted.contentType(format.mediaType()));
            describe(url, dataset.current().store(), format).drainTo(body);
            return;
        }
        Operation operation = operation(request, exchange);
        var options = new QueryOptions(operation.parameters(), accepted);
        Duration timeout = options.timeout(settings.sparqlTimeout);
        if (!running.tryAcquire()) {
            throw InFlight.overloaded(settings.sparqlConcurrency + " SPARQL queries are running");
        }
        var deadline = new Deadline(timeout, turns::giveWay);
        try {
            exchange.link().watch(deadline);
            exchange.hold((long) PARSED_SIZE * operation.query().length());
            // Every query starts as cheap, and joins the costly ones if it outlasts its first turn.
            turns.begin(true);
            Query query = parse(operation, url + PATH);
            if (settings.queryLog != null) settings.queryLog.add(dataset, operation.query());
            List<String> warnings = QueryWarnings.of(query);
            if (!warnings.isEmpty()) response.getHeaders().put(Routes.WARNING_HEADER, String.join(" ", warnings));
            var answer = new Answer(query, options, dataset.prefixes());
            Store store = dataset.current().store();
            response.getHeaders()
                    .put(HttpHeader.CONTENT_TYPE, Accepted.contentType(answer.mediaType()))
                    .put(Routes.VERSION_HEADER, store.version());
            QueryContext context = QueryContext.start(deadline, resources, LocalSource.baseOf(store));
            try {
                Services services = (endpoint, text, clock, solutions) -> {
                    try (var unused = turns.pause()) {
                        remote.select(endpoint, text, clock, solutions);
                    }
                };
                var evaluation = new Evaluation(query, graphs(store, query, context, turns), services, context);
                QueryLimits.check(evaluation.plan(), settings, remote::requireAllowed);
                answer.write(evaluation, context, body);
                if (evaluation.foundOnlyAnEmptyDefaultGraph() && !body.hasBegun()) {
                    String hint =
                            QueryWarnings.emptyDefaultGraph("ask the publisher to serve with --union-default-graph");
                    response.getHeaders()
                            .put(
                                    Routes.WARNING_HEADER,
                                    String.join(
                                            " ",
                                            Stream.concat(warnings.stream(), Stream.of(hint))
                                                    .toList()));
                }
            } catch (StarlaneException e) {
                // Only the servers that the query names can be unavailable here.
                throw e.kind() == StarlaneException.Kind.UNAVAILABLE ? failedDependency(e) : e;
            }
        } finally {
            exchange.link().watch(null);
            deadline.cancel();
            running.release();
        }
    }

    /** Not 503, for the reason given at {@link Routes#statusOf}. */
    private static Refusal failedDependency(StarlaneException failure) {
        return new Refusal(424, failure.getMessage());
    }

    private Operation operation(Request request, Exchange exchange) {
        String encoded = Objects.requireNonNullElse(request.getHttpURI().getQuery(), "");
        if (request.getMethod().equals("POST")) {
            String type = Objects.toString(request.getHeaders().get(HttpHeader.CONTENT_TYPE), "")
                    .split(";", -1)[0]
                    .strip();
            boolean direct = type.equalsIgnoreCase(QUERY_TYPE);
            if (!direct && !type.equalsIgnoreCase(MediaType.APPLICATION_FORM_URLENCODED)) {
                throw new Refusal(415, "This endpoint only reads; post a query as " + QUERY_TYPE + " or as a form");
            }
            String text = utf8(exchange.body(Request.asInputStream(request), settings.maxRequestBytes));
            if (direct) return new Operation(text, new Parameters(encoded));
            encoded += "&" + text;
        }
        var parameters = new Parameters(encoded);
        if (parameters.has("update")) throw Failures.badInput("This endpoint only reads, and takes no update");
        return new Operation(parameters.required("query"), parameters);
    }

    private static String utf8(byte[] bytes) {
        try {
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException e) {
            throw Failures.badInput("The request's body is not UTF-8");
        }
    }

    /** The protocol's graphs, if there are any, replace the query's. */
    private Query parse(Operation operation, String base) {
        Query query = QueryLimits.parse(operation.query(), base, settings);
        List<String> merged = operation.parameters().all("default-graph-uri").stream()
                .filter(iri -> !iri.isEmpty())
                .toList();
        List<String> named = operation.parameters().all("named-graph-uri").stream()
                .filter(iri -> !iri.isEmpty())
                .distinct()
                .toList();
        if (!merged.isEmpty() || !named.isEmpty()) {
            query.getGraphURIs().clear();
            query.getNamedGraphURIs().clear();
            merged.forEach(query::addGraphURI);
            named.forEach(query::addNamedGraphURI);
        }
        return query;
    }

    /** The store's graphs, and any others that the query names and may fetch. */
    private DatasetSource graphs(Store store, Query query, QueryContext context, WorkQueue.Turns turns) {
        DatasetSource stored = LocalSource.dataset(store, context);
        List<DatasetSource> all = new ArrayList<>(List.of(stored));
        for (String iri : Stream.concat(query.getGraphURIs().stream(), query.getNamedGraphURIs().stream())
                .distinct()
                .toList()) {
            Node name = NodeFactory.createURI(iri);
            if (stored.graphNames().contains(name)) continue;
            var source = new LocalSource(fetched(iri, context.deadline(), turns), context);
            all.add(DatasetSource.of(GraphSource.EMPTY, Set.of(name), only -> source));
        }
        return MergedSource.ofDatasets(all, context);
    }

    private IndexedGraph fetched(String iri, Deadline deadline, WorkQueue.Turns turns) {
        try (var unused = turns.pause()) {
            return remote.graph(iri, deadline);
        } catch (StarlaneException e) {
            throw e.kind() == StarlaneException.Kind.DAMAGED ? failedDependency(e) : e;
        }
    }

    private StatementWriter describe(String datasetUrl, Store store, RdfFormat format) {
        var out = new StatementWriter(format, bytes -> {});
        Statements service = new Statements(out)
                .about(datasetUrl + PATH)
                .say(Statements.TYPE, Statements.SD + "Service")
                .say(Statements.SD + "endpoint", datasetUrl + PATH)
                .say(Statements.SD + "supportedLanguage", Statements.SD + "SPARQL11Query")
                .say(Statements.SD + "defaultDataset", datasetUrl + "#dataset")
                .say(Statements.SEE_ALSO, datasetUrl + "/void");
        Stream.of(
                        "SPARQL_Results_JSON",
                        "SPARQL_Results_XML",
                        "SPARQL_Results_CSV",
                        "SPARQL_Results_TSV",
                        "Turtle",
                        "TriG",
                        "N-Triples",
                        "N-Quads",
                        "JSON-LD",
                        "RDF_XML")
                .forEach(name -> service.say(Statements.SD + "resultFormat", FORMAT + name));
        if (store.hasUnionDefault()) service.say(Statements.SD + "feature", Statements.SD + "UnionDefaultGraph");
        if (!settings.allowedHosts.isEmpty()) {
            service.say(Statements.SD + "feature", Statements.SD + "BasicFederatedQuery")
                    .say(Statements.SD + "feature", Statements.SD + "DereferencesURIs");
        }
        out.finish();
        return out;
    }
}
