package dev.starlane.server.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.StarlaneException;
import dev.starlane.protocol.internal.Routes;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.ext.ExceptionMapper;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.handler.ErrorHandler;
import org.eclipse.jetty.util.Callback;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers every failure, be it Jersey's, Jetty's or ours, with its status and one line of plain text. */
public final class ErrorResponses implements ExceptionMapper<Throwable> {
    private static final Logger LOG = LoggerFactory.getLogger(ErrorResponses.class);

    private record Problem(int status, String message) {
        static Problem of(Throwable failure) {
            if (failure instanceof Refusal known) {
                return new Problem(known.status(), String.valueOf(known.getMessage()));
            }
            if (failure instanceof WebApplicationException known) {
                int status = known.getResponse().getStatus();
                return new Problem(status, HttpStatus.getMessage(status));
            }
            if (failure instanceof StarlaneException known && Routes.statusOf(known.kind()) != 500) {
                return new Problem(Routes.statusOf(known.kind()), known.getMessage());
            }
            // The details may name files, so they go to the operator and not to the client.
            LOG.error("A request failed", failure);
            return new Problem(500, "The server failed; its log says why");
        }

        void headers(BiConsumer<String, String> header) {
            header.accept(HttpHeaders.CONTENT_TYPE, "text/plain;charset=utf-8");
            header.accept(HttpHeaders.CACHE_CONTROL, Caching.NEVER);
            if (status == 429 || status == 503) header.accept(HttpHeaders.RETRY_AFTER, "1");
            if (status == 401) header.accept(HttpHeaders.WWW_AUTHENTICATE, "Bearer");
        }

        byte[] body() {
            return (message.replaceAll("\\p{Cc}+", " ") + "\n").getBytes(UTF_8);
        }

        void send(org.eclipse.jetty.server.Response response, Callback callback) {
            response.setStatus(status);
            response.getHeaders().remove(HttpHeaders.ETAG);
            headers(response.getHeaders()::put);
            response.write(true, ByteBuffer.wrap(body()), callback);
        }
    }

    @Override
    public Response toResponse(Throwable failure) {
        Problem problem = Problem.of(failure);
        Response.ResponseBuilder response = failure instanceof WebApplicationException known
                ? Response.fromResponse(known.getResponse())
                : Response.status(problem.status());
        problem.headers(response::header);
        return response.entity(problem.body()).build();
    }

    /** Answers a failure outside Jersey. */
    public static void send(Throwable failure, org.eclipse.jetty.server.Response response, Callback callback) {
        Problem.of(failure).send(response, callback);
    }

    /** Answers what Jetty itself refuses, such as a URL that is too long. */
    static boolean sendJettys(Request request, org.eclipse.jetty.server.Response response, Callback callback) {
        int status = response.getStatus();
        Object detail = status < 500 ? request.getAttribute(ErrorHandler.ERROR_MESSAGE) : null;
        new Problem(status, Objects.toString(detail, HttpStatus.getMessage(status))).send(response, callback);
        return true;
    }
}
