package dev.starlane.client.internal.http;

import static java.util.Objects.requireNonNull;

import dev.starlane.protocol.internal.Compression;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** Collects one response's body up to a limit, and lets another thread see whether it is still arriving. */
final class BodyCollector implements HttpResponse.BodyHandler<byte[]>, HttpResponse.BodySubscriber<byte[]> {
    private final String name;
    private final int maxBytes;
    private final LinkMeter link;
    private final long sentNanos = System.nanoTime();
    private final List<ByteBuffer> parts = new ArrayList<>();
    private final CompletableFuture<byte[]> body = new CompletableFuture<>();
    private Flow.@Nullable Subscription subscription;
    private boolean timing;
    private boolean finished;
    private volatile long size;
    private volatile long lastHeardNanos = sentNanos;

    BodyCollector(String name, int maxBytes, LinkMeter link) {
        this.name = name;
        this.maxBytes = maxBytes;
        this.link = link;
    }

    long silentNanos() {
        return System.nanoTime() - lastHeardNanos;
    }

    /** Ends the measurement, however the exchange ended, and returns the bytes that arrived. */
    synchronized long finish() {
        if (timing) link.bodyEnded(size);
        timing = false;
        finished = true;
        return size;
    }

    @Override
    public synchronized HttpResponse.BodySubscriber<byte[]> apply(HttpResponse.ResponseInfo info) {
        lastHeardNanos = System.nanoTime();
        timing = !finished;
        if (timing) link.headersArrived((lastHeardNanos - sentNanos) / 1e9);
        return this;
    }

    @Override
    public void onSubscribe(Flow.Subscription granted) {
        subscription = granted;
        granted.request(Long.MAX_VALUE);
    }

    @Override
    public synchronized void onNext(List<ByteBuffer> buffers) {
        if (body.isDone()) return;
        lastHeardNanos = System.nanoTime();
        parts.addAll(buffers);
        size += buffers.stream().mapToLong(ByteBuffer::remaining).sum();
        if (size > maxBytes) {
            parts.clear();
            body.completeExceptionally(Compression.tooLarge(name, maxBytes));
            requireNonNull(subscription).cancel();
        }
    }

    @Override
    public void onError(Throwable failure) {
        body.completeExceptionally(failure);
    }

    @Override
    public synchronized void onComplete() {
        if (body.isDone()) return;
        ByteBuffer whole = ByteBuffer.allocate((int) finish());
        parts.forEach(whole::put);
        body.complete(whole.array());
    }

    @Override
    public CompletionStage<byte[]> getBody() {
        return body;
    }
}
