package dev.starlane.server.internal;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.server.internal.fragments.FragmentHandler;
import dev.starlane.server.internal.fragments.PageFormat;
import dev.starlane.server.internal.fragments.RdfFormat;
import dev.starlane.server.internal.fragments.VoidResource;
import dev.starlane.server.internal.star.FileResource;
import dev.starlane.server.internal.star.StarResource;
import java.net.BindException;
import java.net.URI;
import java.nio.channels.UnresolvedAddressException;
import java.util.List;
import java.util.zip.Deflater;
import org.eclipse.jetty.compression.gzip.GzipCompression;
import org.eclipse.jetty.compression.server.CompressionConfig;
import org.eclipse.jetty.compression.server.CompressionHandler;
import org.eclipse.jetty.ee10.servlet.ServletContextHandler;
import org.eclipse.jetty.ee10.servlet.ServletHolder;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.glassfish.jersey.CommonProperties;
import org.glassfish.jersey.internal.inject.AbstractBinder;
import org.glassfish.jersey.server.ResourceConfig;
import org.glassfish.jersey.server.ServerProperties;
import org.glassfish.jersey.server.model.Resource;
import org.glassfish.jersey.servlet.ServletContainer;

/** Jetty, with Jersey's resources in it. */
public final class HttpServer implements AutoCloseable {
    /** URLs with bindings in them are long. */
    private static final int MAX_HEADER_BYTES = 64 * 1024;
    /** Threads beyond those in the work queue, so that files and health checks are served while it is full. */
    private static final int SPARE_THREADS = 128;

    private final Server jetty;
    private final ServerConnector connector;
    private final MachineLoad load = new MachineLoad();

    private HttpServer(Datasets datasets, ServerSettings settings) {
        jetty = new Server(new QueuedThreadPool(settings.workers + settings.maxQueued + SPARE_THREADS, 4));
        var http = new HttpConfiguration();
        http.setRequestHeaderSize(MAX_HEADER_BYTES);
        http.setSendServerVersion(false);
        connector = new ServerConnector(jetty, new HttpConnectionFactory(http));
        connector.setHost(settings.host);
        connector.setPort(settings.port);
        connector.setAcceptQueueSize(1024);
        jetty.addConnector(connector);

        var queue = new WorkQueue(settings.workers, settings.maxQueued);
        Handler resources = jersey(List.of(
                new HealthResource(),
                new VoidResource(datasets),
                new StarResource(datasets, settings, queue, load),
                new FileResource(datasets)));
        List<PageFormat> formats = List.of(RdfFormat.values());
        jetty.setHandler(new Gate(gzip(new FragmentHandler(datasets, settings, queue, formats, resources))));
        jetty.setErrorHandler(ErrorResponses::sendJettys);
    }

    /** Jersey takes a registered instance for a provider and warns, so each is bound to its class instead. */
    private static Handler jersey(List<Object> resources) {
        var config = new ResourceConfig()
                .property(ServerProperties.WADL_FEATURE_DISABLE, true)
                .property(CommonProperties.PROVIDER_DEFAULT_DISABLE, "ALL")
                .register(new ErrorResponses())
                .register(new AbstractBinder() {
                    @Override
                    protected void configure() {
                        resources.forEach(resource -> bind(resource).to((java.lang.reflect.Type) resource.getClass()));
                    }
                });
        resources.forEach(resource -> config.registerResources(Resource.from(resource.getClass())));
        var servlet = new ServletHolder(new ServletContainer(config));
        servlet.setInitOrder(0);
        var context = new ServletContextHandler();
        context.addServlet(servlet, "/*");
        context.setErrorHandler(ErrorResponses::sendJettys);
        return context;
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
        return URI.create("http://" + (host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host) + ":"
                + connector.getLocalPort() + "/");
    }

    public void join() throws InterruptedException {
        jetty.join();
    }

    @Override
    public void close() {
        load.close();
        try {
            jetty.stop();
        } catch (Exception e) {
            throw new StarlaneException(StarlaneException.Kind.IO, "Cannot stop the server: " + Failures.reason(e), e);
        }
    }
}
