package dev.starlane.server.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.server.internal.Dataset;
import java.net.URLEncoder;
import java.util.StringJoiner;
import org.apache.commons.lang3.StringUtils;
import org.eclipse.jetty.server.Request;
import org.jspecify.annotations.Nullable;

/**
 * What surrounds every page. Links are relative, so they hold behind any proxy, also one that the server knows nothing of.
 *
 * @param root the server's root, relative to the page
 */
public record Frame(String root, @Nullable Dataset dataset) {
    static final String BESIDE = "./";
    public static final String ABOVE = "../";

    /** The server's root, relative to any request's path. */
    static String rootFrom(Request request) {
        int slashes = StringUtils.countMatches(request.getHttpURI().getPath(), '/');
        return slashes <= 1 ? BESIDE : ABOVE.repeat(slashes - 1);
    }

    /** The page of a resource. */
    public String resource(String iri) {
        return home() + ResourceHandler.RESOURCE + "?iri=" + URLEncoder.encode(iri, UTF_8);
    }

    String home() {
        return dataset == null ? root : root + dataset.pathSegment();
    }

    /** The fragment with these parameters, given as names and values in turn. Empty ones are left out. */
    String fragment(String... parameters) {
        var query = new StringJoiner("&", "?", "");
        for (int i = 0; i < parameters.length; i += 2) {
            if (!parameters[i + 1].isEmpty()) {
                query.add(parameters[i] + "=" + URLEncoder.encode(parameters[i + 1], UTF_8));
            }
        }
        return home() + query;
    }
}
