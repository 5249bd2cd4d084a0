package dev.starlane.client.internal.http;

import java.net.URI;
import org.jspecify.annotations.Nullable;

/** One request that is safe to repeat; with a body it is a POST. */
public record Call(URI uri, String accept, String contentType, byte @Nullable [] body) {
    public static Call get(URI uri, String accept) {
        return new Call(uri, accept, "", null);
    }

    Call at(URI other) {
        return new Call(other, accept, contentType, body);
    }
}
