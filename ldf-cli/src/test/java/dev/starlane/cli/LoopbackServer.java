package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Collectors;

/** An HTTP server on loopback that answers as a test tells it to, and remembers what it was asked. */
final class LoopbackServer implements AutoCloseable {
    static {
        // Otherwise each response waits 40 ms for an acknowledgement.
        System.setProperty("sun.net.httpserver.nodelay", "true");
    }

    record Seen(URI uri, String authorization, String proxyAuthorization) {}

    final List<Seen> seen = new CopyOnWriteArrayList<>();
    private final HttpServer http;
    private final ExecutorService threads = Executors.newCachedThreadPool();

    LoopbackServer(HttpHandler handler) throws IOException {
        this(HttpServer.create(), handler);
    }

    LoopbackServer(HttpServer unbound, HttpHandler handler) throws IOException {
        http = unbound;
        http.bind(new InetSocketAddress("127.0.0.1", 0), 0);
        http.setExecutor(threads);
        http.createContext("/", exchange -> {
            try (exchange) {
                seen.add(new Seen(
                        exchange.getRequestURI(),
                        exchange.getRequestHeaders().getFirst("Authorization"),
                        exchange.getRequestHeaders().getFirst("Proxy-Authorization")));
                handler.handle(exchange);
            }
        });
        http.start();
    }

    /** Serves a directory's files, and its {@code index.html} for a directory if {@code withIndex}. */
    static HttpHandler files(Path root, boolean withIndex) {
        return exchange -> {
            String path = exchange.getRequestURI().getPath();
            Path file = root.resolve(path.substring(1) + (withIndex && path.endsWith("/") ? "index.html" : ""));
            if (Files.isRegularFile(file)) {
                send(
                        exchange,
                        200,
                        file.toString().endsWith(".html") ? "text/html" : "application/octet-stream",
                        Files.readAllBytes(file));
            } else {
                send(exchange, 404, "text/html", "<p>Not here");
            }
        };
    }

    /** Redirects each request to the same path and query on another server. */
    static HttpHandler redirect(int status, URI server) {
        return exchange -> {
            exchange.getRequestBody().readAllBytes();
            exchange.getResponseHeaders()
                    .add("Location", server.resolve(exchange.getRequestURI()).toString());
            exchange.sendResponseHeaders(status, -1);
        };
    }

    static void send(HttpExchange exchange, int status, String type, String body) throws IOException {
        send(exchange, status, type, body.getBytes(UTF_8));
    }

    static void send(HttpExchange exchange, int status, String type, byte[] body) throws IOException {
        exchange.getResponseHeaders().add("Content-Type", type);
        exchange.sendResponseHeaders(status, body.length == 0 ? -1 : body.length);
        exchange.getResponseBody().write(body);
    }

    /** The parameters of the query string or the form. */
    static Map<String, String> parameters(HttpExchange exchange) throws IOException {
        String form = Objects.requireNonNullElse(exchange.getRequestURI().getRawQuery(), "") + "&"
                + new String(exchange.getRequestBody().readAllBytes(), UTF_8);
        return Arrays.stream(form.split("&"))
                .map(pair -> pair.split("=", 2))
                .filter(pair -> pair.length == 2)
                .collect(Collectors.toMap(pair -> pair[0], pair -> URLDecoder.decode(pair[1], UTF_8)));
    }

    static int freePort() throws IOException {
        try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    URI uri(String path) {
        return URI.create("http://127.0.0.1:" + http.getAddress().getPort() + path);
    }

    @Override
    public void close() {
        http.stop(0);
        threads.shutdownNow();
    }
}
