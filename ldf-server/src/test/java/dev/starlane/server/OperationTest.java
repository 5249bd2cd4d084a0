package dev.starlane.server;

import static dev.starlane.server.TestServer.ENDLESS;
import static dev.starlane.server.TestServer.all;
import static dev.starlane.server.TestServer.await;
import static dev.starlane.server.TestServer.get;
import static dev.starlane.server.TestServer.header;
import static dev.starlane.server.TestServer.numbers;
import static dev.starlane.server.TestServer.query;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starlane.hdt.internal.HdtFile;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.server.TestServer.Page;
import dev.starlane.store.StoreBuilder;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.apache.jena.riot.Lang;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What an operator relies on. */
class OperationTest {
    @TempDir
    Path directory;

    private static HttpResponse<byte[]> bytes(String url, String... headers) {
        return TestServer.send(
                HttpRequest.newBuilder(URI.create(url)), HttpResponse.BodyHandlers.ofByteArray(), headers);
    }

    @Test
    void aTokenGuardsEveryRouteAndNothingPrivateIsPubliclyCacheable() throws IOException {
        try (var site = new TestServer(
                directory,
                numbers(3),
                builder -> builder.bearerToken("data", "Secret")
                        .bearerToken("data", "other")
                        .dataset("open", directory.resolve("data.trig")))) {
            String files = "/v/" + header(get(site.url, "Authorization", "bearer other"), "Starlane-Version") + "/0/";
            for (String route : List.of(
                    "",
                    "/",
                    "/void",
                    "/dump.hdt",
                    "/dump.nq",
                    "/sparql",
                    "/plan" + query("bgp", "?s ?p ?o"),
                    files + "catalog.json",
                    files + "p0.hdt")) {
                HttpResponse<String> allowed = get(site.url + route, "Authorization", "Bearer Secret");
                assertThat(allowed.statusCode()).as(route).isEqualTo(200);
                assertThat(header(allowed, "Cache-Control"))
                        .as(route)
                        .startsWith("private")
                        .doesNotContain("public");
                assertThat(get(site.url + route, "Authorization", "Bearer secret")
                                .statusCode())
                        .as(route)
                        .isEqualTo(401);
                assertThat(header(get(site.url + route), "WWW-Authenticate"))
                        .as(route)
                        .isEqualTo("Bearer");
            }
            for (String path : List.of(
                    "d%61ta/void",
                    "data;x/void", "open/../data/void", "./data/void", "open/%2e%2e/data/void", "/data/void")) {
                assertThat(get(site.server.uri() + path).statusCode()).as(path).isIn(400, 401);
            }
            assertThat(header(get(site.server.uri("open").toString()), "Cache-Control"))
                    .startsWith("public");
            assertThat(get(site.server.uri() + "none").body()).endsWith("this server has open\n");
            var preflight =
                    HttpRequest.newBuilder(URI.create(site.url)).method("OPTIONS", HttpRequest.BodyPublishers.noBody());
            assertThat(header(
                            TestServer.send(preflight, HttpResponse.BodyHandlers.discarding()),
                            "Access-Control-Allow-Headers"))
                    .contains("Authorization");
        }
    }

    @Test
    void onlyATrustedProxyOrTheBaseUrlChangesTheLinks() throws IOException {
        String[] forwarded = {"Forwarded", "for=192.0.2.1;host=example.org;proto=https", "X-Forwarded-Prefix", "/ldf"};
        try (var site = new TestServer(directory, numbers(1), builder -> builder.trustProxy("192.0.2.0/24"))) {
            assertThat(get(site.url, forwarded).body())
                    .contains("<" + site.url + ">")
                    .doesNotContain("example.org", "/ldf");
        }
        try (var site = new TestServer(directory, numbers(1), builder -> builder.trustProxy("127.0.0.0/8"))) {
            assertThat(get(site.url + "?page=1", forwarded).body())
                    .contains("<https://example.org/ldf/data?page=1>")
                    .doesNotContain("127.0.0.1");
            assertThat(get(site.url, "X-Forwarded-Host", "example.org:81").body())
                    .contains("<http://example.org:81/data>");
        }
        try (var site = new TestServer(
                directory, numbers(1), builder -> builder.baseUrl(URI.create("https://example.net/a/b")))) {
            assertThat(get(site.url, forwarded).body())
                    .contains("<https://example.net/a/b/data>")
                    .doesNotContain("127.0.0.1");
        }
    }

    @Test
    void metricsAndTheLogTellWhatHappened() throws IOException {
        Queue<String> log = new ConcurrentLinkedQueue<>();
        try (var site = new TestServer(directory, numbers(3), builder -> builder.accessLog(log::add))) {
            String version = header(get(site.url, "User-Agent", "a \"b\"\t\\"), "Starlane-Version");
            get(site.url + "?triples=1");
            for (int i = 0; i < 3; i++) bytes(site.url + "/v/" + version + "/0/p0.hdt");
            await(() -> site.status().path("requests").path("partition").asInt() == 3);
            assertThat(site.status().path("partitionCacheHits").asInt()).isEqualTo(2);
            assertThat(get(site.server.uri() + "metrics").body())
                    .contains(
                            "starlane_requests_total{interface=\"tpf\",status=\"200\"} 1.0",
                            "starlane_requests_total{interface=\"spf\",status=\"200\"} 1.0",
                            "starlane_partition_requests_total{cache=\"miss\"} 1.0");
            assertThat(log)
                    .anyMatch(
                            line -> line.matches(
                                    "127\\.0\\.0\\.1 - - \\[.+] \"GET /data HTTP/1.1\" 200 \\d+ \"-\" \"a \\\\x22b\\\\x22\\\\x09\\\\x5c\" \\d+"));
        }
    }

    @Test
    void theDumpIsWholeOrInRanges() throws IOException {
        String trig = numbers(500) + "<http://e/g> { <http://e/a> <http://e/b> 1 }";
        try (var site = new TestServer(directory, trig, UnaryOperator.identity())) {
            assertThat(TestServer.parse(get(site.url + "/dump.nq").body(), Lang.NQUADS))
                    .containsExactlyInAnyOrderElementsOf(TestServer.parse(trig, Lang.TRIG));
            String url = site.url + "/dump.hdt";
            byte[] whole = bytes(url).body();
            assertThat(IndexedGraph.of(HdtFile.open("dump", whole)).tripleCount())
                    .isEqualTo(500);
            assertThat(IndexedGraph.of(
                                    HdtFile.open("dump", bytes(url + "?graph=1").body()))
                            .tripleCount())
                    .isOne();
            HttpResponse<byte[]> part = bytes(
                    url, "Range", "bytes=100-1099", "If-Range", header(bytes(url), "ETag"), "Accept-Encoding", "gzip");
            assertThat(part.statusCode()).isEqualTo(206);
            assertThat(header(part, "Content-Range")).isEqualTo("bytes 100-1099/" + whole.length);
            assertThat(part.body()).isEqualTo(Arrays.copyOfRange(whole, 100, 1100));
            assertThat(bytes(url, "Range", "bytes=-7").body())
                    .isEqualTo(Arrays.copyOfRange(whole, whole.length - 7, whole.length));
            assertThat(bytes(url, "Range", "bytes=100-", "If-Range", "\"older\"")
                            .body())
                    .isEqualTo(whole);
            assertThat(bytes(url, "Range", "bytes=99999999-").statusCode()).isEqualTo(416);
        }
    }

    @Test
    void aRebuiltStoreIsTakenUpWhilePagingStaysOnItsVersion() throws IOException {
        Path store = directory.resolve("store");
        Path file = directory.resolve("input.ttl");
        StoreBuilder.create().input(Files.writeString(file, numbers(250))).build(store);
        try (var server = StarlaneServer.builder()
                .port(0)
                .dataset("data", store)
                .reloadInterval(Duration.ofMillis(20))
                .start()) {
            String url = server.uri("data").toString();
            String triples = Page.at(url).next().orElseThrow();
            String stars = Page.at(url + "?triples=1").next().orElseThrow();
            String old = header(get(url), "Starlane-Version");
            StoreBuilder.create().input(Files.writeString(file, numbers(400))).build(store);
            await(() -> Page.at(url).count() == 400);
            assertThat(all(triples, Lang.NQUADS)).hasSize(150);
            assertThat(all(stars, Lang.NQUADS)).hasSize(150);
            assertThat(IndexedGraph.of(HdtFile.open(
                                    "old",
                                    bytes(url + "/v/" + old + "/0/p0.hdt").body()))
                            .tripleCount())
                    .isEqualTo(250);
            assertThat(get(stars.replace(old, header(get(url), "Starlane-Version")))
                            .statusCode())
                    .isEqualTo(400);
        }
    }

    @Test
    void aChangedFileIsBuiltAgainUnlessItIsBrokenAndTheOldVersionEnds() throws IOException {
        var opened = new AtomicInteger();
        Path file = Files.writeString(directory.resolve("input.ttl"), numbers(250));
        UnaryOperator<Path> counting = source -> {
            opened.incrementAndGet();
            return source;
        };
        try (var server = StarlaneServer.builder()
                .port(0)
                .dataset("data", file, counting)
                .reloadInterval(Duration.ofMillis(20))
                .versionGrace(Duration.ZERO)
                .start()) {
            String url = server.uri("data").toString();
            String next = Page.at(url).next().orElseThrow();
            Files.writeString(file, numbers(3) + "broken");
            await(() -> opened.get() > 1);
            assertThat(all(next, Lang.NQUADS)).hasSize(150);
            Files.writeString(file, numbers(5));
            await(() -> Page.at(url).count() == 5);
            await(() -> get(next).statusCode() == 409);
        }
    }

    @Test
    void closingLetsARequestFinishAndTurnsNewOnesAway() throws IOException {
        try (var site = new TestServer(directory, numbers(1), builder -> builder.shutdownGrace(Duration.ofMinutes(5)));
                Socket client =
                        site.open("POST /data/sparql", "Content-Type: application/sparql-query", "Content-Length: 6")) {
            await(() -> site.status().path("inFlight").asInt() == 2);
            var closed = CompletableFuture.runAsync(site::close, task -> new Thread(task).start());
            String health = site.url.replace("data", "health");
            await(() -> get(health).statusCode() == 503);
            client.getOutputStream().write("ASK {}".getBytes(UTF_8));
            assertThat(client.getInputStream())
                    .asString(UTF_8)
                    .startsWith("HTTP/1.1 200")
                    .contains("true");
            closed.join();
        }
    }

    @Test
    void closingBreaksOffWhatOutlastsTheGracePeriod() throws IOException {
        try (var site = new TestServer(
                        directory, numbers(1000), builder -> builder.shutdownGrace(Duration.ofMillis(50)));
                Socket client = site.open("GET /data/sparql" + query("query", ENDLESS))) {
            await(() -> site.status().path("inFlight").asInt() == 2);
            site.close();
            assertThatThrownBy(() -> client.getInputStream().read()).isInstanceOf(SocketException.class);
        }
    }

    @Test
    void servesTlsFromPemFiles() throws Exception {
        Path keys = directory.resolve("keys.p12");
        String keytool =
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
        Process making = new ProcessBuilder(
                        keytool,
                        "-genkeypair",
                        "-keyalg",
                        "EC",
                        "-dname",
                        "CN=test",
                        "-ext",
                        "san=ip:127.0.0.1",
                        "-alias",
                        "a",
                        "-storepass",
                        "secret",
                        "-keystore",
                        keys.toString())
                .start();
        assertThat(making.waitFor()).isZero();
        KeyStore store = KeyStore.getInstance(keys.toFile(), "secret".toCharArray());
        Path chain = pem("chain", "CERTIFICATE", store.getCertificate("a").getEncoded());
        Path key = pem(
                "key", "PRIVATE KEY", store.getKey("a", "secret".toCharArray()).getEncoded());
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(store);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);
        try (var site = new TestServer(directory, numbers(1), builder -> builder.tls(chain, key))) {
            HttpClient client = HttpClient.newBuilder().sslContext(context).build();
            assertThat(site.url).startsWith("https://");
            assertThat(client.send(
                                    HttpRequest.newBuilder(URI.create(site.url)).build(),
                                    HttpResponse.BodyHandlers.ofString())
                            .body())
                    .contains("<" + site.url + ">");
        }
        Path other = pem(
                "other",
                "PRIVATE KEY",
                KeyPairGenerator.getInstance("EC")
                        .generateKeyPair()
                        .getPrivate()
                        .getEncoded());
        assertThatThrownBy(() -> StarlaneServer.builder().tls(chain, other)).hasMessageContaining("is not the key of");
        assertThatThrownBy(() -> StarlaneServer.builder().tls(chain, chain))
                .hasMessageContaining("no unencrypted PKCS #8 key");
    }

    private Path pem(String name, String type, byte[] encoded) throws IOException {
        return Files.writeString(
                directory.resolve(name),
                "-----BEGIN %s-----%n%s%n-----END %1$s-----%n"
                        .formatted(type, Base64.getMimeEncoder().encodeToString(encoded)));
    }
}
