package dev.starlane.client.internal;

import dev.starlane.StarlaneException;
import dev.starlane.StarlaneException.Kind;
import dev.starlane.client.internal.http.ErrorStatus;
import dev.starlane.client.internal.http.LinkMeter;
import dev.starlane.client.internal.http.Reply;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.http.Traffic;
import dev.starlane.client.internal.http.Transport;
import dev.starlane.client.internal.sparql.SparqlProtocol;
import dev.starlane.engine.internal.Deadline;
import dev.starlane.engine.internal.sparql.Services;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.protocol.internal.ServiceResults;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.apache.jena.sparql.engine.binding.Binding;

/** SERVICE, by the SPARQL protocol. */
record HttpServices(Session session, Traffic traffic) implements Services {

    @Override
    public void select(String endpoint, String query, Deadline deadline, Consumer<Binding> solutions) {
        read(send(url(endpoint), query, deadline), solutions);
    }

    private Reply send(URI endpoint, String query, Deadline deadline) {
        var requests = new Requests(session.transport(), new LinkMeter(), deadline, traffic);
        try {
            return new SparqlProtocol(endpoint, requests).select(query);
        } catch (StarlaneException e) {
            OptionalInt status = ErrorStatus.of(e);
            if (ServiceResults.isTooLarge(status.orElse(0))) throw new TooLarge(e);
            // The other side's refusal or timeout is a failure of the service, which SILENT may hide.
            boolean readsAsOurs = status.isPresent() && e.kind() != Kind.BAD_INPUT && e.kind() != Kind.NOT_FOUND;
            if (!readsAsOurs && e.kind() != Kind.REFUSED) throw e;
            throw new StarlaneException(Kind.UNAVAILABLE, e.getMessage(), e);
        }
    }

    private static URI url(String endpoint) {
        try {
            return Transport.checked(new URI(endpoint.replaceFirst("(?s)#.*", "")));
        } catch (URISyntaxException e) {
            throw Failures.badInput("The SERVICE <" + endpoint + "> is not a URL: " + e.getReason());
        }
    }

    private static void read(Reply reply, Consumer<Binding> solutions) {
        ServiceResults.read(SparqlProtocol.nameOf(reply), reply.headers(), reply.body(), solutions);
    }
}
