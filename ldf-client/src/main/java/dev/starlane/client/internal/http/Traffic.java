package dev.starlane.client.internal.http;

import java.util.concurrent.atomic.AtomicLong;

/** What one query has cost on the network. */
public record Traffic(AtomicLong requests, AtomicLong bytesSent, AtomicLong bytesReceived, AtomicLong partitions) {
    public Traffic() {
        this(new AtomicLong(), new AtomicLong(), new AtomicLong(), new AtomicLong());
    }
}
