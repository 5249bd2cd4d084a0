package dev.starlane.server.internal;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.server.internal.star.FileResource;
import dev.starlane.server.internal.star.StarResource;
import java.net.BindException;
import java.net.URI;
import java.nio.channels.UnresolvedAddressException;
import org.eclipse.jetty.ee10.servlet.ServletContextHandler;
import org.eclipse.jetty.ee10.servlet.ServletHolder;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.glassfish.jersey.CommonProperties;
import org.glassfish.jersey.server.ResourceConfig;
import org.glassfish.jersey.server.ServerProperties;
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
        var resources = new ResourceConfig()
                .property(ServerProperties.WADL_FEATURE_DISABLE, true)
                .property(CommonProperties.PROVIDER_DEFAULT_DISABLE, "ALL")
                .registerInstances(
                        new ErrorResponses(),
                        new HealthResource(),
                        new DescriptorResource(datasets, settings),
                        new StarResource(datasets, settings, queue, load),
                        new FileResource(datasets));
        var servlet = new ServletHolder(new ServletContainer(resources));
        servlet.setInitOrder(0);
        var context = new ServletContextHandler();
        context.addServlet(servlet, "/*");
        jetty.setHandler(context);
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
