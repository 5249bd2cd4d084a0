package dev.starlane.server.internal;

import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;

/** The values of Cache-Control that the server sends. */
public final class Caching {
    /** For a URL that names the dataset's version. */
    public static final String FOREVER = "public, max-age=31536000, immutable";
    /** For a URL that follows the newest version. Shorter than the time that a replaced version is kept by default. */
    public static final String BRIEFLY = "public, max-age=60";

    public static final String REVALIDATED = "no-cache";
    public static final String NEVER = "no-store";

    private Caching() {}

    /** Tags a response, and answers 304 if the client has it. The tag is weak: codings and the ends of pages vary. */
    public static boolean isUnchanged(Request request, Response response, String tag, String control) {
        String quoted = '"' + tag + '"';
        response.getHeaders().put(HttpHeader.ETAG, "W/" + quoted).put(HttpHeader.CACHE_CONTROL, control);
        String known = request.getHeaders().get(HttpHeader.IF_NONE_MATCH);
        if (known == null || !known.contains(quoted)) return false;
        response.setStatus(304);
        return true;
    }
}
