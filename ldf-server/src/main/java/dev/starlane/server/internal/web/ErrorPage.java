package dev.starlane.server.internal.web;

import dev.starlane.server.internal.Dataset;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Request;
import org.jspecify.annotations.Nullable;

/** A failure as a page, with the ways on from there. */
public record ErrorPage(int status, String reason, String message) {
    /** {@code dataset} is the one that the request was admitted to, if any. */
    public static byte[] render(int status, String message, Request request, @Nullable Dataset dataset) {
        return Templates.render(
                "error",
                new Frame(Frame.rootFrom(request), dataset),
                new ErrorPage(status, HttpStatus.getMessage(status), message));
    }
}
