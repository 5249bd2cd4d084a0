package dev.starlane.server.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.server.internal.Dataset;
import java.net.URLEncoder;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * What surrounds every page. Links are relative, so they hold behind any proxy, also one that the server knows nothing of.
 *
 * @param root the server's root, relative to the page
 */
record Frame(String root, @Nullable Dataset dataset) {
    static final String BESIDE = "./";
    static final String ABOVE = "../";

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
