package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.ZstdOutputStream;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.starlane.StarlaneException.Kind;
import dev.starlane.cost.Strategy;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.protocol.internal.StaticExport;
import dev.starlane.server.StarlaneServer;
import dev.starlane.store.internal.Store;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.zip.GZIPOutputStream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.apache.jena.sparql.core.DatasetGraph;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Redirects, proxies, tokens and certificates, and what a bad server cannot make the client do. */
class ClientTrustTest {
    private static final DatasetGraph DATA = Clients.parse(Clients.chains(25));
    private static final String CHAIN = "SELECT * { ?s :p ?o . ?o :q ?n }";
    private static final String COUNT = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }";

    @TempDir
    Path temp;

    private StarlaneServer serve() {
        return StarlaneServer.builder()
                .dataset("d", Clients.store(temp.resolve("store"), Clients.chains(25)))
                .maxPageRows(7)
                .port(0)
                .start();
    }

    @ParameterizedTest
    @ValueSource(ints = {301, 302, 303, 307, 308})
    void redirectsAreFollowed(int status) throws IOException {
        try (var stock = new LoopbackServer(new StockFragments(DATA, StockFragments.Habit.TURTLE));
                var own = serve()) {
            for (URI target : List.of(stock.uri("/"), own.uri())) {
                try (var moved = new LoopbackServer(LoopbackServer.redirect(status, target))) {
                    Clients.agrees(Clients.of(moved.uri("/d")), CHAIN, DATA);
                    assertThat(moved.seen).hasSize(1);
                }
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "/d, UNAVAILABLE, redirects more than",
        "file:///nothing, BAD_INPUT, not an http",
        "http://a b/, UNAVAILABLE, malformed"
    })
    void aBadRedirectIsAnError(String location, Kind kind, String words) throws IOException {
        try (var server = new LoopbackServer(exchange -> {
            exchange.getResponseHeaders().add("Location", location);
            exchange.sendResponseHeaders(302, -1);
        })) {
            Clients.fails(Clients.of(server.uri("/d")), CHAIN, kind, words);
        }
    }

    @Test
    void aTokenGoesToItsOriginAndNoOther() throws IOException {
        try (var stock = new LoopbackServer(new StockFragments(DATA));
                var moved = new LoopbackServer(LoopbackServer.redirect(307, stock.uri("/")))) {
            Clients.agrees(Clients.of(moved.uri("/d")).bearerToken(moved.uri("/d"), "secret"), CHAIN, DATA);
            assertThat(moved.seen)
                    .extracting(LoopbackServer.Seen::authorization)
                    .containsOnly("Bearer secret");
            assertThat(stock.seen)
                    .extracting(LoopbackServer.Seen::authorization)
                    .containsOnlyNulls();
        }
    }

    @Test
    void theCommandSendsItsTokenToTheFirstServerOnly() throws IOException {
        try (var first = new LoopbackServer(new StockFragments(DATA));
                var second = new LoopbackServer(new StockFragments(DATA))) {
            CommandRun.of(
                            "query",
                            first.uri("/d").toString(),
                            second.uri("/d").toString(),
                            "-q",
                            COUNT,
                            "--token",
                            "secret")
                    .out();
            assertThat(first.seen)
                    .extracting(LoopbackServer.Seen::authorization)
                    .containsOnly("Bearer secret");
            assertThat(second.seen)
                    .extracting(LoopbackServer.Seen::authorization)
                    .containsOnlyNulls();

            CommandRun forged =
                    CommandRun.of("query", first.uri("/d").toString(), "-q", COUNT, "--token", "secret\r\nX: y");
            assertThat(forged.status()).isEqualTo(1);
            assertThat(forged.err()).contains("A token must be").doesNotContain("secret");
        }
    }

    /** The source is a closed port on loopback, so only the proxy can have answered. */
    @Test
    void theJvmsProxyIsUsed() throws Exception {
        try (var proxy = new LoopbackServer(new StockFragments(DATA))) {
            String source = "http://127.0.0.1:" + LoopbackServer.freePort() + "/d";
            List<String> properties = List.of(
                    "-Dhttp.proxyHost=127.0.0.1",
                    "-Dhttp.proxyPort=" + proxy.uri("/").getPort(),
                    "-Dhttp.nonProxyHosts=");
            assertThat(Clients.output(Clients.ldf(properties, "query", source, "-q", COUNT, "--format", "csv")
                            .start()))
                    .isEqualTo("n\r\n50\r\n");
            assertThat(proxy.seen).allMatch(request -> request.uri().toString().startsWith(source));
        }
    }

    /** The child resolves names from a file of its own, in which the source's is a closed port on loopback. */
    @Test
    void theEnvironmentsProxyAndTokenAreUsed() throws Exception {
        try (var proxy = new LoopbackServer(new StockFragments(DATA))) {
            Path hosts = Files.writeString(temp.resolve("hosts"), "127.0.0.1 data.test\n");
            String source = "http://data.test:" + LoopbackServer.freePort() + "/d";
            ProcessBuilder ldf = Clients.ldf(
                    List.of("-Djdk.net.hosts.file=" + hosts), "query", source, "-q", COUNT, "--format", "csv");
            ldf.environment()
                    .put(
                            "http_proxy",
                            "http://user:p%40ss@127.0.0.1:" + proxy.uri("/").getPort());
            ldf.environment().put("STARLANE_TOKEN", "secret");
            assertThat(Clients.output(ldf.start())).isEqualTo("n\r\n50\r\n");
            assertThat(proxy.seen)
                    .extracting(LoopbackServer.Seen::authorization)
                    .containsOnly("Bearer secret");
            assertThat(proxy.seen)
                    .extracting(LoopbackServer.Seen::proxyAuthorization)
                    .containsOnly("Basic dXNlcjpwQHNz");
        }
    }

    @Test
    void aPrivateCertificateIsTrustedOnlyWhenNamed() throws Exception {
        Path keys = temp.resolve("keys.p12");
        Clients.output(new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "keytool")
                                .toString(),
                        "-genkeypair",
                        "-keyalg",
                        "EC",
                        "-alias",
                        "server",
                        "-dname",
                        "CN=test",
                        "-ext",
                        "san=ip:127.0.0.1",
                        "-keystore",
                        keys.toString(),
                        "-storepass",
                        "password")
                .redirectErrorStream(true)
                .start());
        KeyStore store = KeyStore.getInstance(keys.toFile(), "password".toCharArray());
        Path pem = Files.writeString(
                temp.resolve("ca.pem"),
                "-----BEGIN CERTIFICATE-----\n"
                        + Base64.getMimeEncoder()
                                .encodeToString(store.getCertificate("server").getEncoded())
                        + "\n-----END CERTIFICATE-----\n");
        KeyManagerFactory managers = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        managers.init(store, "password".toCharArray());
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(managers.getKeyManagers(), null, null);
        HttpsServer https = HttpsServer.create();
        https.setHttpsConfigurator(new HttpsConfigurator(tls));
        try (var server = new LoopbackServer(https, LoopbackServer.files(export(), true))) {
            String url = server.uri("/").toString().replace("http:", "https:");
            assertThat(CommandRun.of("query", url, "-q", COUNT, "--format", "csv", "--ca-file", pem.toString())
                            .out())
                    .isEqualTo("n\r\n50\r\n");
            Clients.fails(Clients.of(URI.create(url)), COUNT, Kind.REFUSED, "Cannot trust");
            assertThat(CommandRun.of(
                                    "query",
                                    url,
                                    "-q",
                                    COUNT,
                                    "--ca-file",
                                    Files.writeString(pem, "text").toString())
                            .err())
                    .contains("ca.pem", "certificate");
        }
    }

    private Path export() {
        Path site = temp.resolve("site");
        StaticExport.write(
                Store.open(Clients.store(temp.resolve("store"), Clients.chains(25))),
                site,
                StaticExport.Limits.DEFAULT);
        return site;
    }

    @Test
    void aServerCannotNameAFileOutsideTheCache() throws IOException {
        String version = "../../escaped";
        String descriptor = "{\"protocol\":1,\"version\":\"" + version
                + "\",\"graphs\":[{\"triples\":1}],\"maxBindings\":1,\"maxRequestBytes\":1,\"checksum\":\""
                + Digests.of(version + "\n\n").substring(0, 16) + "\"}";
        try (var server = new LoopbackServer(
                exchange -> LoopbackServer.send(exchange, 200, Routes.DESCRIPTOR_TYPE, descriptor))) {
            Clients.fails(
                    Clients.of(server.uri("/d")).strategy(Strategy.SHIP).cacheDirectory(temp.resolve("a/b/cache")),
                    CHAIN,
                    Kind.DAMAGED,
                    "not a hex digest");
        }
        assertThat(temp).isEmptyDirectory();
    }

    /** In a heap of 96 MB, against answers that never end or unpack to a gigabyte. */
    @Test
    void aServerCannotExhaustTheHeap() throws Exception {
        var fragments = new StockFragments(DATA);
        byte[] block = new byte[1 << 20];
        Map<String, byte[]> bombs = Map.of("gzip", repeated(gzip(block)), "zstd", repeated(streamedZstd(block)));
        HttpHandler bad = exchange -> {
            String coding =
                    LoopbackServer.parameters(exchange).getOrDefault("p", "").replace("http://e/", "");
            if (coding.isEmpty()) {
                fragments.handle(exchange);
            } else if (bombs.containsKey(coding)) {
                exchange.getResponseHeaders().add("Content-Encoding", coding);
                LoopbackServer.send(exchange, 200, "text/turtle", bombs.get(coding));
            } else {
                exchange.sendResponseHeaders(200, 0);
                while (true) exchange.getResponseBody().write(block);
            }
        };
        for (String name : List.of("gzip", "zstd", "endless")) {
            Files.writeString(temp.resolve(name + ".rq"), Clients.PREFIX + "SELECT * { ?s :" + name + " ?o }");
        }
        try (var server = new LoopbackServer(bad)) {
            Process ldf = Clients.ldf(
                            List.of(),
                            "query",
                            server.uri("/d").toString(),
                            "-f",
                            temp.toString(),
                            "--out-dir",
                            temp.resolve("out").toString())
                    .redirectErrorStream(true)
                    .start();
            assertThat(new String(ldf.getInputStream().readAllBytes(), UTF_8)
                            .lines()
                            .filter(line -> line.contains("is larger than the limit")))
                    .hasSize(3);
            assertThat(ldf.waitFor()).isEqualTo(1);
        }
    }

    private static byte[] gzip(byte[] bytes) throws IOException {
        var out = new ByteArrayOutputStream();
        try (var packed = new GZIPOutputStream(out)) {
            packed.write(bytes);
        }
        return out.toByteArray();
    }

    private static byte[] streamedZstd(byte[] bytes) throws IOException {
        var out = new ByteArrayOutputStream();
        try (var packed = new ZstdOutputStream(out)) {
            packed.write(bytes);
            packed.flush();
        }
        return out.toByteArray();
    }

    private static byte[] repeated(byte[] member) {
        var out = new ByteArrayOutputStream();
        for (int i = 0; i < 1000; i++) out.writeBytes(member);
        return out.toByteArray();
    }

    @Test
    void closingAClientEndsItsThreads() throws Exception {
        try (var server = new LoopbackServer(new StockFragments(DATA))) {
            Set<Thread> before = Thread.getAllStackTraces().keySet();
            List<Thread> started;
            try (var client = Clients.of(server.uri("/d")).build()) {
                Clients.agrees(client, CHAIN, DATA);
                started = Thread.getAllStackTraces().keySet().stream()
                        .filter(thread ->
                                !before.contains(thread) && thread.getName().matches("HttpClient.*|starlane-client"))
                        .toList();
            }
            for (Thread thread : started) thread.join(20_000);
            assertThat(started).isNotEmpty().noneMatch(Thread::isAlive);
        }
    }
}
