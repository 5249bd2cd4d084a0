package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpHandler;
import dev.starlane.StarlaneException.Kind;
import dev.starlane.client.StarlaneClient;
import dev.starlane.server.StarlaneServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.jena.riot.resultset.ResultSetLang;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.exec.QueryExec;
import org.apache.jena.sparql.graph.GraphFactory;
import org.apache.jena.sparql.resultset.ResultsWriter;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** SPARQL endpoints as sources. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class EndpointSourceTest {
    private static final String FAR = Clients.chains(700)
            + ":a :name 'A' , 'é\\n'@fr ; :size 1.0, 1e0, '1.'^^<http://www.w3.org/2001/XMLSchema#decimal> ; :has [ :deep 1 ] . :g { :a :in :g1 } :h { :a :in :h1 . :s1 :p :o1 }";
    private static final String NEAR =
            ":s1 :p :o1 ; :near 1 . :s2 :near 2 . [] :near 3 . :o3 :q 33 . :g { :b :in :g2 }";
    private static final String JSON = "application/sparql-results+json";
    private static final String ROWS =
            "{\"head\":{\"vars\":[\"s\"]},\"results\":{\"bindings\":[{\"s\":{\"type\":\"uri\",\"value\":\"http://e/a\"}}]}}";

    private final DatasetGraph far = Clients.parse(FAR);
    private final RandomData random = new RandomData(16);
    private final String randomData = random.dataset();
    private StarlaneServer server;
    private URI endpoint;
    private Path near;

    @BeforeAll
    void serve(@TempDir Path temp) {
        server = StarlaneServer.builder()
                .port(0)
                .dataset("far", Clients.store(temp.resolve("far"), FAR))
                .dataset("random", Clients.store(temp.resolve("random"), randomData))
                .start();
        endpoint = URI.create(server.uri("far") + "/sparql");
        near = Clients.store(temp.resolve("near"), NEAR);
    }

    @AfterAll
    void stop() {
        server.close();
    }

    @Test
    void randomQueriesAgreeWithJena() {
        Clients.agreesAtRandom(
                Clients.of(URI.create(server.uri("random") + "/sparql")), random, 40, Clients.parse(randomData));
    }

    @Test
    void eachFormOfQueryTakesOneRequest() {
        try (StarlaneClient client = Clients.of(endpoint).build()) {
            assertThat(Clients.agrees(client, "SELECT * { :a ?p ?o }", far).requests())
                    .isEqualTo(3);
            for (String query : List.of(
                    "SELECT (SUM(?n) AS ?sum) { ?s :p [ :q ?n ] }",
                    "SELECT ?s { ?s ?p ?o } GROUP BY ?s HAVING (COUNT(*) > 1) (COUNT(*) < 3)",
                    "SELECT * FROM :h { ?s ?p ?o }",
                    "SELECT * { ?s :size '1.'^^<http://www.w3.org/2001/XMLSchema#decimal> }",
                    "BASE <http://e/dir/> SELECT * { BIND(IRI('x') AS ?iri) }",
                    "SELECT * { ?s :p ?o VALUES ?o {" + " :o1".repeat(500) + " } }")) {
                assertThat(Clients.agrees(client, query, far).requests()).isEqualTo(1);
            }
            assertThat(client.ask(Clients.PREFIX + "ASK { :a :name 'A' }")).isTrue();
            assertThat(client.ask(Clients.PREFIX + "ASK { :a :name 'B' }")).isFalse();
            for (String query : List.of(
                    "CONSTRUCT { ?o :of [ :is ?p ] } { :a ?p ?o }",
                    "CONSTRUCT { :x :y [] . ?unbound :y :z } { :a :name ?n }",
                    "CONSTRUCT WHERE { ?s :q ?n } ORDER BY DESC(?n) LIMIT 3",
                    "DESCRIBE :s2 :o2")) {
                var graph = GraphFactory.createDefaultGraph();
                client.triples(Clients.PREFIX + query).forEachRemaining(graph::add);
                QueryExec jena =
                        QueryExec.dataset(far).query(Clients.PREFIX + query).build();
                assertThat(graph.isIsomorphicWith(query.startsWith("C") ? jena.construct() : jena.describe()))
                        .as(query)
                        .isTrue();
            }
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT * { ?s :near ?n ; :p ?o . ?o :q ?m }",
                "SELECT * { ?s :p ?o . ?o :q ?m FILTER(?m > 30) }",
                "SELECT * { ?s :near ?n OPTIONAL { ?s :p ?o } FILTER NOT EXISTS { ?s :p :o2 } }",
                "SELECT * { GRAPH ?g { ?s :in ?o } }",
                "SELECT * { GRAPH :g { ?s ?p ?o } ?s :name 'A' }",
                "SELECT * { :s3 :p/:q ?n . :s1 :p :o1 }",
                "SELECT * { ?s ?p ?o }"
            })
    void anEndpointIsMergedWithOtherSources(String query) {
        Clients.agrees(Clients.of(endpoint).source(near), query, Clients.parse(FAR + NEAR));
    }

    @Test
    void theUnionOfAnEndpointsGraphsCanBeTheDefaultGraph() {
        Clients.agrees(
                Clients.of(endpoint).unionDefaultGraph(true),
                "SELECT * { :a :in ?o }",
                Clients.parse(":a :in :g1, :h1 ."));
    }

    @Test
    void aJoinOnBlankNodesThatTakesSeveralRequestsIsAnError() {
        Clients.fails(
                Clients.of(endpoint).source(near),
                "SELECT * { :a :has ?b . ?b :deep ?n }",
                Kind.BAD_INPUT,
                "blank nodes of a SPARQL endpoint");
    }

    /** What Fuseki, Virtuoso, Oxigraph and others answer to a request without a query. */
    @ParameterizedTest
    @CsvSource({
        "404, text/plain, Service Description",
        "400, text/plain, No query",
        "500, text/html, <p>Oops",
        "406, text/plain, No",
        "200, text/html, <html><form></form></html>",
        "200, text/turtle, <http://e/all> <http://e/the> <http://e/data> .",
        "200, text/turtle, ''"
    })
    void anEndpointIsKnownByItsAnswerToAQuery(int status, String type, String body) throws IOException {
        HttpHandler otherwise = exchange -> LoopbackServer.send(exchange, status, type, body);
        try (var mock = new LoopbackServer(exchange -> {
            Map<String, String> parameters = LoopbackServer.parameters(exchange);
            if (!parameters.containsKey("query") || !"k".equals(parameters.get("key"))) {
                otherwise.handle(exchange);
                return;
            }
            var out = new ByteArrayOutputStream();
            ResultsWriter.create()
                    .lang(ResultSetLang.RS_XML)
                    .write(
                            out,
                            QueryExec.dataset(far)
                                    .query(parameters.get("query"))
                                    .select());
            LoopbackServer.send(exchange, 200, "application/sparql-results+xml", out.toByteArray());
        })) {
            Clients.agrees(Clients.of(mock.uri("/ds?key=k#top")), "SELECT * { :a :name ?n }", far);
        }
    }

    /** An endpoint that answers the first query well, and every other as it is told. */
    private static LoopbackServer after(HttpHandler later) throws IOException {
        var first = new AtomicBoolean(true);
        return new LoopbackServer(exchange -> {
            if (exchange.getRequestURI().getQuery() == null) {
                LoopbackServer.send(exchange, 400, "text/plain", "No query");
            } else if (first.getAndSet(false)) {
                LoopbackServer.send(exchange, 200, JSON, ROWS);
            } else {
                later.handle(exchange);
            }
        });
    }

    private static void fails(String query, HttpHandler handler, String words) throws IOException {
        try (var mock = after(handler)) {
            CommandRun.of("query", mock.uri("/sparql"), "-q", query, "--retry-for", "0.01")
                    .failed(1, words);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"SELECT * { ?s ?p ?o }", "ASK {}", "CONSTRUCT WHERE { ?s ?p ?o }", "DESCRIBE <http://e/a>"})
    void aFailedOrCutOffAnswerIsAnError(String query) throws IOException {
        String type = query.startsWith("D") ? "application/n-triples" : JSON;
        String body = query.startsWith("D")
                ? "<http://e/a> <http://e/b> <http://e/c> .\n"
                : query.startsWith("A") ? "{\"head\":{},\"boolean\":true}" : ROWS;
        for (String header : List.of("X-SPARQL-MaxRows", "X-SQL-State")) {
            fails(
                    query,
                    exchange -> {
                        exchange.getResponseHeaders().add(header, "1");
                        LoopbackServer.send(exchange, 200, type, body);
                    },
                    "cut off");
        }
        fails(
                query,
                exchange -> LoopbackServer.send(exchange, 200, type, body + "SPARQL-QUERY: TimeoutException"),
                "damaged");
        fails(
                query,
                exchange -> LoopbackServer.send(exchange, 200, type, body.substring(0, body.length() - 3)),
                "damaged");
        fails(
                query,
                exchange -> {
                    exchange.getResponseHeaders().add("Content-Type", type);
                    exchange.sendResponseHeaders(200, body.length() + 10);
                    exchange.getResponseBody().write(body.getBytes(UTF_8));
                },
                "Cannot reach");
        fails(
                query,
                exchange ->
                        LoopbackServer.send(exchange, 400, "application/json", "{\"exception\": \"Not supported\"}"),
                "400: Not supported");
    }

    @Test
    void aServiceDescriptionNeverPassesForTheData() throws IOException {
        try (var mock = new LoopbackServer(exchange -> LoopbackServer.send(
                exchange,
                exchange.getRequestURI().getQuery() == null ? 200 : 500,
                "text/turtle",
                "[] a <http://www.w3.org/ns/sparql-service-description#Service> ."))) {
            Clients.fails(Clients.of(mock.uri("/sparql")), Clients.EVERYTHING, Kind.UNAVAILABLE, "answered 500");
        }
    }

    @Test
    void aTermThatCouldPassForSyntaxIsNotSent() {
        try (StarlaneClient client = Clients.of(endpoint).build()) {
            String iri = "<http://e/x\\u003E\\u007D\\u0023>";
            for (String place :
                    List.of("SELECT * { ?s ?p %s }", "SELECT * { ?s %s+ ?o }", "SELECT * { GRAPH %s { ?s ?p ?o } }")) {
                Clients.fails(() -> Answers.lines(client.select(place.formatted(iri))), Kind.BAD_INPUT, "cannot spell");
            }
            for (String place : List.of(
                    "SELECT * { VALUES ?o { %s } }", "SELECT (MAX(%s) AS ?o) {}", "SELECT * { BIND(%s AS ?o) }")) {
                assertThat(client.select(place.formatted(iri)).next().get("o").getURI())
                        .isEqualTo("http://e/x>}#");
            }
        }
    }

    @Test
    void theCommandLeavesFunctionsToTheEndpointAndRefusesOtherStrategies() throws IOException {
        try (var mock = after(exchange -> LoopbackServer.send(exchange, 200, JSON, ROWS))) {
            CommandRun run = CommandRun.of(
                    "query",
                    mock.uri("/sparql"),
                    "--format",
                    "csv",
                    "--explain",
                    "-q",
                    "SELECT ?s { ?s ?p ?o FILTER(<bif:contains>(?o, 'a')) }");
            assertThat(run.out()).isEqualTo("s\r\nhttp://e/a\r\n");
            assertThat(run.err()).contains("all at the SPARQL endpoint").doesNotContain("warning");
        }
        CommandRun.of("query", endpoint, "--strategy", "ship", "-q", "ASK {}").failed(1, "use auto or server");
    }
}
