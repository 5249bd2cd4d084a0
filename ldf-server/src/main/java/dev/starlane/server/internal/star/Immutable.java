package dev.starlane.server.internal.star;

import dev.starlane.server.internal.Caching;
import jakarta.ws.rs.core.EntityTag;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Request;
import jakarta.ws.rs.core.Response;
import java.util.function.Supplier;

/** Caching for responses whose URL names the dataset's version, and so never change. */
final class Immutable {
    private Immutable() {}

    /** Answers 304 if the client has this tag, without doing the work. */
    static Response.ResponseBuilder response(
            Request request, EntityTag tag, Supplier<Response.ResponseBuilder> content) {
        Response.ResponseBuilder notModified = request.evaluatePreconditions(tag);
        return (notModified != null ? notModified : content.get())
                .tag(tag)
                .header(HttpHeaders.CACHE_CONTROL, Caching.FOREVER);
    }
}
