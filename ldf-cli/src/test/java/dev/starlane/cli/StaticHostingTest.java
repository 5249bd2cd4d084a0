package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.StarlaneException.Kind;
import dev.starlane.client.QueryReport;
import dev.starlane.client.StarlaneClient;
import dev.starlane.cost.Strategy;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.protocol.internal.StaticExport;
import dev.starlane.protocol.internal.StaticLayout;
import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.jena.sparql.core.DatasetGraph;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Static exports, queried through plain file servers. */
class StaticHostingTest {
    private static final String CHAIN = "SELECT * { ?s :p ?o . ?o :q ?n }";

    @TempDir
    Path temp;

    private Path export(String trig, StaticExport.Limits limits) {
        Path site = temp.resolve("www/site");
        StaticExport.write(
                Store.open(Clients.store(temp.resolve("store"), trig)),
                site,
                limits,
                StaticExport.OldClients.NO,
                warning -> {});
        return site;
    }

    private LoopbackServer serve() throws IOException {
        return new LoopbackServer(LoopbackServer.files(temp.resolve("www"), true));
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 20, 1000})
    void randomQueriesAgreeWithJena(int sliceTriples) throws IOException {
        var random = new RandomData(sliceTriples);
        // A long literal that packs well makes room in the size budget for the partitions of tiny predicates.
        String dataset = random.dataset() + (sliceTriples < 1000 ? ":x :long '" + "x".repeat(50_000) + "' ." : "");
        export(dataset, new StaticExport.Limits(sliceTriples, 100_000));
        try (var server = serve()) {
            Clients.agreesAtRandom(Clients.of(server.uri("/site/")), random, 80, Clients.parse(dataset));
        }
    }

    @Test
    void aQueryFetchesOnlyTheSlicesOfItsPredicatesAndSubjects() throws IOException {
        DatasetGraph data = Clients.parse(Clients.chains(5000));
        export(Clients.chains(5000), new StaticExport.Limits(1000, 1_000_000));
        StaticLayout layout = StaticLayouts.of(temp.resolve("www/site"), 0);
        int ofP = layout.slicesOf(PartitionKey.of(0)).size();
        int ofQ = layout.slicesOf(PartitionKey.of(1)).size();
        assertThat(List.of(ofP, ofQ)).allMatch(count -> count >= 3 && count <= 8);
        try (var server = serve()) {
            Map.of(
                            "SELECT * { :s7 :p ?o . ?o :q ?n }",
                            2,
                            "SELECT * { :o4999 ?p ?o }",
                            1,
                            "SELECT * { ?o :q 7 }",
                            ofQ,
                            "SELECT * { ?s :absent ?o }",
                            0,
                            CHAIN,
                            ofP + ofQ)
                    .forEach((query, slices) -> {
                        QueryReport report = Clients.agrees(Clients.of(server.uri("/site/")), query, data);
                        assertThat(report.partitionsDownloaded()).as(query).isEqualTo((long) slices);
                        // The front page, the layout and the catalog.
                        assertThat(report.requests()).as(query).isEqualTo(3L + slices);
                    });
        }
    }

    @Test
    void filesKeepToTheirSizeLimits() throws IOException {
        String dataset = IntStream.range(0, 2000)
                .mapToObj(i -> ":s" + i / 4 + " :p" + i % 700 + " '" + Digests.of("" + i) + "' .")
                .collect(Collectors.joining());
        Path site = export(dataset, new StaticExport.Limits(1_000_000, 20_000));
        assertThat(Clients.filesIn(site)).allMatch(file -> file.toFile().length() <= 20_000);
        assertThat(Clients.bytesIn(site))
                .isLessThanOrEqualTo(
                        3 * Store.open(temp.resolve("store")).graphs().get(0).hdtBytes());
        try (var server = serve()) {
            Clients.agrees(
                    Clients.of(server.uri("/site/")),
                    "SELECT * { { ?s :p0 ?o } UNION { ?s :p699 ?o } UNION { :s499 ?p ?o } }",
                    Clients.parse(dataset));
        }
    }

    @Test
    void theCommandExportsAnyDatasetAndReplacesOnlyAnExport() throws IOException {
        Path site = temp.resolve("www/site");
        try (var server = new LoopbackServer(LoopbackServer.files(temp.resolve("www"), false))) {
            for (String dataset : List.of(
                    "",
                    "<http://e/\\u003C/script\\u003E> { :a :p 1 } _:g { :a :p 2 }",
                    Clients.chains(3),
                    Clients.chains(3))) {
                Path file = Files.writeString(temp.resolve("data.trig"), Clients.PREFIX + dataset);
                CommandRun.of("export", file.toString(), "--static", site.toString())
                        .out();
                Clients.agrees(
                        Clients.of(server.uri("/site/")),
                        "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }",
                        Clients.parse(dataset));
                assertThat(AtomicFiles.list(site)).containsExactly(site.resolve("index.html"), site.resolve("v"));
            }
            // Three versions, and what they share.
            assertThat(AtomicFiles.list(site.resolve("v"))).hasSize(4);
        }
        Path homePage = Files.writeString(temp.resolve("www/index.html"), "<p>Mine");
        CommandRun refused = CommandRun.of(
                "export",
                temp.resolve("data.trig").toString(),
                "--static",
                temp.resolve("www").toString());
        assertThat(refused.status()).isEqualTo(1);
        assertThat(refused.err()).contains("is not a static export");
        assertThat(homePage).hasContent("<p>Mine");
        assertThat(CommandRun.of("export", "data.trig", "--static", site.toString(), "--format", "nt")
                        .status())
                .isEqualTo(2);
    }

    @Test
    void aFailedExportLeavesTheEarlierOneOrNothing() throws IOException {
        var tooSmall = new StaticExport.Limits(10, 50);
        Clients.fails(() -> export(Clients.chains(9), tooSmall), Kind.LIMIT, "larger than the limit");
        assertThat(temp.resolve("www")).isEmptyDirectory();
        List<Path> earlier = Clients.filesIn(export(Clients.chains(3), StaticExport.Limits.DEFAULT));
        Clients.fails(() -> export(Clients.chains(9), tooSmall), Kind.LIMIT, "larger than the limit");
        assertThat(Clients.filesIn(temp.resolve("www"))).isEqualTo(earlier);
    }

    @Test
    void everyFileThatIsCutShortOrMissingIsNamed() throws IOException {
        Path site = export(Clients.chains(2000), StaticExport.Limits.DEFAULT);
        String query = "SELECT * { ?s :p ?o . ?o :q ?n ; ?any ?n }";
        try (var server = serve()) {
            StarlaneClient.Builder client = Clients.of(server.uri("/site/")).retryFor(Duration.ZERO);
            for (Path file : Clients.filesIn(site)) {
                byte[] whole = Files.readAllBytes(file);
                String name = file.getFileName().toString().replace("index.html", "/site/");
                Files.write(file, Arrays.copyOf(whole, whole.length / 2));
                Clients.fails(client, query, Kind.DAMAGED, name + " is damaged");
                Files.delete(file);
                Clients.fails(client, query, name.endsWith(".zst") ? Kind.VERSION_CHANGED : Kind.NOT_FOUND, name);
                Files.write(file, whole);
            }
        }
    }

    @Test
    void aClientMovesOnToANewExport() throws IOException {
        export(Clients.chains(2000), StaticExport.Limits.DEFAULT);
        try (var server = serve();
                var client = Clients.of(server.uri("/site/")).build()) {
            Clients.agrees(client, "SELECT * { :s1 :p ?o }", Clients.parse(Clients.chains(2)));
            export(Clients.chains(4), StaticExport.Limits.DEFAULT);
            export(Clients.chains(5), StaticExport.Limits.DEFAULT.withVersionGrace(Duration.ZERO));
            Clients.agrees(client, CHAIN, Clients.parse(Clients.chains(5)));
            Clients.fails(
                    Clients.of(server.uri("/site/")).strategy(Strategy.SPF), CHAIN, Kind.BAD_INPUT, "use auto or ship");
        }
    }

    @Tag("external")
    @ParameterizedTest
    @ValueSource(strings = {"nginx", "python3"})
    void realFileServersHostAnExport(String program) throws Exception {
        var random = new RandomData(11);
        String dataset = random.dataset() + Clients.chains(40);
        export(dataset, new StaticExport.Limits(60, 100_000));
        int port = LoopbackServer.freePort();
        Files.writeString(temp.resolve("nginx.conf"), """
                daemon off; master_process off; pid nginx.pid; events {}
                http {
                  access_log off;
                  client_body_temp_path tmp; proxy_temp_path tmp; fastcgi_temp_path tmp; uwsgi_temp_path tmp; scgi_temp_path tmp;
                  gzip on; gzip_types *;
                  server { listen 127.0.0.1:%d; root www; }
                }
                """.formatted(port));
        ProcessBuilder command = program.equals("nginx")
                ? new ProcessBuilder("nginx", "-p", temp + "/", "-c", "nginx.conf", "-e", "stderr")
                : new ProcessBuilder(
                        "python3",
                        "-m",
                        "http.server",
                        "--bind",
                        "127.0.0.1",
                        "--directory",
                        temp.resolve("www").toString(),
                        "" + port);
        try (var server = ServerProcess.start(command, port, temp.resolve("server.log"))) {
            // Without the final slash, so that the server redirects.
            Clients.agreesAtRandom(Clients.of(server.uri("/site")), random, 40, Clients.parse(dataset));
        }
    }
}
