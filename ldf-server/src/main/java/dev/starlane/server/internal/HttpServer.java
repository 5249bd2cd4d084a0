package dev.starlane.server.internal;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.server.internal.fragments.FragmentHandler;
import dev.starlane.server.internal.fragments.PageFormat;
import dev.starlane.server.internal.fragments.RdfFormat;
import dev.starlane.server.internal.fragments.VoidResource;
import dev.starlane.server.internal.search.SearchHandler;
import dev.starlane.server.internal.sparql.SparqlHandler;
import dev.starlane.server.internal.star.FileHandler;
import dev.starlane.server.internal.star.Plans;
import dev.starlane.server.internal.star.StarHandler;
import dev.starlane.server.internal.web.Dereferencer;
import dev.starlane.server.internal.web.HtmlFormat;
import dev.starlane.server.internal.web.ResourceHandler;
import dev.starlane.server.internal.web.WebHandler;
import java.lang.reflect.Type;
import java.net.BindException;
import java.net.URI;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.Deflater;
import org.eclipse.jetty.compression.gzip.GzipCompression;
import org.eclipse.jetty.compression.server.CompressionConfig;
import org.eclipse.jetty.compression.server.CompressionHandler;
import org.eclipse.jetty.ee10.servlet.ServletContextHandler;
import org.eclipse.jetty.ee10.servlet.ServletHolder;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.NetworkConnectionLimit;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.glassfish.jersey.CommonProperties;
import org.glassfish.jersey.internal.inject.AbstractBinder;
import org.glassfish.jersey.server.ResourceConfig;
import org.glassfish.jersey.server.ServerProperties;
import org.glassfish.jersey.server.model.Resource;
import org.glassfish.jersey.servlet.ServletContainer;

/** Jetty, with Jersey's resources in it. */
public final class HttpServer implements AutoCloseable {
    /** Threads beyond one for each request in flight, so that health checks and refusals are always answered. */
    private static final int SPARE_THREADS = 64;
    /** While the connections are at their limit, idle ones are closed this soon. */
    private static final Duration CROWDED_IDLE_TIMEOUT = Duration.ofSeconds(2);

    private static final String HDT_DUMP = "^/[^/]+/" + DumpResource.HDT + "/?$";

    private static final Pattern JERSEYS_ROUTES =
            Pattern.compile("/[^/]+/(void|" + DumpResource.HDT + "|" + DumpResource.N_QUADS + ")/?");

    private final Server jetty;
    private final ServerConnector connector;
    private final String scheme;
    private final InFlight inFlight;
    private final MachineLoad load = new MachineLoad();

    private HttpServer(Datasets datasets, ServerSettings settings) {
        var proxies = new Proxies(settings);
        jetty = new Server(new QueuedThreadPool(
                (int) Math.min(Integer.MAX_VALUE, (long) settings.maxInFlight + SPARE_THREADS), 4));
        connector = connector(jetty, proxies, settings);
        scheme = settings.tls == null ? "http" : "https";
        jetty.addConnector(connector);
        var connections = new NetworkConnectionLimit(settings.maxConnections, jetty);
        connections.setEndPointIdleTimeout(CROWDED_IDLE_TIMEOUT.toMillis());
        jetty.addBean(connections);
        if (settings.accessLog != null) jetty.setRequestLog(new AccessLog(settings.accessLog));
        jetty.setErrorHandler(ErrorResponses::sendJettys);

        inFlight = new InFlight(settings);
        var queue = new WorkQueue(settings.workers, settings.maxQueued);
        var metrics = new Metrics(datasets, load, queue, inFlight);
        Handler routes = jersey(
                List.of(metrics, new VoidResource(datasets, settings), new DumpResource(datasets, settings, queue)));
        // The server's own routes win over a publisher's namespace, so under a dataset's name it is looked at last.
        routes = new Dereferencer(datasets, settings, path -> isUnusedUnderDataset(datasets, path), routes);
        routes = new ResourceHandler(datasets, settings, queue, routes);
        routes = new SearchHandler(datasets, settings, queue, routes);
        routes = new SparqlHandler(datasets, settings, queue, routes);
        var html = new HtmlFormat(settings, queue);
        List<PageFormat> formats = new ArrayList<>(List.of(RdfFormat.values()));
        formats.add(html);
        var plans = new Plans(settings, queue, load);
        routes = new WebHandler(datasets, settings, queue, plans, metrics, html, routes);
        routes = new FileHandler(datasets, settings, metrics, routes);
        routes = new StarHandler(datasets, settings, queue, plans, metrics, routes);
        routes = new FragmentHandler(datasets, settings, queue, formats, routes);
        routes = new Dereferencer(datasets, settings, path -> isOutsideRoutes(datasets, path), routes);
        jetty.setHandler(
                new Gate(datasets, proxies, new ClientRates(settings.maxClientRate), inFlight, metrics, gzip(routes)));
    }

    private static boolean isOutsideRoutes(Datasets datasets, String path) {
        String name = Gate.firstSegment(path);
        return !name.isEmpty() && !Dataset.isReserved(name) && datasets.find(name) == null;
    }

    /** For a path that only Jersey's resources could still answer. */
    private static boolean isUnusedUnderDataset(Datasets datasets, String path) {
        return datasets.find(Gate.firstSegment(path)) != null
                && !JERSEYS_ROUTES.matcher(path).matches();
    }

    private static ServerConnector connector(Server jetty, Proxies proxies, ServerSettings settings) {
        var http = new HttpConfiguration();
        http.setRequestHeaderSize(settings.maxHeaderBytes);
        // A redirect may name a URL as long as any that the server accepts.
        http.setMaxResponseHeaderSize(settings.maxHeaderBytes + http.getResponseHeaderSize());
        http.setSendServerVersion(false);
        // Jetty would otherwise take a token for an earlier one on the connection that differs only in case.
        http.setHeaderCacheCaseSensitive(true);
        http.addCustomizer(proxies);
        SslContextFactory.Server tls = null;
        if (settings.tls != null) {
            tls = new SslContextFactory.Server();
            tls.setSslContext(settings.tls);
            // There is one certificate, and whether it fits the name is the client's to judge.
            http.addCustomizer(new SecureRequestCustomizer(false));
        }
        var connector = new ServerConnector(jetty, tls, new HttpConnectionFactory(http));
        connector.setHost(settings.host);
        connector.setPort(settings.port);
        connector.setAcceptQueueSize(1024);
        connector.setIdleTimeout(settings.clientTimeout.toMillis());
        return connector;
    }

    /** Jersey takes a registered instance for a provider and warns, so each is bound to its class instead. */
    private static Handler jersey(List<Object> resources) {
        var config = new ResourceConfig()
                .property(ServerProperties.WADL_FEATURE_DISABLE, true)
                .property(CommonProperties.PROVIDER_DEFAULT_DISABLE, "ALL")
                .register(new ErrorResponses())
                .register(new BrokenTransfers())
                .register(new AbstractBinder() {
                    @Override
                    protected void configure() {
                        resources.forEach(resource -> bind(resource).to((Type) resource.getClass()));
                    }
                });
        resources.forEach(resource -> config.registerResources(Resource.from(resource.getClass())));
        var servlet = new ServletHolder(new ServletContainer(config));
        servlet.setInitOrder(0);
        var context = new ServletContextHandler();
        context.addServlet(servlet, "/*");
        context.setErrorHandler(ErrorResponses::sendJettys);
        return new Handler.Wrapper(context) {
            @Override
            public boolean handle(Request request, Response response, Callback callback) throws Exception {
                return super.handle(headAsGet(request), response, callback);
            }
        };
    }

    /**
     * Jersey answers HEAD without making the body, and so with a length and a coding that GET would not have. Jetty
     * drops the body in any case. The HDT file has neither doubt, and is too large to read for nothing.
     */
    private static Request headAsGet(Request request) {
        if (!request.getMethod().equals("HEAD")
                || request.getHttpURI().getDecodedPath().matches(HDT_DUMP)) {
            return request;
        }
        return new Request.Wrapper(request) {
            @Override
            public String getMethod() {
                return "GET";
            }
        };
    }

    private static Handler gzip(Handler next) {
        var gzip = new GzipCompression();
        gzip.getDefaultEncoderConfig().setCompressionLevel(Deflater.BEST_SPEED);
        var handler = new CompressionHandler(next);
        handler.putCompression(gzip);
        handler.putConfiguration(
                "/*",
                CompressionConfig.builder()
                        .compressExcludeMimeType(Routes.MESSAGE_TYPE)
                        // Its ranges are those of the file as it is.
                        .compressExcludePath(HDT_DUMP)
                        .decompressExcludeEncoding(gzip.getEncodingName())
                        .build());
        return handler;
    }

    public static HttpServer start(Datasets datasets, ServerSettings settings) {
        var server = new HttpServer(datasets, settings);
        try {
            server.jetty.start();
        } catch (Exception e) {
            server.close();
            String reason = e.getCause() instanceof UnresolvedAddressException
                    ? "unknown host"
                    : Failures.reason(e.getCause() instanceof BindException bind ? bind : e);
            throw new StarlaneException(
                    StarlaneException.Kind.IO,
                    "Cannot listen on " + settings.host + ":" + settings.port + ": " + reason
                            + "; choose another port or host",
                    e);
        }
        server.load.start();
        return server;
    }

    public URI uri() {
        String host = connector.getHost();
        return URI.create(scheme + "://" + (host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host) + ":"
                + connector.getLocalPort() + "/");
    }

    public void join() throws InterruptedException {
        jetty.join();
    }

    @Override
    public void close() {
        inFlight.close();
        load.close();
        try {
            jetty.stop();
        } catch (Exception e) {
            throw new StarlaneException(StarlaneException.Kind.IO, "Cannot stop the server: " + Failures.reason(e), e);
        }
    }
}
