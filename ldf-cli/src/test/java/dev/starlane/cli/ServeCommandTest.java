package dev.starlane.cli;

import static dev.starlane.cli.ServeProcess.get;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class ServeCommandTest {
    @TempDir
    Path directory;

    @Test
    @Timeout(300)
    void servesAConfigFileWithTokensReloadsAndStopsCleanly() throws Exception {
        Charset legacy = Charset.forName("windows-1252");
        Path data =
                Files.writeString(directory.resolve("caf.ttl"), "<http://e/a> <http://e/b> \"caf\u00e9\" .", legacy);
        Path config =
                Files.writeString(directory.resolve("config.json"), """
                { "title": "Mine", "baseURL": "https://example.org/ldf",
                  "datasourcetypes": { "HdtDatasource": "org.linkeddatafragments.datasource.hdt.HdtDataSourceType" },
                  "datasources": {
                    "open": { "title": "Caf\u00e9 \\"one\\"", "type": "HdtDatasource", "description": "All of it",
                              "license": "In the config", "namespaces": ["http://e/"], "search": false,
                              "examples": [{ "title": "Any", "query": "ASK { e:a ?p ?o }" }, "more.rq"],
                              "settings": { "file": "caf.ttl" } },
                    "union": { "unionDefaultGraph": true, "settings": { "file": "named.nq" } },
                    "named": { "settings": { "file": "named.nq" } },
                    "closed": { "type": "HdtDatasource", "settings": { "file": "caf.ttl" } } },
                  "prefixes": { "e": "http://e/" } }
                """.replace("\n", "\r\n"), StandardCharsets.UTF_16);
        Files.writeString(directory.resolve("named.nq"), "<x:a> <x:p> <x:inside> <x:g> .");
        Files.writeString(directory.resolve("more.rq"), "# From a file\nASK { f:a ?p ?o }");
        Path tokens = Files.writeString(directory.resolve("tokens"), "\ufefffirst\r\n\r\nsecond\r\n");
        Path log = directory.resolve("access.log");
        try (var server = new ServeProcess(
                directory,
                "256m",
                "--config",
                config,
                "--encoding",
                legacy,
                "--token-file",
                "closed=" + tokens,
                "--access-log",
                log,
                "--license",
                "open=By a flag",
                "--title",
                "named=1+1=2",
                "--prefix",
                "f=http://f/",
                "--reload-interval",
                "0.05",
                "--max-patterns",
                2)) {
            URI open = server.root.resolve("open");
            assertThat(get(server.root.resolve("open/void")).body())
                    .contains("<https://example.org/ldf/open#dataset>", "\"Caf\u00e9 \\\"one\\\"\"", "All of it")
                    .contains(
                            "\"By a flag\"",
                            "uriSpace \"http://e/\"",
                            "PREFIX e: <http://e/>",
                            "\"From a file\"",
                            "PREFIX f:");
            assertThat(get(server.root.resolve("named/void")).body())
                    .contains("\"1+1=2\"", "\"http://e/\"", "\"http://f/\"")
                    .doesNotContain("license", "uriSpace");
            assertThat(get(server.root.resolve("union"), "Accept", "text/turtle")
                            .body())
                    .contains("x:inside");
            assertThat(get(server.root.resolve("named"), "Accept", "text/turtle")
                            .body())
                    .doesNotContain("x:inside");
            assertThat(get(server.root.resolve("open?triples=3")).statusCode()).isEqualTo(413);
            assertThat(get(server.root.resolve("closed")).statusCode()).isEqualTo(401);
            assertThat(get(server.root.resolve("closed"), "Authorization", "Bearer first")
                            .body())
                    .contains("caf\u00e9");
            assertThat(CommandRun.of(
                                    "query",
                                    server.root.resolve("closed"),
                                    "--token",
                                    "second",
                                    "-q",
                                    "SELECT ?o { ?s ?p ?o }",
                                    "--format",
                                    "csv")
                            .out())
                    .contains("caf\u00e9");
            Files.writeString(data, "<http://e/a> <http://e/b> \"th\u00e9\" .", legacy);
            while (!get(open).body().contains("th\u00e9")) Thread.sleep(20);
            server.process.destroy();
            server.process.waitFor();
            assertThat(server.output().lines())
                    .allMatch(line -> line.matches("ldf: .*|INFO The dataset '\\w+' is now version \\w+"));
            assertThat(Files.readString(log))
                    .contains("\"GET /closed HTTP/1.1\" 401")
                    .doesNotContain("second");
        }
    }

    @Test
    @Timeout(300)
    void badSettingsAreNamed() throws IOException {
        Path file = directory.resolve("file");
        CommandRun.of("serve", "--config", Files.writeString(file, "{\n\"datasources\": {,}}"))
                .failed(1, "file, line 2", "not valid JSON");
        CommandRun.of("serve", "--config", Files.writeString(file, "{\"datasources\": {\"tdb\": {}}}"))
                .failed(1, "'tdb'", "file");
        CommandRun.of(
                        "serve",
                        "--config",
                        Files.writeString(file, "{\"unionDefaultGraph\": 1, \"datasources\": {\"a\": {}}}"))
                .failed(1, "true or false");
        CommandRun.of("serve", "--token-file", "sample=" + Files.writeString(file, "\n"))
                .failed(1, "has no token");
        CommandRun.of("serve", "--token-file", "other=" + Files.writeString(file, "x"))
                .failed(1, "no dataset 'other'");
        CommandRun.of("serve", "--prefix", "http://e/").failed(1, "PREFIX=IRI");
        CommandRun.of("serve", "--example", directory).failed(1, "has no .rq files");
        CommandRun.of("serve", "--base-url", "example.org").failed(1, "base URL");
        CommandRun.of("serve", "--allow-host", "http://example.org").failed(1, "is not a host");
        CommandRun.of("serve", "--trust-proxy", "10.0.0.0/99").failed(1, "10.0.0.0/99");
        CommandRun.of("serve", "--workers", 0).failed(1, "at least 1");
        CommandRun.of("serve", "--tls-cert", file).failed(2, "--tls-key");
        try (var taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            CommandRun.of("serve", "--port", taken.getLocalPort()).failed(1, "Cannot listen", "in use");
        }
    }
}
