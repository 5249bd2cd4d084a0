package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.starlane.StarlaneException;
import dev.starlane.cost.Strategy;
import dev.starlane.protocol.internal.StaticExport;
import dev.starlane.server.StarlaneServer;
import dev.starlane.server.internal.Metadata;
import dev.starlane.server.internal.web.StaticPage;
import dev.starlane.store.internal.Store;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import org.apache.commons.lang3.StringUtils;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.util.IsoMatcher;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What a publisher says of a dataset reaches its visitors and its clients, from a server and from static files. */
class PublishingTest {
    private static final String MARKUP = "</script></title><img src=x onerror=alert(1)>{{style}}";

    @TempDir
    Path temp;

    private static Map<String, String> prefixesAt(URI source) {
        try (var client = Clients.of(source).build()) {
            return client.prefixes();
        }
    }

    private static HttpResponse<String> page(URI url, String tag) {
        return HttpClient.newHttpClient()
                .sendAsync(
                        HttpRequest.newBuilder(url)
                                .headers("Accept", "text/html", "If-None-Match", tag)
                                .build(),
                        HttpResponse.BodyHandlers.ofString())
                .join();
    }

    @Test
    @Timeout(60)
    void aRunningServerTakesUpPrefixesThatChangeWithoutTheVersion() throws Exception {
        Path store = Clients.store(temp.resolve("store"), Clients.chains(3));
        String version = Store.open(store).version();
        try (var server = StarlaneServer.builder()
                .dataset("data", store)
                .prefix("data", "mine", "http://mine/")
                .reloadInterval(Duration.ofMillis(20))
                .port(0)
                .start()) {
            URI url = server.uri("data");
            assertThat(prefixesAt(url)).isEqualTo(Map.of("", "http://e/", "mine", "http://mine/"));
            String tag = page(url, "\"none\"").headers().firstValue("ETag").orElseThrow();
            assertThat(page(url, tag).statusCode()).isEqualTo(304);

            Path patch = Files.writeString(
                    temp.resolve("change.rdfp"), "PA \"patched\" <http://patched/> .\nPA \"mine\" <http://other/> .\n");
            CommandRun.of("update", store, "--patch", patch).out();
            while (!prefixesAt(url).containsKey("patched")) Thread.sleep(20);
            assertThat(prefixesAt(url)).containsEntry("mine", "http://mine/");
            assertThat(page(url, tag).body()).contains("patched:");

            Clients.store(store, "PREFIX built: <http://built/> " + Clients.chains(3));
            while (!prefixesAt(url).containsKey("built")) Thread.sleep(20);
            assertThat(prefixesAt(url)).containsOnlyKeys("", "mine", "built");
            // A tool such as rsync copies only the file that differs, and leaves those that the server has open.
            Path other = Clients.store(temp.resolve("other"), "PREFIX copied: <http://copied/> " + Clients.chains(3));
            String manifest = "starlane-manifest.json";
            Files.move(other.resolve(manifest), store.resolve(manifest), StandardCopyOption.ATOMIC_MOVE);
            while (!prefixesAt(url).containsKey("copied")) Thread.sleep(20);
            assertThat(Store.open(store).version()).isEqualTo(version);
            Clients.agrees(
                    Clients.of(url).strategy(Strategy.SHIP), "SELECT * { ?s :p ?o }", Clients.parse(Clients.chains(3)));
        }
    }

    @Test
    void aClientHasThePrefixesOfShardsAndOfSeveralSources() throws IOException {
        Path store = Clients.store(temp.resolve("store"), "PREFIX a: <http://a/> " + Clients.chains(9));
        Path other = Clients.store(temp.resolve("other"), "PREFIX a: <http://not/> PREFIX b: <http://b/> :x :y :z .");
        CommandRun.of("shard", store, "--shards", 2, "--out", temp.resolve("shards"))
                .out();
        try (var cluster = new ShardCluster(temp.resolve("shards"));
                var client = cluster.client().source(other).build()) {
            assertThat(client.prefixes()).isEqualTo(Map.of("", "http://e/", "a", "http://a/", "b", "http://b/"));
        }
    }

    @Test
    void anExportHasTheDatasetsPageItsPrefixesAndADownload() throws IOException {
        String data = Clients.chains(50) + ":g { :a :b [ :c 'd' ] }";
        Path store = Clients.store(temp.resolve("store"), data);
        Path queries = Files.createDirectory(temp.resolve("queries"));
        Files.writeString(queries.resolve("1.rq"), "\ufeff# Both ends\r\nSELECT * { ?s x:p ?o }\r\n");
        Files.writeString(queries.resolve("untitled.rq"), "ASK {}");
        Path site = temp.resolve("site");
        CommandRun.of(
                        "export",
                        store,
                        "--static",
                        site,
                        "--title",
                        MARKUP,
                        "--description",
                        MARKUP,
                        "--license",
                        "CC0",
                        "--prefix",
                        "x:=<http://e/>",
                        "--example",
                        queries)
                .out();
        String page = Files.readString(site.resolve("index.html"));
        assertThat(page)
                .contains(
                        "<h3>Both ends</h3>", "<h3>untitled</h3>", "PREFIX x: &lt;http://e/&gt;", "CC0", "ldf query '")
                .doesNotContain("<img");
        assertThat(new ObjectMapper()
                        .readTree(StringUtils.substringBetween(page, "ld+json\">", "</script>"))
                        .path("name")
                        .asText())
                .isEqualTo(MARKUP);
        try (var dump = new GZIPInputStream(Files.newInputStream(
                site.resolve(StringUtils.substringBetween(page, "id=\"download\" href=\"", "\""))))) {
            assertThat(IsoMatcher.isomorphic(
                            RDFParser.source(dump).lang(Lang.NQUADS).toDatasetGraph(), Clients.parse(data)))
                    .isTrue();
        }
        try (var host = new LoopbackServer(LoopbackServer.files(site, true))) {
            assertThat(prefixesAt(host.uri("/")))
                    .containsExactly(Map.entry("x", "http://e/"), Map.entry("", "http://e/"));
            Files.writeString(site.resolve("index.html"), page.replace("\"x\":\"http://e/\"", "\"x\":\"http://f/\""));
            Clients.fails(() -> prefixesAt(host.uri("/")), StarlaneException.Kind.DAMAGED, "checksum");
            Files.writeString(site.resolve("index.html"), page);
        }

        List<Path> files = Clients.filesIn(site);
        CommandRun.of("export", store, "--static", site, "--title", "Another").out();
        assertThat(Clients.filesIn(site)).isEqualTo(files);
        CommandRun.of(
                        "export",
                        store,
                        "--static",
                        site,
                        "--example",
                        Files.writeString(temp.resolve("bad.rq"), "ASK {"))
                .failed(1, "'bad'", "ends too soon");
        assertThat(site.resolve("index.html")).content().contains("<h1>Another</h1>");
        CommandRun.of("export", store, "--title", "Mine").failed(2, "--static");
    }

    @Test
    void versionsShareTheUnchangedPartsOfADumpWhichKeepsToItsLimit() throws IOException {
        String data = Clients.chains(2000);
        List<Path> first = exportedParts(data, Long.MAX_VALUE);
        List<Path> second = exportedParts(data.replace(":q 1500 ", ":q -1 "), Long.MAX_VALUE);
        assertThat(second)
                .hasSizeGreaterThan(2)
                .filteredOn(part -> !first.contains(part))
                .hasSize(1);
        var joined = new ByteArrayOutputStream();
        for (Path part : second) Files.copy(part, joined);
        String text =
                new String(new GZIPInputStream(new ByteArrayInputStream(joined.toByteArray())).readAllBytes(), UTF_8);
        assertThat(text.lines().sorted().toList())
                .isEqualTo(CommandRun.of("export", temp.resolve("store"), "--format", "nt")
                        .out()
                        .lines()
                        .sorted()
                        .toList());
        assertThat(first).allMatch(Files::exists);

        assertThat(exportedParts(Clients.chains(400), 2000)).isEmpty();
        assertThat(exportedParts(Clients.chains(401), 2000)).isEmpty();
        assertThat(Clients.filesIn(temp.resolve("site")))
                .noneMatch(file -> file.toString().endsWith(".gz"));
        assertThat(temp.resolve("site/index.html")).content().contains("To download all of it");
    }

    private List<Path> exportedParts(String data, long mostBytes) throws IOException {
        Path site = temp.resolve("site");
        Store store = Store.open(Clients.store(temp.resolve("store"), data));
        StaticExport.write(
                store,
                site,
                new StaticExport.Limits(2000, 1_000_000, Duration.ZERO),
                StaticExport.OldClients.NO,
                StaticPage.of(store, Metadata.titled("data"), mostBytes),
                warning -> {});
        return Pattern.compile("href=\"(v/[^\"]+)\"")
                .matcher(Files.readString(site.resolve("index.html")))
                .results()
                .map(link -> site.resolve(link.group(1)))
                .toList();
    }
}
