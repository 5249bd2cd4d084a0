package dev.starlane.server;

import static dev.starlane.server.TestServer.ENDLESS;
import static dev.starlane.server.TestServer.await;
import static dev.starlane.server.TestServer.get;
import static dev.starlane.server.TestServer.header;
import static dev.starlane.server.TestServer.numbers;
import static dev.starlane.server.TestServer.query;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.starlane.server.TestServer.Page;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Node;
import org.apache.jena.query.ResultSet;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFLanguages;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.riot.ResultSetMgr;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.exec.QueryExec;
import org.apache.jena.sparql.exec.http.QueryExecHTTP;
import org.apache.jena.sparql.exec.http.QuerySendMode;
import org.apache.jena.sparql.resultset.ResultsCompare;
import org.eclipse.rdf4j.query.QueryResults;
import org.eclipse.rdf4j.repository.RepositoryConnection;
import org.eclipse.rdf4j.repository.sparql.SPARQLRepository;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The SPARQL protocol, with Jena's and RDF4J's clients. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class SparqlEndpointTest {
    private static final String DATA = """
            @prefix : <http://e/> .
            :a :name "A \\"\u00e9\\"\\n"@en ; :knows [ :name "B" ; :age 7 ] .
            :g { :a :age 1 } :h { :a :age 2 }
            """;
    private static final String SELECT = "SELECT ?s ?p ?o { ?s ?p ?o }";

    private final DatasetGraph reference = RDFParser.fromString(DATA, Lang.TRIG).toDatasetGraph();
    private TestServer site;
    private String endpoint;

    @BeforeAll
    void start(@TempDir Path directory) throws IOException {
        site = new TestServer(
                directory, DATA, builder -> builder.maxQueryDepth(8).maxPatterns(4));
        endpoint = site.url + "/sparql";
    }

    @AfterAll
    void stop() {
        site.close();
    }

    private static String csv(String endpoint, String... parameters) {
        HttpResponse<String> response = get(endpoint + query(parameters), "Accept", "text/csv");
        return response.statusCode() + " "
                + response.body().replace("\r\n", " ").strip();
    }

    @ParameterizedTest
    @CsvSource({
        "asGetAlways, application/sparql-results+json",
        "asPostForm, application/sparql-results+xml",
        "asPost, text/tab-separated-values"
    })
    void jenaSelectsAndAsks(QuerySendMode mode, String type) {
        try (QueryExec remote = QueryExecHTTP.service(endpoint)
                        .query(SELECT)
                        .sendMode(mode)
                        .acceptHeader(type)
                        .build();
                QueryExec local = QueryExec.dataset(reference).query(SELECT).build()) {
            assertThat(ResultsCompare.equalsByTerm(
                            remote.select().materialize(), local.select().materialize()))
                    .isTrue();
        }
        // TSV has no standard form for a boolean.
        if (type.startsWith("text/")) return;
        assertThat(QueryExecHTTP.service(endpoint)
                        .query("ASK { ?s ?p 7 }")
                        .sendMode(mode)
                        .acceptHeader(type)
                        .ask())
                .isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "text/turtle",
                "application/n-triples",
                "application/ld+json",
                "application/rdf+xml",
                "application/trig",
                "application/n-quads"
            })
    void constructsInEverySyntax(String type) {
        HttpResponse<String> response = get(endpoint + query("query", "CONSTRUCT WHERE { ?s ?p ?o }"), "Accept", type);
        assertThat(header(response, "Content-Type")).startsWith(type);
        Graph graph = RDFParser.fromString(response.body(), RDFLanguages.contentTypeToLang(type))
                .toGraph();
        assertThat(graph.isIsomorphicWith(reference.getDefaultGraph()))
                .as(response.body())
                .isTrue();
    }

    @Test
    void rdf4jSelectsAsksAndConstructs() {
        var repository = new SPARQLRepository(endpoint);
        try (RepositoryConnection connection = repository.getConnection()) {
            assertThat(QueryResults.asList(connection
                            .prepareTupleQuery("SELECT ?o { <http://e/a> <http://e/name> ?o }")
                            .evaluate()))
                    .extracting(row -> row.getValue("o").stringValue())
                    .containsExactly("A \"\u00e9\"\n");
            assertThat(connection.prepareBooleanQuery("ASK { ?s ?p 8 }").evaluate())
                    .isFalse();
            assertThat(QueryResults.asModel(connection
                            .prepareGraphQuery("CONSTRUCT WHERE { ?s ?p ?o }")
                            .evaluate()))
                    .hasSize(4);
        } finally {
            repository.shutDown();
        }
    }

    @Test
    void theProtocolsGraphsReplaceTheQuerys() {
        String text = "SELECT ?o FROM <http://e/g> { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }";
        assertThat(csv(endpoint, "query", text)).isEqualTo("200 o 1");
        assertThat(csv(endpoint, "query", text, "default-graph-uri", "http://e/h"))
                .isEqualTo("200 o 2");
        assertThat(csv(endpoint, "query", text, "named-graph-uri", "http://e/h"))
                .isEqualTo("200 o 2");
    }

    @Test
    void describesItself() {
        assertThat(Page.at(endpoint, Lang.TURTLE)
                        .objects(endpoint, "http://www.w3.org/ns/sparql-service-description#endpoint"))
                .extracting(Node::getURI)
                .containsExactly(endpoint);
    }

    @Test
    void refusesWhatItShouldByName() {
        assertThat(csv(endpoint, "query", "SELECT")).startsWith("400 Syntax error");
        assertThat(csv(endpoint, "update", "CLEAR ALL")).startsWith("400 This endpoint only reads");
        assertThat(csv(endpoint, "query", "CONSTRUCT WHERE { ?s ?p ?o }")).startsWith("406");
        assertThat(csv(endpoint, "query", "ASK " + "{".repeat(9) + "}".repeat(9)))
                .startsWith("413")
                .contains("8 brackets");
        assertThat(csv(
                        endpoint,
                        "query",
                        "ASK { FILTER('((((((((' < \"\"\"\"{{{{{{{{\"\"\") # [[[[[[[[\n <e:((((((((> ?p ?o }"))
                .startsWith("200");
        assertThat(csv(endpoint, "query", "ASK { ?s ?p 1, 2, 3 FILTER EXISTS { ?s ?p 4, 5 } }"))
                .startsWith("200");
        for (String large :
                List.of("ASK { ?s ?p 1, 2, 3, 4, 5 }", "ASK { ?s ?p 1 FILTER EXISTS { ?s ?p 2, 3, 4, 5, 6 } }")) {
            assertThat(csv(endpoint, "query", large)).startsWith("413").contains("4 triple patterns");
        }
        assertThat(csv(endpoint, "query", "ASK { SERVICE SILENT <" + endpoint + "> { ?s ?p ?o } }"))
                .startsWith("403 SERVICE");
        assertThat(csv(endpoint, "query", "ASK FROM <" + site.url + "> { ?s ?p ?o }"))
                .startsWith("403");
        assertThat(csv(endpoint, "query", "ASK FROM <" + site.file.toUri() + "> { ?s ?p ?o }"))
                .startsWith("403");
    }

    @Test
    void reachesAllowedHostsButIsNotRedirectedFromThem(@TempDir Path directory) throws IOException {
        HttpServer mock = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        String allowed = "127.0.0.1:" + mock.getAddress().getPort();
        Map<String, String> bodies = Map.of(
                "/doc", "_:b0 <http://e/n> 41 .",
                "/large", " ".repeat(1 << 20),
                "/cut", "{\"head\":{\"vars\":[\"o\"]},\"results\":{\"bindings\":[",
                "/sparql",
                        "{\"head\":{\"vars\":[\"o\"]},\"results\":{\"bindings\":[{\"o\":{\"type\":\"literal\",\"value\":\"far\"}}]}}");
        mock.createContext("/", exchange -> {
            String path = exchange.getRequestURI().getPath();
            byte[] body = bodies.getOrDefault(path, "moved").getBytes(UTF_8);
            exchange.getResponseHeaders().add("Content-Type", "application/sparql-results+json");
            exchange.getResponseHeaders().add("Location", path.equals("/away") ? endpoint : "/doc");
            exchange.sendResponseHeaders(bodies.containsKey(path) ? 200 : 307, body.length);
            try (exchange) {
                exchange.getResponseBody().write(body);
            }
        });
        mock.start();
        try (var open = new TestServer(
                directory, DATA, builder -> builder.allowHost(allowed).sparqlMemoryBytes(2 << 20))) {
            UnaryOperator<String> run =
                    text -> csv(open.url + "/sparql", "query", text.replace("MOCK", "http://" + allowed));

            assertThat(run.apply("SELECT ?o FROM <MOCK/moved> FROM <http://e/g> { ?s ?p ?o } ORDER BY ?o"))
                    .isEqualTo("200 o 1 41");

            assertThat(run.apply("SELECT ?o FROM <MOCK/large> { ?s ?p ?o }")).startsWith("413");
            assertThat(run.apply("SELECT ?o { SERVICE <MOCK/sparql> { ?s ?p ?o } }"))
                    .isEqualTo("200 o far");
            assertThat(run.apply("SELECT ?o { SERVICE <MOCK/cut> { ?s ?p ?o } }"))
                    .startsWith("424");
            long before = site.status().path("requests").path("sparql").asLong();

            assertThat(run.apply("SELECT ?o { SERVICE <MOCK/away> { ?s ?p ?o } }"))
                    .startsWith("403 A redirect");
            assertThat(run.apply("SELECT ?o FROM <MOCK/away> { ?s ?p ?o }")).startsWith("403 A redirect");
            assertThat(site.status().path("requests").path("sparql").asLong()).isEqualTo(before);
        } finally {
            mock.stop(0);
        }
    }

    @Test
    void aLateFailureBreaksTheConnectionAndAnEarlyOneHasAStatus(@TempDir Path directory) throws IOException {
        try (var limited = new TestServer(
                directory,
                numbers(1000),
                builder -> builder.sparqlTimeout(Duration.ofSeconds(2))
                        .sparqlMemoryBytes(1 << 20)
                        .spillBytes(0))) {
            String url = limited.url + "/sparql";
            assertThat(csv(url, "query", ENDLESS)).startsWith("422 The query timed out");
            assertThat(csv(url, "query", "SELECT * { ?a ?b ?c . ?d ?e ?f } ORDER BY ?c"))
                    .startsWith("413")
                    .contains("memory budget");
            for (String encoding : List.of("identity", "gzip")) {
                assertThatThrownBy(() -> get(
                                url + query("query", "SELECT DISTINCT ?a ?d { ?a ?b ?c . ?d ?e ?f }"),
                                "Accept",
                                "text/csv",
                                "Accept-Encoding",
                                encoding))
                        .hasCauseInstanceOf(IOException.class);
            }
        }
    }

    @Test
    void aQueryHoldsItsSlotUntilItsClientLeaves(@TempDir Path directory) throws IOException {
        try (var limited = new TestServer(
                directory,
                numbers(1000),
                builder -> builder.sparqlConcurrency(1).sparqlTimeout(Duration.ofHours(1)))) {
            String url = limited.url + "/sparql";
            try (Socket client = limited.open("GET /data/sparql" + query("query", ENDLESS))) {
                await(() -> limited.status().path("inFlight").asInt() == 2);
                await(() -> csv(url, "query", "ASK {}").startsWith("503 The server is overloaded: 1 SPARQL"));
                assertThat(client.getInputStream().available()).isZero();
            }
            await(() -> csv(url, "query", "ASK {}").startsWith("200"));
        }
    }

    @Test
    void canBeSwitchedOff(@TempDir Path directory) throws IOException {
        try (var off = new TestServer(directory, DATA, builder -> builder.sparql(false))) {
            assertThat(csv(off.url + "/sparql", "query", "ASK {}"))
                    .startsWith("404")
                    .contains("switched off");
            assertThat(get(off.url + "/void").body()).contains("dataDump").doesNotContain("sparqlEndpoint");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "csv, text/csv, CSV",
        "TSV, text/tab-separated-values, TSV",
        "json, application/sparql-results+json, SPARQL-Results-JSON",
        "xml, application/sparql-results+xml, SPARQL-Results-XML",
        "application/sparql-results+xml, application/sparql-results+xml, SPARQL-Results-XML",
        "application/sparql-results%2Bxml, application/sparql-results+xml, SPARQL-Results-XML"
    })
    void formatChoosesTheTableWhateverIsAccepted(String format, String type, String lang) {
        HttpResponse<String> response = get(
                endpoint + query("query", "SELECT ?n { ?s <http://e/age> ?n }") + "&format=" + format,
                "Accept",
                "text/html");
        assertThat(TestServer.header(response, "Content-Type")).startsWith(type);
        ResultSet rows = ResultSetMgr.read(
                new ByteArrayInputStream(response.body().getBytes(UTF_8)), RDFLanguages.nameToLang(lang));
        assertThat(rows.next().getLiteral("n").getLexicalForm()).isEqualTo("7");
    }

    @ParameterizedTest
    @CsvSource({
        "ttl, text/turtle",
        "n-triples, application/n-triples",
        "nq, application/n-quads",
        "json, application/ld+json",
        "json-ld, application/ld+json",
        "xml, application/rdf+xml"
    })
    void formatChoosesTheSyntaxOfTriples(String format, String type) {
        HttpResponse<String> response =
                get(endpoint + query("query", "CONSTRUCT WHERE { ?s ?p ?o }", "format", format));
        assertThat(TestServer.header(response, "Content-Type")).startsWith(type);
        assertThat(RDFParser.fromString(response.body(), RDFLanguages.contentTypeToLang(type))
                        .toGraph()
                        .isIsomorphicWith(reference.getDefaultGraph()))
                .isTrue();
    }

    @Test
    void aFormatThatDoesNotSuitIsRefusedUnlessAcceptNamesOneThatDoes() {
        HttpResponse<String> refused = get(endpoint + query("query", SELECT, "format", "turtle"));
        assertThat(refused.statusCode()).isEqualTo(400);
        assertThat(refused.body()).contains("'turtle'", "csv, json, tsv, xml");
        assertThat(csv(endpoint, "query", "SELECT ?n { ?s <http://e/age> ?n }", "format", "turtle", "format", "n3"))
                .isEqualTo("200 n 7");
    }

    @Test
    void aFinalSlashChangesNothing() {
        String ages = "SELECT ?n { ?s <http://e/age> ?n }";
        assertThat(csv(endpoint + "/", "query", ages)).isEqualTo("200 n 7");
        assertThat(QueryExecHTTP.service(endpoint + "/")
                        .query("ASK { ?s ?p 7 }")
                        .sendMode(QuerySendMode.asPost)
                        .ask())
                .isTrue();
        assertThat(get(endpoint + "/").body())
                .contains("Service")
                .isEqualTo(get(endpoint).body());
        HttpResponse<String> browser = get(endpoint + "/", "Accept", "text/html");
        assertThat(browser.uri().resolve(TestServer.header(browser, "Location")))
                .hasToString(endpoint);
    }

    @Test
    void timeoutShortensTheLimitAndNeverLengthensIt(@TempDir Path directory) throws IOException {
        try (var slow = new TestServer(
                directory, TestServer.numbers(1000), builder -> builder.sparqlTimeout(Duration.ofMillis(150)))) {
            Map.of("0.05", "0.05 s", "20ms", "0.02 s", "0", "0.15 s", "999999999999999999", "0.15 s")
                    .forEach((timeout, applied) -> assertThat(
                                    csv(slow.url + "/sparql", "query", TestServer.ENDLESS, "timeout", timeout))
                            .isEqualTo("422 The query timed out after " + applied));
        }
        for (String bad : List.of("-1", "soon", "1e3")) {
            assertThat(csv(endpoint, "query", SELECT, "timeout", bad)).startsWith("400 The parameter 'timeout'");
        }
    }
}
