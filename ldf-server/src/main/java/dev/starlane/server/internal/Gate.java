package dev.starlane.server.internal;

import static java.util.Objects.requireNonNull;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.server.internal.fragments.PublicTerms;
import java.nio.ByteBuffer;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpURI;
import org.eclipse.jetty.http.MetaData;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.io.EofException;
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
        Dataset dataset =
                datasets.find(Objects.requireNonNullElse(PublicTerms.datasetOfSkolemPath(path), firstSegment(path)));
        boolean secret = dataset != null && dataset.isPrivate();
        var exchange = new Exchange(request, proxies.root(request), inFlight);
        request.addHttpStreamWrapper(stream -> new Observed(stream, exchange, secret));
        // A request that waits or computes is not idle.
        request.addIdleTimeoutListener(timeout -> false);
        Dataset.Version version = dataset == null ? null : dataset.current();
        Supplier<@Nullable Refusal> distrust =
                () -> dataset == null || version == null ? null : dataset.distrust(version);
        try {
            if (inFlight.isClosing()) {
                headers.put(HttpHeader.CONNECTION, "close");
                throw new Refusal(503, "The server is shutting down");
            }
            if (path.equals("/health")) return health(new CheckedResponse(request, response, distrust), callback);
            rates.admit(Request.getRemoteAddr(request));
            if (request.getMethod().equals("OPTIONS")) return preflight(response, callback);
            if (!path.startsWith("/") || AMBIGUOUS_PATH.matcher(uri.getPath()).find()) {
                throw Failures.badInput("A path must start with a slash, and have no ';' and no '.' or '..' segment");
            }
            if (secret && !requireNonNull(dataset).admits(request.getHeaders().get(HttpHeader.AUTHORIZATION))) {
                throw new Refusal(401, "This dataset needs a valid bearer token");
            }
            exchange.admitTo(dataset);
            Refusal damage = distrust.get();
            if (damage != null) throw damage;
            inFlight.admit(exchange);
        } catch (Refusal | StarlaneException e) {
            ErrorResponses.send(e, response, callback);
            return true;
        }
        var checked = new CheckedResponse(request, response, distrust);
        try {
            return super.handle(request, checked, callback);
        } catch (VirtualMachineError e) {
            // The heap or the stack ran out, or a mapped file was cut short. The next request may well succeed.
            if (response.isCommitted()) {
                exchange.link().abort();
                callback.failed(new EofException(e));
            } else {
                ErrorResponses.send(e, checked, callback);
            }
            return true;
        }
    }

    static String firstSegment(String path) {
        return path.isEmpty() ? "" : StringUtils.substringBefore(path.substring(1), '/');
    }

    /** Fails only if requests do: a server that is restarted or dropped for a lesser problem may not come back. */
    private boolean health(Response response, Callback callback) {
        response.getHeaders()
                .put(HttpHeader.CONTENT_TYPE, Accepted.contentType("text/plain"))
                .put(HttpHeader.CACHE_CONTROL, Caching.NEVER);
        List<Problem.Report> problems = datasets.problems();
        boolean failing = problems.stream().anyMatch(Problem.Report::fatal);
        if (failing) response.setStatus(503);
        var text = new StringBuilder(failing ? "failing\n" : problems.isEmpty() ? "ok\n" : "degraded\n");
        problems.forEach(problem -> text.append(problem.message()).append('\n'));
        Content.Sink.write(response, true, text.toString(), callback);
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
            // Jersey drops the Vary that compression has set. Before version 1.23, nginx heeds only the last Vary line.
            Set<String> varies = new LinkedHashSet<>(List.of(HttpHeader.ACCEPT_ENCODING.asString()));
            varies.addAll(headers.getCSV(HttpHeader.VARY, false));
            headers.put(HttpHeader.VARY, String.join(", ", varies));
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
                    response != null && status == 304 ? withoutLength(response) : response,
                    last,
                    content,
                    Callback.from(() -> exchange.link().stopWaiting(bytes), callback));
        }

        /** Jetty gives a 304 the length 0, which a cache may take for that of the body that it holds. */
        private static MetaData.Response withoutLength(MetaData.Response response) {
            return new MetaData.Response(
                    response.getStatus(),
                    response.getReason(),
                    response.getHttpVersion(),
                    HttpFields.build(response.getHttpFields()).remove(HttpHeader.CONTENT_LENGTH),
                    -1);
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
