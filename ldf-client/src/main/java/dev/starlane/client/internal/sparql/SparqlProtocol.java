package dev.starlane.client.internal.sparql;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.StarlaneException;
import dev.starlane.client.internal.http.Call;
import dev.starlane.client.internal.http.ErrorStatus;
import dev.starlane.client.internal.http.Reply;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.http.Transport;
import dev.starlane.client.internal.hydra.PageParser;
import dev.starlane.protocol.internal.ServiceResults;
import java.net.URI;
import java.net.URLEncoder;
import java.util.List;
import java.util.function.BiFunction;
import org.apache.jena.sparql.core.Quad;

/** One query's requests to a SPARQL endpoint. An answer is handed on only once all of it has been seen to parse. */
public record SparqlProtocol(URI endpoint, Requests requests) {
    private static final int LONGEST_GET = 2000;
    private static final String TRIPLES = "application/n-triples, text/turtle;q=0.9";

    /** Every endpoint can answer this, and at once. */
    private static final String PROBE = "SELECT ?p WHERE { ?s ?p ?o } LIMIT 1";

    /** A server that ignores the probe may send a large file instead. */
    private static final int LONGEST_PROBE_ANSWER = 65_536;

    /** Whether the URL answers a query with SPARQL results. An error status is a failure. */
    public boolean isSpoken() {
        try {
            return new SparqlProtocol(endpoint, requests.limitedTo(LONGEST_PROBE_ANSWER))
                    .send(
                            PROBE,
                            ServiceResults.ACCEPT,
                            (call, reply) -> reply.mediaType().contains("sparql-results") || hasRows(reply));
        } catch (StarlaneException e) {
            if (e.kind() != StarlaneException.Kind.LIMIT || ErrorStatus.of(e).isPresent()) throw e;
            return false;
        }
    }

    /** Some endpoints call their results plain JSON or XML. */
    private boolean hasRows(Reply reply) {
        try {
            return reply.mediaType().matches("(application|text)/(json|xml)")
                    && checked(reply).status() == 200;
        } catch (StarlaneException e) {
            if (e.kind() != StarlaneException.Kind.DAMAGED) throw e;
            return false;
        }
    }

    /** The reply to a SELECT query, for {@link ServiceResults}. */
    public Reply select(String query) {
        return send(query, ServiceResults.ACCEPT, (call, reply) -> checked(reply));
    }

    private Reply checked(Reply reply) {
        ServiceResults.read(
                nameOf(reply),
                reply.headers(),
                reply.body(),
                row -> requests.deadline().check());
        return reply;
    }

    boolean ask(String query) {
        return send(
                query,
                ServiceResults.ACCEPT,
                (call, reply) -> ServiceResults.truth(nameOf(reply), reply.headers(), reply.body()));
    }

    /** The answer to a DESCRIBE query. */
    List<Quad> triples(String query) {
        return send(query, TRIPLES, (call, reply) -> {
            ServiceResults.requireComplete(nameOf(reply), reply.headers());
            reply.requireWhole(nameOf(reply), () -> requests.send(call, Reply::size));
            return PageParser.parse(nameOf(reply), reply);
        });
    }

    /** What messages call a reply. */
    public static String nameOf(Reply reply) {
        return "The answer from " + Transport.withoutQuery(reply.uri());
    }

    private <T> T send(String query, String accept, BiFunction<Call, Reply, T> reader) {
        String form = "query=" + URLEncoder.encode(query, UTF_8);
        if (form.length() <= LONGEST_GET) {
            Call get = Call.get(URI.create(endpoint + (endpoint.getRawQuery() == null ? "?" : "&") + form), accept);
            try {
                return requests.send(get, reply -> reader.apply(get, reply));
            } catch (StarlaneException e) {
                // A body may be longer than a URL.
                int status = ErrorStatus.of(e).orElse(0);
                if (status != 414 && status != 431) throw e;
            }
        }
        var post = new Call(endpoint, accept, "application/x-www-form-urlencoded", form.getBytes(US_ASCII));
        return requests.send(post, reply -> reader.apply(post, reply));
    }
}
