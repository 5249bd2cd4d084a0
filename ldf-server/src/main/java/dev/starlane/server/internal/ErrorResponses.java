package dev.starlane.server.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.StarlaneException;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.server.internal.web.ErrorPage;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerResponseContext;
import jakarta.ws.rs.container.ContainerResponseFilter;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.ext.ExceptionMapper;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.handler.ErrorHandler;
import org.eclipse.jetty.util.Callback;
import org.glassfish.jersey.message.internal.HeaderValueException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers every failure, be it Jersey's, Jetty's or ours, with its status and one line of plain text, or a page for a browser. */
public final class ErrorResponses implements ExceptionMapper<Throwable>, ContainerResponseFilter {
    private static final Logger LOG = LoggerFactory.getLogger(ErrorResponses.class);

    private record Reply(int status, String message) {
        static Reply of(Throwable failure) {
            if (failure instanceof Refusal known) {
                return new Reply(known.status(), String.valueOf(known.getMessage()));
            }
            if (failure instanceof WebApplicationException known) {
                int status = known.getResponse().getStatus();
                return new Reply(status, HttpStatus.getMessage(status));
            }
            if (failure instanceof StarlaneException known && Routes.statusOf(known.kind()) != 500) {
                return new Reply(Routes.statusOf(known.kind()), known.getMessage());
            }
            if (failure instanceof HeaderValueException header
                    && header.getContext() == HeaderValueException.Context.INBOUND) {
                return new Reply(400, String.valueOf(header.getMessage()));
            }
            if (failure instanceof StackOverflowError) {
                return new Reply(413, "The request is too deeply nested or too long for this server");
            }
            if (failure instanceof OutOfMemoryError) {
                LOG.warn("A request ran out of memory; give the server a larger heap, or lower its limits");
                return new Reply(413, "The request needs more memory than this server has free");
            }
            // The details may name files, so they go to the operator and not to the client.
            if (failure instanceof StarlaneException known) {
                LOG.error("A request failed: {}", known.getMessage());
            } else {
                LOG.error("A request failed", failure);
            }
            return new Reply(500, "The server failed; its log says why");
        }

        /** Sets the headers, and returns the body. There is no exchange if Jetty itself has refused the request. */
        byte[] write(Request request, @Nullable Exchange exchange, BiConsumer<String, String> header) {
            boolean page = Accepted.isBrowser(request);
            header.accept(
                    HttpHeaders.CONTENT_TYPE, Accepted.contentType(page ? MediaType.TEXT_HTML : MediaType.TEXT_PLAIN));
            header.accept(HttpHeaders.CACHE_CONTROL, Caching.NEVER);
            if (status == 429 || status == 503) header.accept(HttpHeaders.RETRY_AFTER, "1");
            if (status == 401) header.accept(HttpHeaders.WWW_AUTHENTICATE, "Bearer");
            String line = message.replaceAll("\\p{Cc}+", " ");
            return page
                    ? ErrorPage.render(status, line, request, exchange == null ? null : exchange.admittedTo())
                    : (line + "\n").getBytes(UTF_8);
        }

        void send(org.eclipse.jetty.server.Response response, Callback callback) {
            response.setStatus(status);
            response.getHeaders().remove(HttpHeaders.ETAG);
            Request request = response.getRequest();
            response.write(
                    true, ByteBuffer.wrap(write(request, Exchange.of(request), response.getHeaders()::put)), callback);
        }
    }

    @Override
    public Response toResponse(Throwable failure) {
        Reply reply = Reply.of(failure);
        Response.ResponseBuilder response = failure instanceof WebApplicationException known
                ? Response.fromResponse(known.getResponse())
                : Response.status(reply.status());
        return response.entity(reply).build();
    }

    /** Writes what {@link #toResponse} has chosen, which could not see the request. */
    @Override
    public void filter(ContainerRequestContext request, ContainerResponseContext response) {
        if (!(response.getEntity() instanceof Reply reply)) return;
        Exchange exchange = Exchange.of(request);
        response.setEntity(reply.write(exchange.request(), exchange, response.getHeaders()::putSingle));
    }

    /** Answers a failure outside Jersey. */
    public static void send(Throwable failure, org.eclipse.jetty.server.Response response, Callback callback) {
        Reply.of(failure).send(response, callback);
    }

    /** Answers what Jetty itself refuses, such as a URL that is too long. */
    static boolean sendJettys(Request request, org.eclipse.jetty.server.Response response, Callback callback) {
        int status = response.getStatus();
        Object detail = status < 500 ? request.getAttribute(ErrorHandler.ERROR_MESSAGE) : null;
        new Reply(status, Objects.toString(detail, HttpStatus.getMessage(status))).send(response, callback);
        return true;
    }
}
