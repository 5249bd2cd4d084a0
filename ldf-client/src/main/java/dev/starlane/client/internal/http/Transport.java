package dev.starlane.client.internal.http;

import dev.starlane.StarlaneException;
import dev.starlane.StarlaneException.Kind;
import dev.starlane.client.internal.ClientSettings;
import dev.starlane.engine.internal.Deadline;
import dev.starlane.hdt.internal.Failures;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.channels.UnresolvedAddressException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** A client's connections and threads, and single HTTP exchanges over them. */
public final class Transport implements AutoCloseable {
    private final ClientSettings settings;
    private final ExecutorService threads = Executors.newCachedThreadPool(work -> {
        var thread = new Thread(work, "starlane-client");
        thread.setDaemon(true);
        return thread;
    });
    private final HttpClient http;

    /** The connection failed or fell silent; the request may be tried again. */
    static final class Lost extends Exception {
        private static final long serialVersionUID = 1L;

        private final boolean neverConnected;

        Lost(String reason, boolean neverConnected) {
            super(reason);
            this.neverConnected = neverConnected;
        }

        boolean neverConnected() {
            return neverConnected;
        }
    }

    public Transport(ClientSettings settings) {
        this.settings = settings;
        // Redirects are followed by Requests, which must know when they leave a host.
        this.http = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .executor(threads)
                .connectTimeout(settings.stallTimeout)
                .build();
    }

    /** Returns a URL that can be requested, or fails. */
    public static URI checked(URI uri) {
        if (uri.getHost() == null
                || !("http".equalsIgnoreCase(uri.getScheme()) || "https".equalsIgnoreCase(uri.getScheme()))) {
            throw Failures.badInput(uri + " is not an http or https URL");
        }
        return uri;
    }

    /** A URL short enough for a message, and without any password in it. */
    public static String withoutQuery(URI uri) {
        return uri.getScheme() + "://" + uri.getHost() + (uri.getPort() < 0 ? "" : ":" + uri.getPort())
                + uri.getRawPath();
    }

    ClientSettings settings() {
        return settings;
    }

    Executor threads() {
        return threads;
    }

    /** Makes one request, whatever its status turns out to be. */
    Reply exchange(Call call, LinkMeter link, Deadline deadline, Traffic traffic) throws Lost {
        deadline.check();
        HttpRequest.Builder request = HttpRequest.newBuilder(checked(call.uri()))
                .header("Accept", call.accept())
                .header("Accept-Encoding", "zstd, gzip")
                .header("User-Agent", "Starlane");
        byte[] body = call.body();
        if (body != null) {
            request.header("Content-Type", call.contentType()).POST(HttpRequest.BodyPublishers.ofByteArray(body));
        }
        traffic.requests().incrementAndGet();
        traffic.bytesSent().addAndGet((long) call.uri().toString().length() + (body == null ? 0 : body.length));
        var collector =
                new BodyCollector("The answer from " + withoutQuery(call.uri()), settings.maxResponseBytes, link);
        CompletableFuture<HttpResponse<byte[]>> exchange = http.sendAsync(request.build(), collector);
        try {
            CompletableFuture<Boolean> ended = exchange.handle((response, failure) -> true);
            while (!ended.isDone()) {
                long patience = settings.stallTimeout.toNanos() - collector.silentNanos();
                if (patience <= 0) {
                    throw new Lost("it sent nothing for " + settings.stallTimeout.toMillis() / 1000.0 + " s", false);
                }
                deadline.pause(ended, patience);
            }
            HttpResponse<byte[]> response = exchange.join();
            return new Reply(
                    call.uri(), response.statusCode(), response.headers(), response.body(), settings.maxResponseBytes);
        } catch (CompletionException e) {
            throw lost(call, Objects.requireNonNullElse(e.getCause(), e));
        } finally {
            // Closes the connection if the exchange is still under way.
            exchange.cancel(true);
            traffic.bytesReceived().addAndGet(collector.finish());
        }
    }

    private static Lost lost(Call call, Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof StarlaneException known) throw known;
            if (cause instanceof UnresolvedAddressException) return new Lost("unknown host", true);
            if (cause instanceof java.security.cert.CertificateException) {
                throw new StarlaneException(
                        Kind.REFUSED,
                        "Cannot trust " + withoutQuery(call.uri()) + ": " + Failures.reason(cause),
                        failure);
            }
        }
        if (failure instanceof HttpConnectTimeoutException) return new Lost("connecting timed out", true);
        return failure instanceof ConnectException
                ? new Lost("connection refused", true)
                : new Lost(Failures.reason(failure), false);
    }

    @Override
    public void close() {
        threads.shutdown();
    }
}
