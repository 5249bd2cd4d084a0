package dev.starlane.server.internal;

import static java.util.Objects.requireNonNull;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpURI;
import org.eclipse.jetty.http.MetaData;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.HttpStream;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/** What every request passes first: CORS, the health check, the limits on rate and number, and tokens. */
final class Gate extends Handler.Wrapper {
    /** Jetty and Jersey read these differently, and a token must guard the dataset that is really served. */
    private static final Pattern AMBIGUOUS_PATH = Pattern.compile(";|/\\.\\.?(/|$)");

    private final Datasets datasets;
    private final Proxies proxies;
    private final ClientRates rates;
    private final InFlight inFlight;
    private final Metrics metrics;

    Gate(Datasets datasets, Proxies proxies, ClientRates rates, InFlight inFlight, Metrics metrics, Handler next) {
        super(next);
        this.datasets = datasets;
        this.proxies = proxies;
        this.rates = rates;
        this.inFlight = inFlight;
        this.metrics = metrics;
    }

    @Override
    public boolean handle(Request request, Response response, Callback callback) throws Exception {
        HttpFields.Mutable headers = response.getHeaders();
        headers.put("X-Content-Type-Options", "nosniff");
        headers.put("Access-Control-Allow-Origin", "*");
        headers.put("Access-Control-Expose-Headers", "*");
        HttpURI uri = request.getHttpURI();
        String path = Objects.requireNonNullElse(uri.getDecodedPath(), "");
        int slash = path.indexOf('/', 1);
        Dataset dataset = path.isEmpty() ? null : datasets.find(path.substring(1, slash < 0 ? path.length() : slash));
        boolean secret = dataset != null && dataset.isPrivate();
        var exchange = new Exchange(request, proxies.root(request), inFlight);
        request.addHttpStreamWrapper(stream -> new Observed(stream, exchange, secret));
        // A request that waits or computes is not idle.
        request.addIdleTimeoutListener(timeout -> false);
        try {
            if (inFlight.isClosing()) {
                headers.put(HttpHeader.CONNECTION, "close");
                throw new Refusal(503, "The server is shutting down");
            }
            if (path.equals("/health")) return health(response, callback);
            rates.admit(Request.getRemoteAddr(request));
            if (request.getMethod().equals("OPTIONS")) return preflight(response, callback);
            if (!path.startsWith("/") || AMBIGUOUS_PATH.matcher(uri.getPath()).find()) {
                throw Failures.badInput("A path must start with a slash, and have no ';' and no '.' or '..' segment");
            }
            if (secret && !requireNonNull(dataset).admits(request.getHeaders().get(HttpHeader.AUTHORIZATION))) {
                throw new Refusal(401, "This dataset needs a valid bearer token");
            }
            inFlight.admit(exchange);
        } catch (Refusal | StarlaneException e) {
            ErrorResponses.send(e, response, callback);
            return true;
        }
        return super.handle(request, response, callback);
    }

    /** The server listens only once every dataset is open. */
    private static boolean health(Response response, Callback callback) {
        response.getHeaders().put(HttpHeader.CONTENT_TYPE, "text/plain").put(HttpHeader.CACHE_CONTROL, Caching.NEVER);
        Content.Sink.write(response, true, "ok\n", callback);
        return true;
    }

    private static boolean preflight(Response response, Callback callback) {
        response.getHeaders()
                .put("Access-Control-Allow-Methods", "GET, HEAD, POST")
                .put("Access-Control-Allow-Headers", "Authorization, *")
                .put("Access-Control-Max-Age", "86400");
        response.setStatus(204);
        callback.succeeded();
        return true;
    }

    /** Sees each response as it leaves, whatever wrote it. */
    private final class Observed extends HttpStream.Wrapper {
        private final long started = System.nanoTime();
        private final Exchange exchange;
        private final boolean secret;
        private int status;
        private long sentBytes;

        Observed(HttpStream stream, Exchange exchange, boolean secret) {
            super(stream);
            this.exchange = exchange;
            this.secret = secret;
        }

        @Override
        public void prepareResponse(HttpFields.Mutable headers) {
            if (secret) {
                String caching = Objects.requireNonNullElse(headers.get(HttpHeader.CACHE_CONTROL), Caching.NEVER);
                headers.put(HttpHeader.CACHE_CONTROL, "private, " + caching.replace("public, ", ""));
                headers.add(HttpHeader.VARY, "Authorization");
            }
            // Before version 1.23, nginx's cache heeds only the last of several Vary lines.
            List<String> varies = headers.getValuesList(HttpHeader.VARY);
            if (varies.size() > 1) headers.put(HttpHeader.VARY, String.join(", ", varies));
            super.prepareResponse(headers);
        }

        @Override
        public void send(
                MetaData.Request request,
                MetaData.@Nullable Response response,
                boolean last,
                @Nullable ByteBuffer content,
                Callback callback) {
            if (response != null) status = response.getStatus();
            int bytes = content == null ? 0 : content.remaining();
            sentBytes += bytes;
            exchange.link().startWaiting();
            super.send(
                    request,
                    response,
                    last,
                    content,
                    Callback.from(() -> exchange.link().stopWaiting(bytes), callback));
        }

        @Override
        public void succeeded() {
            end(status);
            super.succeeded();
        }

        @Override
        public void failed(Throwable failure) {
            end(Metrics.ABORTED);
            super.failed(failure);
        }

        private void end(int outcome) {
            metrics.answered(exchange.used(), outcome, sentBytes, System.nanoTime() - started);
            exchange.end();
        }
    }
}
