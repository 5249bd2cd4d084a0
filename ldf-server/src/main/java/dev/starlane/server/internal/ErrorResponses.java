package dev.starlane.server.internal;

import dev.starlane.StarlaneException;
import dev.starlane.protocol.internal.Routes;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.ext.ExceptionMapper;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers every failure with its status and one line of plain text. */
public final class ErrorResponses implements ExceptionMapper<Throwable> {
    private static final Logger LOG = LoggerFactory.getLogger(ErrorResponses.class);

    @Override
    public Response toResponse(Throwable failure) {
        if (failure instanceof WebApplicationException known) {
            return text(
                    Response.fromResponse(known.getResponse()),
                    known.getResponse().getStatusInfo().getReasonPhrase());
        }
        if (failure instanceof StarlaneException known && Routes.statusOf(known.kind()) != 500) {
            Response.ResponseBuilder response = Response.status(Routes.statusOf(known.kind()));
            if (known.kind() == StarlaneException.Kind.UNAVAILABLE) response.header(HttpHeaders.RETRY_AFTER, 1);
            return text(response, String.valueOf(known.getMessage()));
        }
        // The details may name files, so they go to the operator and not to the client.
        LOG.error("A request failed", failure);
        return text(Response.serverError(), "The server failed; its log says why");
    }

    private static Response text(Response.ResponseBuilder response, String message) {
        return response.type("text/plain;charset=utf-8")
                .header("X-Content-Type-Options", "nosniff")
                .header(HttpHeaders.CACHE_CONTROL, "no-store")
                .entity(message + "\n")
                .build();
    }
}
