package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.StarlaneException;
import dev.starlane.client.StarlaneClient;
import dev.starlane.cost.Strategy;
import dev.starlane.server.StarlaneServer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.graph.Graph;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFDataMgr;
import org.apache.jena.riot.ResultSetMgr;
import org.apache.jena.riot.out.NodeFmtLib;
import org.apache.jena.riot.resultset.ResultSetLang;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.exec.RowSet;
import org.apache.jena.sparql.graph.GraphFactory;
import org.apache.jena.sparql.util.IsoMatcher;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.rdfhdt.hdt.exceptions.NotFoundException;
import org.rdfhdt.hdt.hdt.HDT;
import org.rdfhdt.hdt.hdt.HDTManager;

/** Triple terms and base directions keep their identity on every way from a file to an answer. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class Rdf12DataTest {
    private static final String DATA = """
            :a :says <<( :s :p 1 )>>, <<( :s :p 'x\\t"y" )>>'@ar--rtl )>>, <<( _:b :p <<( :s :inner _:c )>> )>>, 'x'@ar--rtl, 'x'@ar .
            :b :doubts <<( :s :p 1 )>>, <<( _:b :p <<( :s :inner _:c )>> )>>, <<( _:c :p <<( :s :inner _:b )>> )>>, 'x'@ar--rtl .
            :a :says <<( <http://e/a\\u0020b> :p :o )>> . :b :doubts <<( <http://e/a\\u0020b> :p :o )>> .
            _:b :name 'b' . _:c :name 'c' .
            """;
    private static final String ALL = "CONSTRUCT WHERE { ?s ?p ?o }";
    private static final String JOIN = "SELECT * { ?a :says ?t . ?b :doubts ?t }";

    private final DatasetGraph data = Clients.parse(DATA);
    private Path directory;
    private Path store;
    private StarlaneServer server;

    @BeforeAll
    void start(@TempDir Path temp) {
        directory = temp;
        store = Clients.store(temp.resolve("store"), DATA);
        server = StarlaneServer.builder().port(0).dataset("data", store).start();
    }

    @AfterAll
    void stop() {
        server.close();
    }

    private void assertIsTheData(String turtle) {
        assertThat(IsoMatcher.isomorphic(Clients.parse(turtle), data))
                .as(turtle)
                .isTrue();
    }

    /** Enough other matches that a join asks for its keys, and does not read the whole fragment. */
    private static String padding() {
        return IntStream.range(0, 1500)
                .mapToObj(i -> ":c :doubts " + i + " .\n")
                .collect(Collectors.joining());
    }

    @ParameterizedTest
    @EnumSource(Strategy.class)
    void everyStrategyJoinsOnThem(Strategy strategy) {
        String padded = DATA + padding();
        try (var large = StarlaneServer.builder()
                        .port(0)
                        .dataset("data", Clients.store(directory.resolve("padded"), padded))
                        .start();
                var client = Clients.of(large.uri("data")).strategy(strategy).build()) {
            Clients.agrees(client, JOIN, Clients.parse(padded));
            var graph = new StringWriter();
            Graph found = GraphFactory.createDefaultGraph();
            client.prepare("CONSTRUCT { ?s ?p ?o } { ?s ?p ?o FILTER(?s != <http://e/c>) }")
                    .triples()
                    .forEachRemaining(found::add);
            RDFDataMgr.write(graph, found, Lang.NT);
            assertIsTheData(graph.toString());
        }
    }

    @Test
    void jenaFindsThemInTheClientsDataset() {
        try (var client = Clients.of(server.uri("data")).build()) {
            assertThat(Answers.ofJena(Clients.PREFIX + JOIN, client.datasetGraph()))
                    .hasSize(4)
                    .isEqualTo(Answers.ofJena(Clients.PREFIX + JOIN, data));
        }
    }

    @Test
    void aServerOfAnotherMakeIsAskedOnlyWhatItCanRead() throws IOException {
        DatasetGraph ground = Clients.parse(DATA.replace("_:", ":").replace("\\u0020", "") + padding());
        try (var stock = new LoopbackServer(new StockFragments(ground, StockFragments.Habit.BRTPF))) {
            Clients.agrees(Clients.of(stock.uri("/data")), "SELECT * { ?a :says ?t . :b :doubts ?t }", ground);
            assertThat(stock.seen).noneMatch(request -> request.uri().toString().matches(".*(%3C%3C|--rtl).*"));
        }
    }

    @Test
    void theBlankNodesOfTwoSourcesStayApart() {
        try (var client = Clients.of(server.uri("data"))
                .source(Clients.store(directory.resolve("copy"), DATA))
                .build()) {
            Clients.agrees(client, JOIN, Clients.parse(DATA + DATA.replace("_:", "_:other")));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"json", "xml"})
    void resultFormatsReadBack(String format) {
        byte[] bytes = CommandRun.of("query", store, "-q", Clients.EVERYTHING, "--format", format)
                .out()
                .getBytes(UTF_8);
        Lang lang = format.equals("json") ? ResultSetLang.RS_JSON : ResultSetLang.RS_XML;
        var lines = new StringBuilder();
        RowSet.adapt(ResultSetMgr.read(new ByteArrayInputStream(bytes), lang))
                .forEachRemaining(row -> lines.append(NodeFmtLib.strNodesNT(row.get("s"), row.get("p"), row.get("o")))
                        .append(" .\n"));
        assertIsTheData(lines.toString());
    }

    @Test
    void theCommandWritesThemAsTriplesAndInTables() {
        assertIsTheData(CommandRun.of("query", store, "-q", Clients.EVERYTHING, "--format", "tsv")
                .out()
                .lines()
                .skip(1)
                .collect(Collectors.joining(" .\n", "", " .")));
        for (String format : List.of("ttl", "nt")) {
            assertIsTheData(
                    CommandRun.of("query", store, "-q", ALL, "--format", format).out());
        }
        assertThat(CommandRun.of("query", store, "-q", Clients.PREFIX + JOIN, "--format", "table")
                        .out())
                .contains("<<( :s :p 1 )>>", "\"x\"@ar--rtl");
    }

    @ParameterizedTest
    @ValueSource(strings = {"nt", "nq", "ttl", "trig", "rdf", "hdt"})
    void anExportBuildsTheSameStore(String format) {
        Path file = directory.resolve("export." + format);
        CommandRun.of("export", store, "--out", file).out();
        assertRebuilds(file);
    }

    private void assertRebuilds(Path file) {
        Path rebuilt = directory.resolve(file.getFileName() + "-store");
        CommandRun.of("build", file, "--out", rebuilt).out();
        assertIsTheData(CommandRun.of("export", rebuilt).out());
        for (Path source : List.of(file, rebuilt)) {
            Clients.agrees(
                    StarlaneClient.builder().source(source),
                    "SELECT ?name { :a :says <<( ?s :p <<( :s :inner ?o )>> )>> . ?o :name ?name }",
                    data);
        }
    }

    @Test
    void theEndpointsXmlBuildsTheSameStore() throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(
                        URI.create(server.uri("data") + "/sparql?query=" + URLEncoder.encode(ALL, UTF_8)))
                .header("Accept", "application/rdf+xml")
                .build();
        assertRebuilds(HttpClient.newHttpClient()
                .send(request, HttpResponse.BodyHandlers.ofFile(directory.resolve("answer.rdf")))
                .body());
    }

    @Test
    void jsonLdHoldsADirectionButNoTripleTerm() {
        Path refused = directory.resolve("refused.jsonld");
        CommandRun.of("export", store, "--out", refused).failed(1, "JSON-LD cannot hold a triple term");
        assertThat(refused).doesNotExist();
        Path file = directory.resolve("text.jsonld");
        CommandRun.of("export", Clients.store(directory.resolve("text"), ":s :p 'x'@ar--rtl ."), "--out", file)
                .out();
        assertThat(file).content().contains("\"@language\":\"ar\",\"@direction\":\"rtl\"");
        assertThat(CommandRun.of("query", file, "-q", ALL, "--format", "nt").out())
                .endsWith(" \"x\"@ar--rtl .\n");
    }

    @Test
    void hdtJavaSeesATripleTermAsAnOpaqueString() throws IOException, NotFoundException {
        Path file = directory.resolve("other-tools.hdt");
        CommandRun.of("export", store, "--out", file).out();
        try (HDT hdt = HDTManager.loadIndexedHDT(file.toString())) {
            assertThat(hdt.getTriples().getNumberOfElements())
                    .isEqualTo(data.getDefaultGraph().size());
            for (String object : List.of(
                    "<( http://e/s http://e/p \"1\"^^<http://www.w3.org/2001/XMLSchema#integer> )>", "\"x\"@ar--rtl")) {
                assertThat(Iter.toList(Iter.map(
                                hdt.search("", "", object),
                                triple -> triple.getSubject().toString())))
                        .containsExactlyInAnyOrder("http://e/a", "http://e/b");
            }
        }
    }

    @Test
    void aServiceIsAskedForThemButNotForOurBlankNodes() throws IOException {
        try (var service = new LoopbackServer(ServiceTest.endpoint(data));
                var client = StarlaneClient.builder().source(store).build()) {
            String remote = "SERVICE <" + service.uri("/") + "> { ?b :doubts ?t }";
            List<String> ground = Answers.ofJena(Clients.PREFIX + JOIN, data).stream()
                    .filter(line -> !line.contains("_:"))
                    .toList();
            assertThat(Answers.lines(client.select(Clients.PREFIX + "SELECT * { ?a :says ?t " + remote + " }")))
                    .hasSize(3)
                    .isEqualTo(ground);
            // Two answers share their two ground terms, their literal, and neither of the terms with blank nodes.
            assertThat(Answers.lines(client.select(
                            Clients.PREFIX + "SELECT DISTINCT ?t { { " + remote + " } UNION { " + remote + " } }")))
                    .hasSize(7);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "%s { :a :says <<( :s :p ?n )>> }",
                "%s { << :s :p ?n >> :by [] . :s :p ?n {| :by :a |} }",
                "FILTER EXISTS { %s { OPTIONAL { ?who :says <<( :s :p ?n )>> } FILTER(BOUND(?who)) } }",
                "FILTER EXISTS { %s { :a :says ?t FILTER(?t = TRIPLE(:s, :p, ?n)) } }"
            })
    void aServiceGetsPatternsWithTheValuesOfTheirVariables(String pattern) throws IOException {
        try (var service = new LoopbackServer(
                        ServiceTest.endpoint(Clients.parse(":a :says <<( :s :p 1 )>> . :s :p 1 {| :by :a |} .")));
                var client = StarlaneClient.builder().source(store).build()) {
            String query =
                    "SELECT ?n { VALUES ?n { 1 2 } " + pattern.formatted("SERVICE <" + service.uri("/") + ">") + " }";
            assertThat(Answers.lines(client.select(Clients.PREFIX + query)))
                    .singleElement()
                    .asString()
                    .startsWith("\"1\"");
        }
    }

    @Test
    void aValueThatCannotReachAServicesTripleTermIsAnError() throws IOException {
        try (var service = new LoopbackServer(ServiceTest.endpoint(data))) {
            Clients.fails(
                    StarlaneClient.builder().source(store),
                    "SELECT ?n { VALUES ?n { 1 2 } FILTER EXISTS { SERVICE <" + service.uri("/")
                            + "> { :a :says ?t FILTER(?t = <<( :s :p ?n )>>) } } }",
                    StarlaneException.Kind.BAD_INPUT,
                    "write TRIPLE(");
        }
    }

    @Test
    void blankNodesInsideKeepTheirIdentityOverManyRequestsToAService() throws IOException {
        // The first row of each answer brings _:b0, which is not always the same node.
        String remote = IntStream.range(0, 5000)
                .mapToObj(i -> ":s" + i + " :says <<( _:n" + i % 7 + " :p <<( :s :p _:m" + i % 3 + " )>> )>> .\n")
                .collect(Collectors.joining());
        String local = IntStream.range(0, 5000)
                .mapToObj(i -> ":s" + i + " :p " + i + " .\n")
                .collect(Collectors.joining());
        try (var service = new LoopbackServer(ServiceTest.endpoint(Clients.parse(remote)));
                var client = StarlaneClient.builder()
                        .source(Clients.store(directory.resolve("keys"), local))
                        .build()) {
            String query = Clients.PREFIX + "SELECT (COUNT(*) AS ?n) { ?s :p ?o %s { ?s :says ?t } } GROUP BY ?t";
            assertThat(Answers.lines(client.select(query.formatted("SERVICE <" + service.uri("/") + ">"))))
                    .hasSize(21)
                    .isEqualTo(Answers.ofJena(query.formatted(""), Clients.parse(local + remote)));
            assertThat(service.seen).hasSizeGreaterThan(10);
        }
    }
}
