package dev.starlane.server.internal;

import jakarta.ws.rs.container.ContainerRequestContext;
import org.eclipse.jetty.server.Request;

/** What the {@link Gate} knows of one request, for whatever answers it. */
public final class Exchange {
    private static final String ATTRIBUTE = Exchange.class.getName();

    private final String root;

    Exchange(Request request, String root) {
        this.root = root;
        request.setAttribute(ATTRIBUTE, this);
    }

    public static Exchange of(Request request) {
        return (Exchange) request.getAttribute(ATTRIBUTE);
    }

    public static Exchange of(ContainerRequestContext request) {
        return (Exchange) request.getProperty(ATTRIBUTE);
    }

    /** The server's URL as the client sees it, ending in a slash. */
    public String root() {
        return root;
    }

    /** A dataset's URL as the client sees it. */
    public String urlOf(Dataset dataset) {
        return root + dataset.pathSegment();
    }
}
