package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.StarlaneException.Kind;
import dev.starlane.client.StarlaneClient;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.vocabulary.XSD;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A real Virtuoso, behind SERVICE and as a source. The right answer is Jena's, on one graph that has the data of both sides. */
@Tag("external")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class VirtuosoTest {
    private static final String XSD = "PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> ";
    private static final List<String> VALUES = List.of(
            "'plain'",
            "'typed'^^xsd:string",
            "'é😀 \\'\\n'^^xsd:string",
            "''^^xsd:string",
            "'typed'@en-GB",
            "true",
            "false",
            "1",
            "0",
            "1.0e0",
            "1.50",
            "1.23456789012e0",
            "'05'^^xsd:int",
            "'2020'^^xsd:gYear",
            "'2020-01-01'^^xsd:date",
            "'2021-01-01T00:00:00.5Z'^^xsd:dateTime",
            "'2021-01-01T01:00:00.5+01:00'^^xsd:dateTime",
            "'P1D'^^xsd:duration",
            "'12:30:00'^^xsd:time",
            "'typed'^^:own",
            ":é");
    private static final String NEAR = XSD
            + each(VALUES.size(), i -> ":near" + i + " :value " + VALUES.get(i))
            + each(1200, i -> ":s" + i + " :p " + i)
            + ":ill :value 'x'^^xsd:integer . :near :a 'a' ; :b 'b' ; :c 'c' ; :d 'd' .";
    private static final String FAR = XSD
            + each(VALUES.size(), i -> ":far" + i + " :has " + VALUES.get(i))
            + each(1200, i -> ":s" + i + " :blank _:one ; :many 1, 2, 3")
            + ":far :e 'a' ; :f 'b'^^xsd:string ; :g 'c' ; :h 'd'^^xsd:string . :top :has :far1 .";

    private Process virtuoso;
    private URI endpoint;
    private String service;
    private StarlaneClient client;
    private DatasetGraph both;

    private static String each(int count, IntFunction<String> triple) {
        return IntStream.range(0, count).mapToObj(triple).collect(Collectors.joining(" .\n", "", " .\n"));
    }

    @BeforeAll
    void start(@TempDir Path temp) throws IOException, InterruptedException {
        String sql = "127.0.0.1:" + LoopbackServer.freePort();
        String http = "127.0.0.1:" + LoopbackServer.freePort();
        Files.writeString(temp.resolve("far.ttl"), Clients.PREFIX + FAR);
        Files.writeString(temp.resolve("virtuoso.ini"), """
                [Database]
                DatabaseFile = virtuoso.db
                [Parameters]
                ServerPort = %s
                DisableUnixSocket = 1
                DirsAllowed = .
                [HTTPServer]
                ServerPort = %s
                ServerThreads = 4
                [SPARQL]
                ResultSetMaxRows = 1000
                """.formatted(sql, http));
        virtuoso = new ProcessBuilder("virtuoso-t", "-f")
                .directory(temp.toFile())
                .redirectErrorStream(true)
                .start();
        assertThat(virtuoso.inputReader().lines().anyMatch(line -> line.contains("Server online at " + sql)))
                .isTrue();
        String load = "exec=DB.DBA.TTLP(file_to_string_output('far.ttl'), '', 'http://e/graph');";
        assertThat(Clients.output(new ProcessBuilder("isql-vt", sql, "dba", "dba", load)
                        .redirectErrorStream(true)
                        .start()))
                .doesNotContain("Error");
        endpoint = URI.create("http://" + http + "/sparql");
        service = "SERVICE <" + endpoint + ">";
        both = Clients.parse(NEAR + FAR);
        client = StarlaneClient.builder()
                .source(Clients.store(temp.resolve("store"), NEAR))
                .build();
    }

    @AfterAll
    void stop() throws InterruptedException {
        if (client != null) client.close();
        if (virtuoso != null) virtuoso.destroyForcibly().waitFor();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT (COUNT(DISTINCT ?b) AS ?n) (COUNT(*) AS ?rows) { ?s :p ?o %s { ?s :blank ?b } }",
                "SELECT (COUNT(DISTINCT ?b) AS ?n) { ?s :p ?o OPTIONAL { %s { ?s :blank ?b } } }",
                "SELECT (COUNT(*) AS ?n) { ?s :p ?o %s { ?s :many ?m } }",
                "SELECT * { ?near :value ?v %s { ?far :has ?v } }",
                "SELECT * { ?near :value ?v FILTER EXISTS { %s { ?far :has ?v } } }",
                "SELECT * { :near :a ?a ; :b ?b ; :c ?c ; :d ?d %s { ?far :e ?a ; :f ?b ; :g ?c ; :h ?d } }",
                "SELECT * { %s { ?far :has 'typed' } }",
                "SELECT * { %s { ?far :has 'typed'^^xsd:string } }",
                "SELECT * { %s { ?far :has 'plain'^^xsd:string } }",
                "SELECT * { %s { ?far :has [ :has 'typed' ] } }",
                "SELECT * { %s { ?far :has/:has 'typed' } }",
                "SELECT * { %s { ?far :has+ 'plain' } }",
                "SELECT * { %s { ?far :has ?v FILTER(?v = 'typed') } }",
                "SELECT * { %s { ?far :has ?v FILTER(?v IN ('typed', 'plain')) } }",
                "SELECT * { %s { :far :f ?v FILTER(?v != 'b') } }",
                "SELECT * { %s { VALUES (?v ?label) { ('typed' 'x') ('plain' 'y') } ?far :has ?v } }",
                "SELECT * { %s { ?top :has ?far FILTER EXISTS { ?far :has 'typed' } } }",
                "SELECT * { %s { SELECT (COUNT(*) AS ?n) { ?far :has 'typed' } } }"
            })
    void answersAreThoseOfOneGraph(String query) {
        assertThat(Answers.lines(client.select(Clients.PREFIX + XSD + query.formatted(service))))
                .isEqualTo(Answers.ofJena(Clients.PREFIX + XSD + query.formatted(""), both));
    }

    @Test
    void aLoneValueFindsItselfAndNothingElse() {
        for (int i = 0; i < VALUES.size(); i++) {
            answersAreThoseOfOneGraph("SELECT * { :near" + i + " :value ?v %s { ?far :has ?v } }");
        }
    }

    @Test
    void itIsASource() {
        try (StarlaneClient alone = Clients.of(endpoint).build()) {
            Clients.agrees(alone, "SELECT ?m (COUNT(*) AS ?n) { ?s :many ?m FILTER(?m > 1) } GROUP BY ?m", both);
            Clients.agrees(alone, "SELECT * { :s1 :blank ?b . ?far :has 'plain', [] }", both);
            assertThat(alone.ask(Clients.PREFIX + "ASK { :top :has ?far }")).isTrue();
            assertThat(alone.ask(Clients.PREFIX + "ASK { :top :lacks ?far }")).isFalse();
            assertThat(Iter.count(alone.triples(Clients.PREFIX + "CONSTRUCT WHERE { :s1 ?p ?o }")))
                    .isEqualTo(4);
            assertThat(Iter.count(alone.triples(Clients.PREFIX + "DESCRIBE :s1 FROM :graph")))
                    .isEqualTo(4);
            Clients.fails(
                    () -> Answers.lines(alone.select(Clients.PREFIX + "SELECT * { ?s :many ?m }")),
                    Kind.UNAVAILABLE,
                    "cut off");
            Clients.fails(
                    () -> Iter.count(alone.triples(Clients.PREFIX + "CONSTRUCT WHERE { ?s :many ?m }")),
                    Kind.UNAVAILABLE,
                    "cut off");
        }
        assertThat(CommandRun.of("inspect", endpoint).out()).contains("SPARQL endpoint", "3,600  <http://e/many>");
    }

    @Test
    void itIsMergedWithAStore(@TempDir Path temp) {
        Clients.agrees(
                Clients.of(endpoint).source(Clients.store(temp.resolve("store"), NEAR)),
                "SELECT * { :near :b ?b . ?far :f ?b }",
                both);
    }

    @Test
    void anAnswerAtTheRowLimitIsAnError() {
        String query = Clients.PREFIX + "SELECT * { " + service + " { ?s :many ?m } }";
        Clients.fails(() -> Answers.lines(client.select(query)), Kind.UNAVAILABLE, "cut off");
    }
}
