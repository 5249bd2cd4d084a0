package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.client.QueryReport;
import dev.starlane.client.QueryRun;
import dev.starlane.client.StarlaneClient;
import dev.starlane.cost.Strategy;
import dev.starlane.server.StarlaneServer;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.vocabulary.RDF;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A pattern inside a triple term reads only what it matches, and a server is sent only what it knows. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class TripleTermIndexTest {
    private static final int REIFICATIONS = 2000;
    private static final String RDF = "PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> ";
    private static final String BY_SUBJECT = RDF + "SELECT * { ?r rdf:reifies <<( :s7 ?p ?o )>> }";
    private static final String BY_REIFIER = RDF + "SELECT * { :r7 rdf:reifies <<( ?s ?p ?o )>> }";
    private static final String BY_ASSERTION = "SELECT * { ?s :asserted ?o {| :rank ?n |} ; a :Few }";
    private static final String BY_ANNOTATION = "SELECT * { << ?s :p ?o >> :seldom ?n }";
    private static final List<String> SELECTIVE = List.of(
            BY_SUBJECT,
            BY_REIFIER,
            RDF + "SELECT * { ?r rdf:reifies <<( ?s ?p :o7 )>> }",
            "SELECT * { << ?s :rare ?o >> :rank ?n }",
            "SELECT * { ?x :says <<( ?who :doubts <<( :s7 ?p ?o )>> )>> }",
            "SELECT * { ?s a :Few OPTIONAL { << ?s ?p ?o >> :rank ?n } }",
            "SELECT * { ?s a :Few FILTER EXISTS { << ?s :p [] >> :rank 7 } }",
            BY_ASSERTION,
            BY_ANNOTATION,
            "SELECT * { GRAPH ?g { ?x :quotes <<( :s7 ?p ?o )>> } }");

    private final Map<String, List<String>> answers = new HashMap<>();
    private DatasetGraph data;
    private Path directory;
    private Path store;
    private StarlaneServer server;

    @BeforeAll
    void serve(@TempDir Path temporary) {
        String trig = IntStream.range(0, REIFICATIONS)
                .mapToObj(i -> """
                << :s# :p :o# ~ :r# >> :rank # . :x# :says <<( :w# :doubts <<( :s# :p :o# )>> )>> .
                :g { :x# :quotes <<( :s# :p :o# )>> }
                """.replace("#", String.valueOf(i)))
                .collect(Collectors.joining(
                        "",
                        ":s7 a :Few ; :asserted 1 {| :rank 1 |} . :s8 a :Few . :r9 :seldom 1 . << :s1 :rare 1 >> :rank 2 .",
                        ""));
        data = Clients.parse(trig);
        SELECTIVE.forEach(query -> answers.put(query, Answers.ofJena(Clients.PREFIX + query, data)));
        directory = temporary;
        store = Clients.store(directory.resolve("store"), trig);
        server = StarlaneServer.builder().port(0).dataset("d", store).start();
    }

    @AfterAll
    void stop() {
        server.close();
    }

    /** No step of a query yields more than a few rows, and a server that does the matching sends few pages. */
    private void readsLittle(StarlaneClient.Builder builder, boolean countsRequests) {
        try (StarlaneClient client = builder.explain(true).build()) {
            for (String query : SELECTIVE) {
                QueryRun run = client.prepare(Clients.PREFIX + query);
                assertThat(Answers.lines(run.select())).as(query).isNotEmpty().isEqualTo(answers.get(query));
                QueryReport report = run.report();
                assertThat(report.stars())
                        .as("%s: %s", query, report.plan())
                        .map(QueryReport.Star::actualRows)
                        .isNotEmpty()
                        .allMatch(rows -> rows < 10);
                if (countsRequests) {
                    assertThat(report.requests()).as(query).isLessThan(16);
                }
                assertThat(String.join("\n", report.plan()).contains("in the index of triple terms"))
                        .as("%s: %s", query, report.plan())
                        .isEqualTo(
                                !Set.of(BY_REIFIER, BY_ASSERTION, BY_ANNOTATION).contains(query));
            }
        }
    }

    @ParameterizedTest
    @EnumSource(Strategy.class)
    void underEveryStrategy(Strategy strategy) {
        readsLittle(Clients.of(server.uri("d")).strategy(strategy), true);
    }

    @Test
    void onAStore() {
        readsLittle(StarlaneClient.builder().source(store), false);
    }

    @Test
    void onAStaticExport() throws IOException {
        CommandRun.of("export", store, "--static", directory.resolve("site")).out();
        try (var files = new LoopbackServer(LoopbackServer.files(directory, true))) {
            readsLittle(Clients.of(files.uri("/site/")), false);
        }
    }

    @Test
    void onShards() throws IOException {
        Path shards = directory.resolve("shards");
        CommandRun.of("shard", store, "--method", "hash", "--shards", 3, "--out", shards)
                .out();
        readsLittle(StarlaneClient.builder().source(shards), false);
        try (var cluster = new ShardCluster(shards)) {
            readsLittle(cluster.client(), false);
        }
    }

    @Test
    void besideASourceWithoutTripleTerms() {
        readsLittle(Clients.of(server.uri("d")).source(Clients.store(directory.resolve("other"), ":a :b :c .")), false);
    }

    @Test
    void inAnHdtFile() {
        Path file = directory.resolve("dump.hdt");
        String trig = ":r7 <http://www.w3.org/1999/02/22-rdf-syntax-ns#reifies> <<( :s7 :p <<( :a :b :c )>> )>> .";
        CommandRun.of("export", Clients.store(directory.resolve("small"), trig), "--out", file)
                .out();
        assertThat(CommandRun.of(
                                "query",
                                file,
                                "-q",
                                Clients.PREFIX + "SELECT ?o { ?r ?q <<( :s7 ?p <<( :a :b ?o )>> )>> }",
                                "--cache-dir",
                                directory.resolve("cache"))
                        .out())
                .contains(":c");
    }

    @Test
    void thePlanPageShowsTheLookup() throws Exception {
        HttpRequest request = HttpRequest.newBuilder(URI.create(server.uri("d") + "/query/tree"))
                .header("Content-Type", "application/sparql-query")
                .POST(HttpRequest.BodyPublishers.ofString(Clients.PREFIX + BY_SUBJECT))
                .build();
        assertThat(ServeProcess.HTTP
                        .send(request, HttpResponse.BodyHandlers.ofString())
                        .body())
                .contains("look up ?~triple0 as <<( :s7 ?p ?o )>> in the index of triple terms");
    }

    @ParameterizedTest
    @EnumSource(
            value = Strategy.class,
            names = {"AUTO", "SERVER", "SPF"})
    void aServerWithoutSparql12IsSentNoneOfIt(Strategy strategy) throws IOException {
        var older = new OlderServer(server.uri());
        try (older;
                StarlaneClient client =
                        Clients.of(older.uri("d")).strategy(strategy).build()) {
            for (String query : List.of(
                    BY_SUBJECT,
                    BY_REIFIER,
                    "SELECT * { ?s a :Few OPTIONAL { << ?s ?p ?o >> :rank ?n } }",
                    "SELECT * { ?s :asserted ?o FILTER(!hasLANG(?o)) }",
                    "SELECT ?s (COUNT(*) AS ?n) { ?s a :Few } GROUP BY ?s HAVING (!isTRIPLE(?s))",
                    "SELECT * { ?s a :Few } ORDER BY LANGDIR(STR(?s)) ?s LIMIT 1",
                    "SELECT * { ?s a :Few VALUES ?t { <<( :a :b :c )>> } FILTER(!isIRI(?t) || ?s = :none) }",
                    "SELECT * { VALUES ?t { <<( :a :b :c )>> } ?s a :Few OPTIONAL { ?s :asserted ?o FILTER(!isIRI(?t)) } }")) {
                assertThat(Clients.agrees(client, query, data).plan())
                        .noneMatch(line -> line.contains("index of triple terms"));
            }
        }
        assertThat(older.messages)
                .anyMatch(message -> message.contains("http://e/Few"))
                .noneMatch(message -> Pattern.compile("istriple|subject|haslang|langdir|http://e/b")
                        .matcher(message)
                        .find());
    }
}
