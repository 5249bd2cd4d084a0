package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpHandler;
import dev.starlane.StarlaneException.Kind;
import dev.starlane.client.QueryRun;
import dev.starlane.client.StarlaneClient;
import dev.starlane.rdf.internal.TextFiles;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.apache.jena.rdf.model.Model;
import org.apache.jena.rdf.model.Property;
import org.apache.jena.rdf.model.Resource;
import org.apache.jena.rdf.model.ResourceFactory;
import org.apache.jena.rdf.model.Statement;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.riot.ResultSetMgr;
import org.apache.jena.riot.resultset.ResultSetLang;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.exec.QueryExec;
import org.apache.jena.sparql.exec.RowSet;
import org.apache.jena.sparql.resultset.ResultsWriter;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** SERVICE, against endpoints on loopback that Jena answers. */
class ServiceTest {
    private static final String JSON = "application/sparql-results+json";

    @TempDir
    Path temp;

    static HttpHandler endpoint(DatasetGraph data) {
        return exchange -> LoopbackServer.send(
                exchange,
                200,
                JSON,
                results(LoopbackServer.parameters(exchange).get("query"), data, ResultSetLang.RS_JSON));
    }

    private static String results(String query, DatasetGraph data, Lang format) {
        var out = new ByteArrayOutputStream();
        ResultsWriter.create()
                .lang(format)
                .write(out, QueryExec.dataset(data).query(query).select());
        return out.toString(UTF_8).strip();
    }

    private StarlaneClient.Builder local(String trig) {
        return StarlaneClient.builder().source(Clients.store(temp.resolve("store"), trig));
    }

    @Test
    void bindingsTravelInBatchesAndAreCounted() throws IOException {
        DatasetGraph data = Clients.parse(Clients.chains(1200));
        try (var service = new LoopbackServer(endpoint(data));
                var client = local(Clients.chains(1100)).build()) {
            QueryRun run = client.prepare(Clients.PREFIX + "SELECT * { ?s :p ?o SERVICE <"
                    + service.uri("/sparql?key=1") + "> { ?o :q ?n } }");
            assertThat(Answers.lines(run.select()))
                    .isEqualTo(Answers.ofJena(
                            Clients.PREFIX + "SELECT * { ?s :p ?o . ?o :q ?n FILTER(?n < 1100) }", data));
            assertThat(run.report().requests()).isEqualTo(service.seen.size()).isEqualTo(3);
        }
    }

    @Test
    void aTokenGoesOnlyToItsOwnService() throws IOException {
        try (var own = new LoopbackServer(endpoint(Clients.parse(":a :p 1 .")));
                var other = new LoopbackServer(endpoint(Clients.parse(":a :q 2 .")));
                var client = local("").bearerToken(own.uri("/"), "secret").build()) {
            assertThat(client.ask("ASK { SERVICE <" + own.uri("/") + "> { ?s ?p 1 } SERVICE <" + other.uri("/")
                            + "> { ?s ?q 2 } }"))
                    .isTrue();
            assertThat(own.seen).extracting(LoopbackServer.Seen::authorization).containsOnly("Bearer secret");
            assertThat(other.seen)
                    .extracting(LoopbackServer.Seen::authorization)
                    .containsOnlyNulls();
        }
    }

    @Test
    void blankNodesOfTwoAnswersStayApart() throws IOException {
        try (var service = new LoopbackServer(endpoint(Clients.parse("_:b :p 1 .")));
                var client = local("").build()) {
            String part = "{ SERVICE <" + service.uri("/") + "> { ?s ?p ?o } }";
            assertThat(client.select("SELECT DISTINCT ?s { " + part + " UNION " + part + " }").stream())
                    .hasSize(2);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anAnswerThatIsCutAnywhereIsAnError(boolean json) throws IOException {
        String whole = results(
                Clients.EVERYTHING,
                Clients.parse(Clients.chains(2)),
                json ? ResultSetLang.RS_JSON : ResultSetLang.RS_XML);
        var length = new AtomicInteger(whole.length());
        try (var service = new LoopbackServer(exchange -> LoopbackServer.send(
                        exchange,
                        200,
                        json ? JSON : "application/sparql-results+xml",
                        whole.substring(0, length.get())));
                var client = local("").retryFor(Duration.ZERO).build()) {
            String query = "SELECT * { SERVICE <" + service.uri("/") + "> { ?s ?p ?o } }";
            assertThat(Answers.lines(client.select(query))).hasSize(4);
            while (length.decrementAndGet() >= 0) {
                // Each end of an element, and a sample of the other places.
                if (length.get() % 40 == 0 || "}]>".indexOf(whole.charAt(length.get() - 1)) >= 0) {
                    Clients.fails(() -> Answers.lines(client.select(query)), Kind.DAMAGED, "is damaged");
                }
            }
        }
    }

    @Test
    void anAnswerMarkedAsPartialIsAnError() throws IOException {
        HttpHandler endpoint = endpoint(Clients.parse(Clients.chains(2)));
        try (var service = new LoopbackServer(exchange -> {
            exchange.getResponseHeaders().add("X-SPARQL-MaxRows", "4");
            endpoint.handle(exchange);
        })) {
            Clients.fails(
                    local(""),
                    "SELECT * { SERVICE <" + service.uri("/") + "> { ?s ?p ?o } }",
                    Kind.UNAVAILABLE,
                    "cut off");
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {400, 403, 404, 500})
    void onlySilentHidesAFailure(int status) throws IOException {
        try (var service = new LoopbackServer(exchange -> LoopbackServer.send(exchange, status, "text/plain", "No"));
                var client = local("").build()) {
            String clause = " <" + service.uri("/") + "> { ?s ?p ?o } }";
            assertThatThrownBy(() -> client.ask("ASK { SERVICE" + clause)).hasMessageEndingWith(status + ": No");
            assertThat(client.ask("ASK { SERVICE SILENT" + clause)).isTrue();
        }
    }

    @Test
    void faultsAreRetriedAndSilentHidesNoTimeout() throws IOException {
        try (var service = new LoopbackServer(endpoint(Clients.parse(Clients.chains(50))));
                var proxy = new FaultyProxy(service.uri("/"), 1)) {
            String query = "SELECT * { SERVICE SILENT <" + proxy.uri("/") + "> { ?s ?p ?o } }";
            proxy.inject(() -> proxy.requests.size() < 3 ? FaultyProxy.Fault.TRUNCATE : FaultyProxy.Fault.NONE);
            try (var client = local("").build()) {
                assertThat(Answers.lines(client.select(query))).hasSize(100);
            }
            proxy.inject(() -> FaultyProxy.Fault.STALL);
            Clients.fails(local("").timeout(Duration.ofMillis(300)), query, Kind.TIMEOUT, "timed out");
        }
    }

    static List<Resource> w3cTests() {
        Path manifest = Path.of(System.getProperty("starlane.shared"), "data/w3c/sparql/sparql11/service/manifest.ttl");
        Model model = RDFParser.source(manifest.normalize()).toModel();
        List<Resource> tests =
                model.listSubjectsWithProperty(property("manifest#action")).toList();
        assertThat(tests).hasSize(7);
        return tests;
    }

    @Tag("external")
    @ParameterizedTest
    @MethodSource("w3cTests")
    void w3cServiceTestsPass(Resource test) throws IOException {
        Map<String, HttpHandler> endpoints = new ConcurrentHashMap<>();
        HttpHandler absent = exchange -> LoopbackServer.send(exchange, 404, "text/plain", "No such endpoint");
        try (var server = new LoopbackServer(exchange -> endpoints
                .getOrDefault(exchange.getRequestURI().getPath(), absent)
                .handle(exchange))) {
            // Every endpoint that a query, its data or its result names is moved to loopback.
            UnaryOperator<String> moved =
                    text -> text.replaceAll("http://([\\w.]+/sparql)(?=[<>]|$)", server.uri("/") + "$1");
            BiFunction<Resource, String, String> text = (subject, name) -> subject.hasProperty(property(name))
                    ? moved.apply(TextFiles.read(
                            Path.of(URI.create(subject.getPropertyResourceValue(property(name))
                                    .getURI())),
                            null))
                    : "";
            Resource action = test.getPropertyResourceValue(property("manifest#action"));
            for (Statement service :
                    action.listProperties(property("query#serviceData")).toList()) {
                String url = moved.apply(service.getResource()
                        .getPropertyResourceValue(property("query#endpoint"))
                        .getURI());
                endpoints.put(
                        URI.create(url).getPath(),
                        endpoint(Clients.parse(text.apply(service.getResource(), "query#data"))));
            }
            String query = text.apply(action, "query#query");
            assertThat(query).doesNotContainPattern("SERVICE( SILENT)? <(?!http://127\\.0\\.0\\.1:)");
            var expected =
                    new ByteArrayInputStream(text.apply(test, "manifest#result").getBytes(UTF_8));
            try (var client = local(text.apply(action, "query#data")).build()) {
                assertThat(Answers.lines(client.select(query)))
                        .isEqualTo(Answers.lines(RowSet.adapt(ResultSetMgr.read(expected, ResultSetLang.RS_XML))));
            }
        }
    }

    private static Property property(String name) {
        return ResourceFactory.createProperty("http://www.w3.org/2001/sw/DataAccess/tests/test-" + name);
    }
}
