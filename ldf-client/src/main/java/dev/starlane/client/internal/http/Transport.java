package dev.starlane.client.internal.http;

import dev.starlane.StarlaneException;
import dev.starlane.StarlaneException.Kind;
import dev.starlane.client.internal.ClientSettings;
import dev.starlane.engine.internal.Deadline;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.protocol.internal.RetryAfter;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.channels.UnresolvedAddressException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import javax.net.ssl.SSLContext;

/** A client's connections and threads, and single HTTP exchanges over them. */
public final class Transport implements AutoCloseable {
    private final ClientSettings settings;
    private final ExecutorService threads = Executors.newCachedThreadPool(work -> {
        var thread = new Thread(work, "starlane-client");
        thread.setDaemon(true);
        return thread;
    });
    private final Proxies proxies = new Proxies(System.getenv());
    private final RetryAfter retryAfter = new RetryAfter();
    /** By scheme, each made on first use. */
    private final Map<String, HttpClient> clients = new ConcurrentHashMap<>();

    private final Set<Thread> selectors = ConcurrentHashMap.newKeySet();

    /** The connection failed or fell silent; the request may be tried again. */
    static final class Lost extends Exception {
        private static final long serialVersionUID = 1L;

        private final boolean neverConnected;

        Lost(Call call, String reason, boolean neverConnected) {
            super("Cannot reach " + withoutQuery(call.uri()) + ": " + reason);
            this.neverConnected = neverConnected;
        }

        boolean neverConnected() {
            return neverConnected;
        }
    }

    public Transport(ClientSettings settings) {
        this.settings = settings;
    }

    private HttpClient client(String scheme) {
        // Redirects are followed by Requests, which must know when they leave a host.
        HttpClient.Builder builder = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .executor(this::execute)
                .proxy(proxies)
                .connectTimeout(settings.stallTimeout);
        SSLContext tls = scheme.equals("https") ? settings.sslContext : new NoTls();
        return (tls == null ? builder : builder.sslContext(tls)).build();
    }

    /**
     * Runs the HttpClient's own small tasks where they arise, which saves several thread switches a request. Java 17
     * cannot close an HttpClient, but interrupting its selector thread does, and that thread shows itself here.
     */
    private void execute(Runnable work) {
        if (Thread.currentThread().getName().endsWith("-SelectorManager")) selectors.add(Thread.currentThread());
        work.run();
    }

    /** Returns a URL that can be requested, or fails. */
    public static URI checked(URI uri) {
        if (uri.getHost() == null
                || uri.getPort() > 0xFFFF
                || !("http".equalsIgnoreCase(uri.getScheme()) || "https".equalsIgnoreCase(uri.getScheme()))) {
            throw Failures.badInput(uri + " is not an http or https URL");
        }
        return uri;
    }

    /** Resolves a link, also one that is only a query, from which {@link URI#resolve} would drop a path segment. */
    public static URI resolve(URI base, URI link) {
        return link.toString().startsWith("?") ? URI.create(withoutQuery(base) + link) : base.resolve(link);
    }

    /** The scheme, host and port, in one spelling. */
    public static String origin(URI uri) {
        return (uri.getScheme() + "://" + uri.getHost() + ":" + portOf(uri)).toLowerCase(Locale.ROOT);
    }

    static int portOf(URI uri) {
        return uri.getPort() >= 0 ? uri.getPort() : "https".equalsIgnoreCase(uri.getScheme()) ? 443 : 80;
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
    Reply exchange(Call call, List<URI> redirectedFrom, Requests requests) throws Lost {
        Deadline deadline = requests.deadline();
        Traffic traffic = requests.traffic();
        deadline.check();
        retryAfter.await(checked(call.uri()), settings.retryFor, deadline);
        HttpRequest.Builder request = HttpRequest.newBuilder(call.uri())
                .header("Accept", call.accept())
                .header("Accept-Encoding", "zstd, gzip")
                .header("User-Agent", settings.userAgent);
        call.headers().forEach(request::header);
        // Decided for each request, so that no redirect, link or SERVICE can take a token elsewhere.
        String token = settings.tokens.get(origin(call.uri()));
        if (token != null) request.header("Authorization", "Bearer " + token);
        proxies.authorization(call.uri()).ifPresent(credentials -> request.header("Proxy-Authorization", credentials));
        byte[] body = call.body();
        if (body != null) {
            request.header("Content-Type", call.contentType()).POST(HttpRequest.BodyPublishers.ofByteArray(body));
        }
        traffic.requests().incrementAndGet();
        traffic.bytesSent().addAndGet((long) call.uri().toString().length() + (body == null ? 0 : body.length));
        var collector = new BodyCollector(
                "The answer from " + withoutQuery(call.uri()),
                requests.maxResponseBytes(),
                call.overflow(),
                requests.link());
        HttpClient client = clients.computeIfAbsent(call.uri().getScheme().toLowerCase(Locale.ROOT), this::client);
        HttpRequest built = request.build();
        var exchange = new CompletableFuture<HttpResponse<byte[]>>();
        Future<?> sending;
        try {
            // Not sendAsync, which on a machine with two cores or fewer starts a thread for every response.
            sending = threads.submit(() -> {
                try {
                    exchange.complete(client.send(built, collector));
                } catch (IOException | InterruptedException | RuntimeException | Error e) {
                    exchange.completeExceptionally(e);
                }
            });
        } catch (RejectedExecutionException e) {
            throw closed(e);
        }
        try {
            CompletableFuture<Boolean> ended = exchange.handle((response, failure) -> true);
            while (!ended.isDone()) {
                long patience = settings.stallTimeout.toNanos() - collector.silentNanos();
                if (patience <= 0) {
                    throw new Lost(
                            call, "it sent nothing for " + settings.stallTimeout.toMillis() / 1000.0 + " s", false);
                }
                deadline.pause(ended, patience);
            }
            HttpResponse<byte[]> response = exchange.join();
            retryAfter.note(call.uri(), response.statusCode(), response.headers());
            return new Reply(
                    call.uri(),
                    redirectedFrom,
                    response.statusCode(),
                    response.headers(),
                    response.body(),
                    collector.file(),
                    requests.maxResponseBytes());
        } catch (CompletionException e) {
            throw lost(call, Objects.requireNonNullElse(e.getCause(), e));
        } finally {
            // Closes the connection if the exchange is still under way.
            if (!exchange.isDone()) sending.cancel(true);
            traffic.bytesReceived().addAndGet(collector.finish());
        }
    }

    private static Lost lost(Call call, Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof StarlaneException known) throw known;
            if (cause instanceof UnresolvedAddressException) return new Lost(call, "unknown host", true);
            if (cause instanceof java.security.cert.CertificateException) {
                throw new StarlaneException(
                        Kind.REFUSED,
                        "Cannot trust " + withoutQuery(call.uri()) + ": " + Failures.reason(cause),
                        failure);
            }
        }
        if (failure instanceof HttpConnectTimeoutException) return new Lost(call, "connecting timed out", true);
        return failure instanceof ConnectException
                ? new Lost(call, "connection refused", true)
                // A handshake fails when a port does not speak TLS, which no retry mends.
                : new Lost(call, Failures.reason(failure), failure instanceof javax.net.ssl.SSLException);
    }

    static StarlaneException closed(RejectedExecutionException cause) {
        return new StarlaneException(Kind.CANCELLED, "The client is closed", cause);
    }

    @Override
    public void close() {
        // A selector that is left waiting also holds up the JVM's exit.
        selectors.forEach(Thread::interrupt);
        threads.shutdown();
    }
}
