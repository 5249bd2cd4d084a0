package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import dev.starlane.protocol.internal.Compression;
import dev.starlane.protocol.internal.Descriptor;
import dev.starlane.protocol.internal.Routes;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** A relay to a server, whose descriptor it shows without SPARQL 1.2 and without the table of triple terms. */
final class OlderServer implements AutoCloseable {
    /** The messages that it was sent, unpacked. */
    final List<String> messages = new CopyOnWriteArrayList<>();

    private final URI target;
    private final LoopbackServer relay;

    OlderServer(URI target) throws IOException {
        this.target = target;
        this.relay = new LoopbackServer(this::pass);
    }

    URI uri(String dataset) {
        return relay.uri("/" + dataset);
    }

    private void pass(HttpExchange exchange) throws IOException {
        byte[] body = exchange.getRequestBody().readAllBytes();
        if (body.length > 0) messages.add(new String(Compression.decompress("a request", body, 1 << 24), ISO_8859_1));
        HttpRequest request = HttpRequest.newBuilder(target.resolve(exchange.getRequestURI()))
                .header("Accept", exchange.getRequestHeaders().getFirst("Accept"))
                .header("Content-Type", Routes.MESSAGE_TYPE)
                .method(exchange.getRequestMethod(), HttpRequest.BodyPublishers.ofByteArray(body))
                .build();
        HttpResponse<byte[]> response = ServeProcess.HTTP
                .sendAsync(request, HttpResponse.BodyHandlers.ofByteArray())
                .join();
        String type = response.headers().firstValue("Content-Type").orElseThrow();
        byte[] answer = response.body();
        if (type.startsWith(Routes.DESCRIPTOR_TYPE)) {
            answer = new String(answer, UTF_8)
                    .replace(Descriptor.SPARQL_12, "unknown")
                    .replace("tripleTerms", "unknown")
                    .getBytes(UTF_8);
        }
        LoopbackServer.send(exchange, response.statusCode(), type, answer);
    }

    @Override
    public void close() {
        relay.close();
    }
}
