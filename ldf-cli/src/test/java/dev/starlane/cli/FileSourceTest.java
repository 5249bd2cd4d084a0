package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files on the Web as sources, and URLs that are no source. */
class FileSourceTest {
    private static final String DATA = Clients.chains(20) + ":a :has [ :deep 1 ] .";
    private static final String QUERY = "SELECT * { { ?s :p [ :q ?n ] } UNION { :a :has [ :deep ?n ] } }";
    private static final String COUNT = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }";

    @TempDir
    Path temp;

    /** A port recurs, and the cache outlives a test. */
    private final String root = "/" + UUID.randomUUID() + "/";

    private static String count(URI source, Object... flags) {
        Object[] all = Stream.concat(Stream.of("query", source, "--format", "csv", "-q", COUNT), Stream.of(flags))
                .toArray();
        return CommandRun.of(all).out().lines().toList().get(1);
    }

    @ParameterizedTest
    @CsvSource({
        "d.ttl, text/turtle",
        "d.nt.gz, application/gzip",
        "d.hdt, application/octet-stream",
        "d.hdt.zst, application/zstd",
        "d.rdf, application/rdf+xml",
        "d.jsonld, application/ld+json",
        "d.nq.bz2, text/plain"
    })
    void aFileOfAnyKindIsASource(String name, String type) throws IOException {
        CommandRun.of("export", Clients.store(temp.resolve("store"), DATA), "--out", temp.resolve(name))
                .out();
        byte[] file = Files.readAllBytes(temp.resolve(name));
        try (var server = new LoopbackServer(exchange -> LoopbackServer.send(exchange, 200, type, file))) {
            assertThat(Clients.agrees(Clients.of(server.uri(root + name)), QUERY, Clients.parse(DATA))
                            .requests())
                    .isEqualTo(1);
            Clients.agrees(Clients.of(server.uri(root + "download?id=1")), QUERY, Clients.parse(DATA));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"ETag:If-None-Match", "Last-Modified:If-Modified-Since"})
    void aFileIsDownloadedAgainOnlyWhenItHasChanged(String headers) throws IOException {
        var version = new AtomicInteger(1);
        var downloads = new AtomicInteger();
        try (var server = new LoopbackServer(exchange -> {
                    String validator =
                            headers.startsWith("E") ? "\"" + version + "\"" : "0" + version + " Jan 2020 00:00:00 GMT";
                    if (version.get() == 0) {
                        LoopbackServer.send(exchange, 404, "text/plain", "Gone");
                    } else if (validator.equals(exchange.getRequestHeaders().getFirst(headers.split(":", -1)[1]))) {
                        exchange.sendResponseHeaders(304, -1);
                    } else {
                        downloads.incrementAndGet();
                        exchange.getResponseHeaders().add(headers.split(":", -1)[0], validator);
                        LoopbackServer.send(
                                exchange, 200, "text/turtle", Clients.PREFIX + Clients.chains(version.get()));
                    }
                });
                var front = new LoopbackServer(LoopbackServer.redirect(303, server.uri("/")))) {
            URI url = front.uri(root + "d.ttl");
            assertThat(List.of(count(url), count(url))).containsExactly("2", "2");
            assertThat(server.seen).hasSize(2);
            assertThat(downloads).hasValue(1);
            version.set(2);
            assertThat(List.of(count(url), count(url))).containsExactly("4", "4");
            assertThat(downloads).hasValue(2);
            // What was built under other flags is not this command's data.
            assertThat(count(url, "--base", "http://other/")).isEqualTo("4");
            assertThat(downloads).hasValue(3);
            version.set(0);
            CommandRun.of("query", url, "-q", COUNT).failed(1, "404");
        }
    }

    @Test
    void aRedirectToAnOlderFileIsFollowed() throws IOException {
        var release = new AtomicInteger(2);
        try (var server = new LoopbackServer(exchange -> {
            if (exchange.getRequestURI().getPath().endsWith("latest.ttl")) {
                exchange.getResponseHeaders().add("Location", release + ".ttl");
                exchange.sendResponseHeaders(302, -1);
            } else if (exchange.getRequestHeaders().containsKey("If-Modified-Since")) {
                exchange.sendResponseHeaders(304, -1);
            } else {
                exchange.getResponseHeaders().add("Last-Modified", "0" + release + " Jan 2020 00:00:00 GMT");
                LoopbackServer.send(exchange, 200, "text/turtle", Clients.PREFIX + Clients.chains(release.get()));
            }
        })) {
            assertThat(count(server.uri(root + "latest.ttl"))).isEqualTo("4");
            release.set(1);
            assertThat(count(server.uri(root + "latest.ttl"))).isEqualTo("2");
        }
    }

    @Test
    void theFlagsForReadingApplyAndTheUrlIsTheBase() throws IOException {
        try (var server = new LoopbackServer(exchange ->
                LoopbackServer.send(exchange, 200, "text/turtle", "@prefix my: <#> .\nmy:a <b> 1 .\noops .\n"))) {
            URI url = server.uri(root + "d.ttl");
            assertThat(CommandRun.of("query", url, "-q", COUNT).err()).contains(url.toString(), "line 3");
            CommandRun run =
                    CommandRun.of("query", url, "--lenient", "--format", "csv", "-q", "SELECT ?p { my:a ?p 1 }");
            assertThat(run.out()).isEqualTo("p\r\n" + url.resolve("b") + "\r\n");
            assertThat(run.err()).contains("warning");
        }
    }

    @Test
    void aFileLargerThanTheHeapGoesToDisk() throws IOException, InterruptedException {
        byte[] padding = ("#" + "x".repeat(1022) + "\n").repeat(1024).getBytes(UTF_8);
        try (var server = new LoopbackServer(exchange -> {
            exchange.getResponseHeaders().add("Content-Type", "application/n-triples");
            exchange.sendResponseHeaders(200, 0);
            for (int i = 0; i < 100; i++) {
                exchange.getResponseBody().write(padding);
                exchange.getResponseBody().write(("<http://e/s> <http://e/p> \"" + i + "\" .\n").getBytes(UTF_8));
            }
        })) {
            ProcessBuilder ldf =
                    Clients.ldf(List.of(), "query", server.uri("/dump").toString(), "--format", "csv", "-q", COUNT);
            ldf.environment().put("STARLANE_CACHE", temp.toString());
            assertThat(Clients.output(ldf.start())).isEqualTo("n\r\n100\r\n");
            assertThat(Clients.bytesIn(temp)).isLessThan(1 << 20);
        }
    }

    @Test
    void aDownloadThatIsCutOffIsAnError() throws IOException {
        byte[] start = (Clients.PREFIX + DATA).getBytes(UTF_8);
        try (var server = new LoopbackServer(exchange -> {
            exchange.sendResponseHeaders(200, 2L * start.length);
            exchange.getResponseBody().write(start);
        })) {
            CommandRun.of("query", server.uri(root + "d.ttl"), "-q", COUNT, "--retry-for", "0.01")
                    .failed(1, "Cannot reach");
        }
    }

    @Test
    void anEndThatOnlyTheConnectionMarksMustRepeat() throws IOException {
        try (var socket = new ServerSocket(0, 5, InetAddress.getLoopbackAddress())) {
            var unused = CompletableFuture.runAsync(() -> {
                for (int chains : List.of(1, 2, 3, 3)) {
                    try (Socket client = socket.accept()) {
                        var request = new BufferedReader(new InputStreamReader(client.getInputStream(), UTF_8));
                        assertThat(request.lines()
                                        .takeWhile(line -> !line.isEmpty())
                                        .toList())
                                .isNotEmpty();
                        client.getOutputStream()
                                .write(("HTTP/1.0 200 OK\r\n\r\n" + Clients.PREFIX + Clients.chains(chains))
                                        .getBytes(UTF_8));
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                }
            });
            URI url = URI.create("http://127.0.0.1:" + socket.getLocalPort() + root + "d.ttl");
            CommandRun.of("query", url, "-q", COUNT).failed(1, "cut short");
            assertThat(count(url)).isEqualTo("6");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            page  | text/html        | <p>Welcome                       | is a web page
            d.ttl | text/html        | <html>A file viewer</html>       | URL of the raw file
            page  | text/plain       | <!doctype html><html></html>     | an HTML page
            api   | application/json | {"status": "ok"}                 | JSON but not JSON-LD
            list/ | application/xml  | <?xml version="1.0"?><Bucket/>   | cannot be read as RDF
            note  | text/plain       | Hello, world                     | cannot be read as RDF
            void  | text/turtle      | ''                               | holds no triples
            items | text/turtle      | <> <http://www.w3.org/ns/hydra/core#next> <?page=2> . | one page of a collection
            """)
    void aUrlThatIsNoSourceIsCalledWhatItIs(String name, String type, String body, String words) throws IOException {
        try (var server = new LoopbackServer(exchange -> LoopbackServer.send(exchange, 200, type, body))) {
            URI url = server.uri(root + name);
            for (CommandRun run : List.of(CommandRun.of("query", url, "-q", COUNT), CommandRun.of("inspect", url))) {
                assertThat(run.status()).isOne();
                assertThat(run.err())
                        .startsWith("ldf: ")
                        .contains(url.toString(), words)
                        .doesNotContain("damaged");
            }
        }
    }

    @Test
    void aFileAboutHydraIsAFile() throws IOException {
        String vocabulary = "<http://www.w3.org/ns/hydra/core#search> a <http://e/Property> .";
        try (var server =
                new LoopbackServer(exchange -> LoopbackServer.send(exchange, 200, "text/turtle", vocabulary))) {
            assertThat(count(server.uri(root + "hydra.ttl"))).isEqualTo("1");
        }
    }
}
