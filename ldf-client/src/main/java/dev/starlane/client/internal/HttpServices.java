package dev.starlane.client.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.StarlaneException;
import dev.starlane.StarlaneException.Kind;
import dev.starlane.client.internal.http.Call;
import dev.starlane.client.internal.http.LinkMeter;
import dev.starlane.client.internal.http.Reply;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.http.Traffic;
import dev.starlane.client.internal.http.Transport;
import dev.starlane.engine.internal.Deadline;
import dev.starlane.engine.internal.sparql.Services;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.protocol.internal.ServiceResults;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLEncoder;
import java.util.function.Consumer;
import org.apache.jena.sparql.engine.binding.Binding;

/** SERVICE, by the SPARQL protocol. */
record HttpServices(Session session, Traffic traffic) implements Services {
    private static final int LONGEST_GET = 2000;

    @Override
    public void select(String endpoint, String query, Deadline deadline, Consumer<Binding> solutions) {
        Call call = call(endpoint, "query=" + URLEncoder.encode(query, UTF_8));
        Reply complete;
        try {
            // The rows are handed on only once all have been seen to parse, since a retry must not repeat any.
            complete = new Requests(session.transport(), new LinkMeter(), deadline, traffic).send(call, reply -> {
                read(reply, row -> deadline.check());
                return reply;
            });
        } catch (StarlaneException e) {
            // The other side's refusal is a failure of the service, which SILENT may hide.
            if (e.kind() != Kind.REFUSED && e.kind() != Kind.VERSION_CHANGED) throw e;
            throw new StarlaneException(Kind.UNAVAILABLE, e.getMessage(), e);
        }
        read(complete, solutions);
    }

    private static Call call(String endpoint, String form) {
        URI uri;
        try {
            uri = Transport.checked(new URI(endpoint.replaceFirst("(?s)#.*", "")));
        } catch (URISyntaxException e) {
            throw Failures.badInput("The SERVICE <" + endpoint + "> is not a URL: " + e.getReason());
        }
        return form.length() <= LONGEST_GET
                ? Call.get(URI.create(uri + (uri.getRawQuery() == null ? "?" : "&") + form), ServiceResults.ACCEPT)
                : new Call(uri, ServiceResults.ACCEPT, "application/x-www-form-urlencoded", form.getBytes(US_ASCII));
    }

    private static void read(Reply reply, Consumer<Binding> solutions) {
        ServiceResults.read(
                "The answer from " + Transport.withoutQuery(reply.uri()), reply.headers(), reply.body(), solutions);
    }
}
