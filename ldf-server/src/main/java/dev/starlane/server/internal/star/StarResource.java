package dev.starlane.server.internal.star;

import dev.starlane.StarlaneException;
import dev.starlane.cost.Strategy;
import dev.starlane.cost.internal.ClientState;
import dev.starlane.cost.internal.Plan;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.Lookup;
import dev.starlane.engine.internal.source.Scan;
import dev.starlane.engine.internal.sparql.Queries;
import dev.starlane.family.internal.Json;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.IdPattern;
import dev.starlane.hdt.internal.JoinOrder;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.protocol.internal.Compression;
import dev.starlane.protocol.internal.MatchRequest;
import dev.starlane.protocol.internal.PlanReply;
import dev.starlane.protocol.internal.PlanRequest;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.server.internal.Dataset;
import dev.starlane.server.internal.Datasets;
import dev.starlane.server.internal.MachineLoad;
import dev.starlane.server.internal.ServerSettings;
import dev.starlane.server.internal.WorkQueue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.EntityTag;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.MultivaluedMap;
import jakarta.ws.rs.core.Request;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.UriInfo;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.jena.graph.Triple;

/** The plan endpoint, and star requests in the compact encoding. */
@Path("{dataset}/{route:" + Routes.PLAN + "|" + Routes.MATCH + "}")
public final class StarResource {
    private final Datasets datasets;
    private final MatchRequest.Limits limits;
    private final Pages pages;
    private final Plans plans;

    public StarResource(Datasets datasets, ServerSettings settings, WorkQueue queue, MachineLoad load) {
        this.datasets = datasets;
        this.limits = new MatchRequest.Limits(settings.maxRequestBytes, settings.maxPatterns, settings.maxBindings);
        this.pages = new Pages(settings.maxPageRows, queue);
        this.plans = new Plans(settings, queue, load, pages);
    }

    @POST
    public Response post(@PathParam("dataset") String name, @PathParam("route") String route, InputStream body) {
        Dataset dataset = datasets.named(name);
        byte[] message;
        try {
            message = Compression.readAtMost("The request", body, limits.maxBytes());
        } catch (IOException e) {
            throw Failures.badInput("The request did not arrive whole: " + Failures.reason(e));
        }
        return Response.ok(
                        route.equals(Routes.PLAN) ? plan(dataset, message) : match(dataset, message),
                        Routes.MESSAGE_TYPE)
                .header(HttpHeaders.CACHE_CONTROL, "no-store")
                .header(Routes.VERSION_HEADER, dataset.current().store().version())
                .build();
    }

    @GET
    public Response get(
            @PathParam("dataset") String name,
            @PathParam("route") String route,
            @Context UriInfo uri,
            @Context Request request) {
        Dataset dataset = datasets.named(name);
        if (route.equals(Routes.PLAN)) return planAsJson(dataset.current(), uri.getQueryParameters());
        String encoded = required(uri.getQueryParameters(), Routes.REQUEST_PARAMETER);
        byte[] message = malformedAsBadInput(() -> Base64.getUrlDecoder().decode(encoded));
        // The request names its version, so the answer never changes; a slow replica may only end the page sooner.
        return Immutable.response(
                        request,
                        new EntityTag(Digests.of(encoded).substring(0, 16), true),
                        () -> Response.ok(match(dataset, message), Routes.MESSAGE_TYPE))
                .build();
    }

    private byte[] match(Dataset dataset, byte[] message) {
        MatchRequest request = malformedAsBadInput(() -> MatchRequest.decode(message, limits, resolver(dataset)));
        Dataset.Version version = dataset.version(request.version());
        Scan.Prepared match = prepare(version, request);
        return pages.answer(
                version.store(),
                request,
                match,
                match::chooseOrder,
                (page, terms, maxBytes) -> page.encode(request.lookup(), terms, maxBytes));
    }

    private byte[] plan(Dataset dataset, byte[] message) {
        PlanRequest request = malformedAsBadInput(() -> PlanRequest.decode(message, limits, resolver(dataset)));
        MatchRequest whole = request.match();
        Dataset.Version version = dataset.version(whole.version());
        Scan.Prepared match = prepare(version, whole);
        JoinOrder order = match.chooseOrder();
        Plan plan = plans.plan(version, whole.graph(), request.strategy(), request.client(), match, order);
        Optional<MatchRequest> first = whole.firstRunOf(plan);
        if (first.isEmpty()) {
            return new PlanReply(plan, null)
                    .encode(whole, match.graph().dictionary().reader(), Integer.MAX_VALUE);
        }
        Scan.Prepared run = prepare(version, first.get());
        Supplier<JoinOrder> runOrder = () ->
                plan.rest().steps().isEmpty() ? renumbered(order, whole.lookup(), run.lookup()) : run.chooseOrder();
        return pages.answer(
                version.store(),
                first.get(),
                run,
                runOrder,
                (page, terms, maxBytes) -> new PlanReply(plan, page).encode(whole, terms, maxBytes));
    }

    /** The same order, for a lookup that lists the same patterns star by star. */
    private static JoinOrder renumbered(JoinOrder order, Lookup from, Lookup to) {
        return new JoinOrder(
                Arrays.stream(order.order())
                        .map(index -> to.patterns().indexOf(from.patterns().get(index)))
                        .toArray(),
                order.estimatedRows());
    }

    private Response planAsJson(Dataset.Version version, MultivaluedMap<String, String> parameters) {
        List<Triple> patterns = Queries.parsePatterns(required(parameters, "bgp"));
        if (patterns.size() > limits.maxPatterns()) {
            throw new StarlaneException(
                    StarlaneException.Kind.LIMIT,
                    "The request has more than " + limits.maxPatterns() + " triple patterns");
        }
        Strategy strategy =
                Strategy.of(Objects.requireNonNullElse(parameters.getFirst("strategy"), Strategy.AUTO.label()));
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
                Lookup.of(patterns, List.of(), List.of(), variable -> true, Long.MAX_VALUE, false),
                Batch.unit());
        Plan plan = plans.plan(version, graph, strategy, client, match, match.chooseOrder());
        return Response.ok(
                        Json.write(
                                PlanDocument.of(plan, strategy, version.store().version(), graph)),
                        MediaType.APPLICATION_JSON)
                .header(HttpHeaders.CACHE_CONTROL, "no-store")
                .build();
    }

    private static Scan.Prepared prepare(Dataset.Version version, MatchRequest request) {
        return Scan.Prepared.of(version.graph(request.graph()).triples(), request.lookup(), request.keys());
    }

    private static MatchRequest.Resolver resolver(Dataset dataset) {
        return (version, graph) -> {
            TermDictionary.Reader terms =
                    dataset.version(version).graph(graph).triples().dictionary().reader();
            return (bytes, length) -> IdPattern.orAbsent(terms.locate(Arrays.copyOf(bytes, length)));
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

    private static String required(MultivaluedMap<String, String> parameters, String name) {
        String value = parameters.getFirst(name);
        if (value == null) throw Failures.badInput("The parameter '" + name + "' is missing");
        return value;
    }

    private static double number(MultivaluedMap<String, String> parameters, String name, double absent) {
        String value = parameters.getFirst(name);
        if (value == null) return absent;
        if (!value.matches("[0-9]{1,9}(\\.[0-9]{1,9})?")) {
            throw Failures.badInput("The parameter '" + name + "' must be a number, not '" + value + "'");
        }
        return Double.parseDouble(value);
    }
}
