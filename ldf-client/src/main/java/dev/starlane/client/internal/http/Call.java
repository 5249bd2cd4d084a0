package dev.starlane.client.internal.http;

import java.net.URI;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One request that is safe to repeat; with a body it is a POST.
 *
 * @param headers any others. With a condition among them, 304 is a successful reply.
 * @param overflow null if the reply must fit in memory
 */
public record Call(
        URI uri,
        String accept,
        String contentType,
        byte @Nullable [] body,
        Map<String, String> headers,
        @Nullable Overflow overflow) {
    public Call(URI uri, String accept, String contentType, byte @Nullable [] body) {
        this(uri, accept, contentType, body, Map.of(), null);
    }

    public static Call get(URI uri, String accept) {
        return new Call(uri, accept, "", null);
    }

    /** A request for a file of any size, unless it is as the conditions say. */
    public static Call download(URI uri, String accept, Map<String, String> conditions, Overflow overflow) {
        return new Call(uri, accept, "", null, conditions, overflow);
    }

    /** The same, for which caches must ask the origin first. */
    public Call uncached() {
        Map<String, String> more = new HashMap<>(headers);
        more.put("Cache-Control", "no-cache");
        return new Call(uri, accept, contentType, body, more, overflow);
    }

    boolean isSuccess(int status) {
        return status == 200 || (status == 304 && headers.keySet().stream().anyMatch(name -> name.startsWith("If-")));
    }

    Call at(URI other) {
        return new Call(other, accept, contentType, body, headers, overflow);
    }

    /** What follows a 303. */
    Call gettingAt(URI other) {
        return new Call(other, accept, "", null, headers, overflow);
    }
}
