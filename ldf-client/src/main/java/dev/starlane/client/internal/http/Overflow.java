package dev.starlane.client.internal.http;

import java.net.http.HttpHeaders;
import java.nio.file.Path;

/** Where a body goes that may be too large for memory. It is called on the thread that receives the body. */
public interface Overflow {
    /** How much of a body with these headers stays in memory. */
    long bytesInMemory(HttpHeaders headers);

    /** A new name for the file that takes a longer body. The caller deletes it. A failure ends the request. */
    Path newFile();

    /** Hears how much of that body has arrived; {@code total} is 0 if unknown. A failure ends the request. */
    void arrived(long bytes, long total);
}
