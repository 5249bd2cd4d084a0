package dev.starlane.client.internal.http;

import static java.util.Objects.requireNonNull;

import dev.starlane.StarlaneException;
import dev.starlane.files.internal.SafeWrites;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.protocol.internal.Compression;
import java.io.IOException;
import java.io.OutputStream;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.nio.file.Path;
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
    private final @Nullable Overflow overflow;
    private final LinkMeter link;
    private final long sentNanos = System.nanoTime();
    private final List<ByteBuffer> parts = new ArrayList<>();
    private final CompletableFuture<byte[]> body = new CompletableFuture<>();
    private Flow.@Nullable Subscription subscription;
    private long bytesInMemory = Long.MAX_VALUE;
    private long announcedBytes;
    private @Nullable Path file;
    private @Nullable OutputStream out;
    private boolean timing;
    private boolean finished;
    private volatile long size;
    private volatile long lastHeardNanos = sentNanos;

    BodyCollector(String name, int maxBytes, @Nullable Overflow overflow, LinkMeter link) {
        this.overflow = overflow;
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
        try {
            if (out != null) out.close();
        } catch (IOException e) {
            body.completeExceptionally(Failures.io("write " + file, e));
        }
        return size;
    }

    /** Where the body is, if it overflowed. */
    synchronized @Nullable Path file() {
        return file;
    }

    @Override
    public synchronized HttpResponse.BodySubscriber<byte[]> apply(HttpResponse.ResponseInfo info) {
        lastHeardNanos = System.nanoTime();
        if (overflow != null && info.statusCode() == 200) {
            bytesInMemory = overflow.bytesInMemory(info.headers());
            announcedBytes = info.headers().firstValueAsLong("Content-Length").orElse(0);
        }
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
        if (body.isDone() || finished) return;
        lastHeardNanos = System.nanoTime();
        parts.addAll(buffers);
        size += buffers.stream().mapToLong(ByteBuffer::remaining).sum();
        try {
            if (overflow != null && size > bytesInMemory) {
                writeParts(overflow);
            } else if (size > maxBytes) {
                throw Compression.tooLarge(name, maxBytes);
            }
        } catch (StarlaneException e) {
            parts.clear();
            body.completeExceptionally(e);
            requireNonNull(subscription).cancel();
        }
    }

    private void writeParts(Overflow to) {
        try {
            if (out == null) {
                file = to.newFile();
                out = SafeWrites.create(file);
            }
            for (ByteBuffer part : parts) {
                byte[] bytes = new byte[part.remaining()];
                part.get(bytes);
                out.write(bytes);
            }
        } catch (IOException e) {
            throw Failures.io("write " + file, e);
        }
        parts.clear();
        to.arrived(size, announcedBytes);
    }

    @Override
    public void onError(Throwable failure) {
        body.completeExceptionally(failure);
    }

    @Override
    public synchronized void onComplete() {
        if (body.isDone()) return;
        long bytes = finish();
        ByteBuffer whole = ByteBuffer.allocate(file == null ? (int) bytes : 0);
        parts.forEach(whole::put);
        body.complete(whole.array());
    }

    @Override
    public CompletionStage<byte[]> getBody() {
        return body;
    }
}
