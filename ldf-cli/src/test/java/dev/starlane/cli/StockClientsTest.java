package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.server.StarlaneServer;
import java.io.ByteArrayInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.jena.riot.RDFDataMgr;
import org.apache.jena.riot.ResultSetMgr;
import org.apache.jena.riot.resultset.ResultSetLang;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.exec.RowSet;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Comunica, as npm has it, and curl against Starlane's server. */
@Tag("external")
class StockClientsTest {
    private static final String GRAPHS = ":g1 { :book1 :year 2001 . :book2 :year 2002 } :g2 { :book1 :year 2003 }\n";

    @TempDir
    Path directory;

    @ParameterizedTest
    @CsvSource({
        "auto, false, false",
        "brtpf, false, false",
        "auto, true, false",
        "brtpf, true, false",
        "auto, false, true",
        "brtpf, true, true"
    })
    void comunicaGetsJenasAnswers(String type, boolean quads, boolean proxied) throws Exception {
        Path file = Files.writeString(directory.resolve("data.trig"), Library.turtle() + (quads ? GRAPHS : ""));
        DatasetGraph reference = RDFDataMgr.loadDatasetGraph(file.toString());
        List<String> queries = new ArrayList<>(Library.QUERIES);
        queries.add("SELECT * { GRAPH ?g { ?s ?p ?o } }");
        if (quads) queries.add("SELECT * { ?b <http://e/by> ?a GRAPH <http://e/g1> { ?b ?p ?year } }");
        Queue<String> log = new ConcurrentLinkedQueue<>();
        UnaryOperator<String> underPrefix = configuration -> configuration
                .replace("location / {", "location /deep/ldf/ { rewrite ^/deep/ldf(/.*)$ $1 break;")
                .replace("X-Forwarded-Prefix \"\"", "X-Forwarded-Prefix /deep/ldf");
        try (var server = StarlaneServer.builder()
                        .port(0)
                        .dataset("data", file)
                        .maxPageRows(40)
                        .trustProxy("127.0.0.1")
                        .accessLog(log::add)
                        .start();
                var proxy = proxied ? new NginxProcess(directory, server.uri(), server.uri(), underPrefix) : null) {
            List<String> command = new ArrayList<>(List.of(
                    "node",
                    "query.js",
                    (proxied ? proxy.root.resolve("deep/ldf/data") : server.uri("data")).toString(),
                    type));
            for (int i = 0; i < queries.size(); i++) {
                command.add(Files.writeString(directory.resolve(i + ".rq"), queries.get(i))
                        .toString());
            }
            ServeProcess.run(NpmPackage.install("comunica"), command);
        }
        for (int i = 0; i < queries.size(); i++) {
            var json = new ByteArrayInputStream(Files.readAllBytes(directory.resolve(i + ".rq.json")));
            RowSet answer = RowSet.adapt(ResultSetMgr.read(json, ResultSetLang.RS_JSON));
            assertThat(Library.rows(answer)).as(queries.get(i)).isEqualTo(Library.answer(reference, queries.get(i)));
        }
        assertThat(log)
                .anyMatch(line -> line.contains(type.equals("brtpf") ? "&values=" : "?predicate="))
                .allMatch(line -> line.contains("\" 200 "));
    }

    @Test
    void comunicaReadsAPageWithAnOddIri() throws Exception {
        Path file = Files.writeString(
                directory.resolve("odd.nt"),
                "<http://e/a\\u005Cb> <http://e/p> \"nul\\u0000\" .\n<http://e/s> <http://e/q> <http://e/a\\u005Cb> .");
        Path query = Files.writeString(directory.resolve("q.rq"), "SELECT ?o { ?s <http://e/q> [ <http://e/p> ?o ] }");
        try (var server = StarlaneServer.builder().port(0).dataset("data", file).start()) {
            ServeProcess.run(
                    NpmPackage.install("comunica"),
                    List.of("node", "query.js", server.uri("data").toString(), "auto", query.toString()));
        }
        assertThat(directory.resolve("q.rq.json")).content().contains("nul\\u0000");
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "brtpf"})
    void comunicaReadsTripleTermsAndDirections(String type) throws Exception {
        String data = ":a :p :o {| :note 'x'@ar--rtl |} . :b :p 'y'@en--ltr ~ :r . _:n :p :o ~ :s ; :name 'n' .";
        Path file = Files.writeString(directory.resolve("data.ttl"), Clients.PREFIX + data);
        List<String> queries = List.of(
                "SELECT ?t { :r ?p ?t }",
                "SELECT ?note { :a :p :o {| :note ?note |} }",
                "SELECT ?s { ?s :p 'y'@en--ltr }",
                "SELECT ?name { << ?s :p :o ~ :s >> . ?s :name ?name }");
        try (var server = StarlaneServer.builder().port(0).dataset("data", file).start()) {
            List<String> command = new ArrayList<>(
                    List.of("node", "query.js", server.uri("data").toString(), type));
            for (int i = 0; i < queries.size(); i++) {
                command.add(Files.writeString(directory.resolve(i + ".rq"), Clients.PREFIX + queries.get(i))
                        .toString());
            }
            ServeProcess.run(NpmPackage.install("comunica"), command);
        }
        for (int i = 0; i < queries.size(); i++) {
            var json = new ByteArrayInputStream(Files.readAllBytes(directory.resolve(i + ".rq.json")));
            assertThat(Answers.lines(RowSet.adapt(ResultSetMgr.read(json, ResultSetLang.RS_JSON))))
                    .as(queries.get(i))
                    .hasSize(1)
                    .isEqualTo(Answers.ofJena(Clients.PREFIX + queries.get(i), Clients.parse(data)));
        }
    }

    @Test
    void curlQueriesInAllThreeWays() throws Exception {
        Path file = Files.writeString(directory.resolve("data.ttl"), Library.turtle());
        String query = "SELECT (COUNT(*) AS ?n) { ?b <http://e/year> ?y }";
        try (var server = StarlaneServer.builder().port(0).dataset("data", file).start()) {
            for (List<String> way : List.of(
                    List.of("-G", "--data-urlencode", "query=" + query),
                    List.of("--data-urlencode", "query=" + query),
                    List.of("-H", "Content-Type: application/sparql-query", "--data-binary", query))) {
                List<String> curl = List.of(
                        "curl",
                        "-fsS",
                        "--noproxy",
                        "*",
                        "--compressed",
                        "-H",
                        "Accept: text/csv",
                        server.uri("data") + "/sparql");
                assertThat(ServeProcess.run(
                                directory,
                                Stream.concat(curl.stream(), way.stream()).toList()))
                        .isEqualTo("n\r\n400\r\n");
            }
        }
    }
}
