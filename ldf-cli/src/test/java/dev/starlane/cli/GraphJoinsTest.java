package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.starlane.client.QueryReport;
import dev.starlane.client.QueryRun;
import dev.starlane.client.StarlaneClient;
import dev.starlane.cost.Strategy;
import dev.starlane.protocol.internal.Descriptor;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.protocol.internal.StaticExport;
import dev.starlane.server.StarlaneServer;
import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.exec.RowSet;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Many small named graphs: what their queries give, and how many requests they take. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class GraphJoinsTest {
    private static final int GRAPHS = 2000;
    private static final String LOOKUP = "SELECT * { GRAPH ?g { :s77 ?p ?o } }";
    private static final String JOIN = "SELECT (COUNT(*) AS ?n) { GRAPH ?g { ?s :p0 ?o } GRAPH ?h { ?o :p1 ?z } }";
    private static final String HINT = "The default graph is empty, and the data is in named graphs";

    /** Graph k has three links from subject k, and names the graph seven further on. */
    private static final String TRIG = IntStream.range(0, GRAPHS)
            .mapToObj(k -> ":g%d { :s%d :p0 :s%d ; :p1 :s%d ; :p2 :s%d . :n%d :has :g%d }\n"
                    .formatted(k, k, (k + 1) % GRAPHS, (k + 2) % GRAPHS, (k + 3) % GRAPHS, k, (k + 7) % GRAPHS))
            .collect(Collectors.joining());

    private Path directory;
    private Path store;
    private StarlaneServer server;

    @BeforeAll
    void serve(@TempDir Path temp) {
        directory = temp;
        store = Clients.store(temp.resolve("store"), TRIG);
        server = StarlaneServer.builder().port(0).dataset("d", store).start();
    }

    @AfterAll
    void stop() {
        server.close();
    }

    /** A query, its rows, and its first row with short names; all known from how the data is made. */
    static Stream<Arguments> queries() {
        return Stream.of(
                arguments(LOOKUP, 3, "g77 s78 p0"),
                arguments(JOIN, 1, "2000"),
                arguments("SELECT ?a ?o { GRAPH ?h { :n5 :has ?a } GRAPH ?a { ?s :p1 ?o } }", 1, "g12 s14"),
                arguments("SELECT (COUNT(*) AS ?n) { GRAPH ?g { ?s :p0 ?o . ?x :has ?y } }", 1, "2000"),
                arguments("SELECT ?o { GRAPH :g9 { ?s :p2 ?o } }", 1, "s12"),
                arguments("SELECT ?o FROM :g9 { ?s :p2 ?o }", 1, "s12"),
                arguments("SELECT ?o FROM :g8 FROM :g9 FROM :absent { ?s :p2 ?o }", 2, "s11"),
                arguments("SELECT ?g FROM NAMED :g9 FROM NAMED :absent { GRAPH ?g {} }", 2, "absent"),
                arguments("SELECT (COUNT(*) AS ?n) { GRAPH ?g {} }", 1, "2000"),
                arguments("SELECT ?g ?x { GRAPH ?g { OPTIONAL { :s5 :p0 ?x } FILTER(BOUND(?x)) } }", 1, "g5 s6"),
                arguments(
                        "SELECT (COUNT(?x) AS ?n) { GRAPH ?g { OPTIONAL { SELECT DISTINCT ?x { :s5 ?p ?x } } } }",
                        1,
                        "3"),
                arguments("SELECT (COUNT(*) AS ?r) { GRAPH :absent { SELECT (COUNT(*) AS ?n) { ?s ?p ?o } } }", 1, "0"),
                arguments("SELECT ?g ?o { GRAPH ?g { :s5 :p0+ ?o } }", 1, "g5 s6"),
                arguments(
                        "SELECT (SUM(?c) AS ?n) (COUNT(*) AS ?r) { GRAPH ?g { SELECT (COUNT(*) AS ?c) { :s5 ?p ?o } } }",
                        1,
                        "3 2000"),
                arguments("SELECT ?g ?o { GRAPH ?g { SELECT ?o { :s5 ?p ?o } ORDER BY ?o LIMIT 1 } }", 1, "g5 s6"));
    }

    @ParameterizedTest
    @MethodSource("queries")
    void takesAtMostOneRequestAfterTheDescriptor(String query, int rows, String first) {
        for (Strategy strategy : List.of(Strategy.AUTO, Strategy.SERVER)) {
            assertThat(check(Clients.of(server.uri("d")).strategy(strategy), query, rows, first)
                            .requests())
                    .isLessThanOrEqualTo(2);
        }
        check(StarlaneClient.builder().source(store), query, rows, first);
        // The endpoint takes a graph that it lacks for one to fetch.
        if (query.contains(":absent")) return;
        assertThat(shortLines(Clients.atEndpoint(server.uri("d"), Clients.PREFIX + query)))
                .hasSize(rows)
                .startsWith(first);
    }

    @ParameterizedTest
    @EnumSource(
            value = Strategy.class,
            names = {"SHIP", "SPF", "WISEKG"})
    void noStrategyTakesARequestForEachGraph(Strategy strategy) {
        queries()
                .map(Arguments::get)
                .forEach(each -> assertThat(check(
                                        Clients.of(server.uri("d")).strategy(strategy),
                                        (String) each[0],
                                        (Integer) each[1],
                                        (String) each[2])
                                .requests())
                        .as((String) each[0])
                        .isLessThan(10));
    }

    @Test
    void aLimitAndARandomValueBelongToEachGraph() {
        StarlaneClient.Builder local = StarlaneClient.builder().source(store);
        check(local, "SELECT (COUNT(*) AS ?n) { GRAPH ?g { SELECT ?o { ?s ?p ?o } LIMIT 2 } }", 1, "4000");
        check(local, "SELECT (COUNT(DISTINCT ?u) AS ?n) { GRAPH ?g { BIND(UUID() AS ?u) } }", 1, "2000");
        check(local, "SELECT (COUNT(DISTINCT ?u) AS ?n) { GRAPH ?g { SELECT DISTINCT (UUID() AS ?u) {} } }", 1, "2000");
    }

    @Test
    void describesThroughTheQuads() {
        try (StarlaneClient client =
                Clients.of(server.uri("d")).strategy(Strategy.SERVER).build()) {
            QueryRun run = client.prepare(Clients.PREFIX + "DESCRIBE :s5 :n5");
            assertThat(Iter.count(run.triples())).isEqualTo(4);
            assertThat(run.report().requests()).isLessThanOrEqualTo(3);
        }
    }

    @Test
    void aBlankNodeIsDescribedInTheGraphThatLedToIt() {
        Path file = Clients.store(directory.resolve("blank"), ":a { :s :p _:x . _:x :q 1 } :b { _:x :q 2 . :s :r 3 }");
        try (StarlaneClient client = StarlaneClient.builder().source(file).build()) {
            Function<String, List<String>> literals = query -> Iter.asStream(client.triples(Clients.PREFIX + query))
                    .map(Triple::getObject)
                    .filter(Node::isLiteral)
                    .map(Node::getLiteralLexicalForm)
                    .sorted()
                    .toList();
            assertThat(literals.apply("DESCRIBE :s")).containsExactly("1", "3");
            assertThat(literals.apply("DESCRIBE :s FROM NAMED :b")).containsExactly("3");
        }
    }

    @Test
    void onlyAnOlderClientIsSentEveryName() throws IOException, InterruptedException {
        assertThat(descriptor(Routes.DESCRIPTOR_TYPE).graphs()).hasSize(GRAPHS + 1);
        assertThat(descriptor(Routes.DESCRIPTOR_TYPE).protocol()).isEqualTo(1);
        assertThat(check(Clients.of(server.uri("d")), LOOKUP, 3, "g77 s78 p0").bytesReceived())
                .isLessThan(1000);
    }

    private Descriptor descriptor(String accept) throws IOException, InterruptedException {
        return Descriptor.read(
                "descriptor",
                HttpClient.newHttpClient()
                        .send(
                                HttpRequest.newBuilder(server.uri("d"))
                                        .header("Accept", accept)
                                        .build(),
                                HttpResponse.BodyHandlers.ofByteArray())
                        .body());
    }

    @Test
    void aStoreWithoutQuadsMergesWithOneThatHasThem() {
        Path released =
                Path.of(System.getProperty("starlane.root"), "family-partitioner/src/test/resources/store-format-1");
        DatasetGraph both = RDFParser.source(released.resolve("source.trig")).toDatasetGraph();
        Clients.parse(":x { :a :b :c }").stream().forEach(both::add);
        var merged = StarlaneClient.builder()
                .source(released.resolve("store"))
                .source(Clients.store(directory.resolve("one"), ":x { :a :b :c }"));
        Clients.agrees(merged, "SELECT * { GRAPH ?g { ?s ?p ?o } GRAPH ?h { ?s ?q ?r } }", both);
        Clients.agrees(
                merged.unionDefaultGraph(true),
                "SELECT * { GRAPH :x { ?s ?p ?o } ?s ?p ?z }",
                Clients.parse(":a :b :c . :x { :a :b :c }"));
    }

    @Test
    void everyKindOfSourceWarnsOfAnEmptyDefaultGraphAndHasAUnion() throws IOException {
        String trig = ":a { :s :p :o . :o :q 1 } :b { :s :p :o . :o :q 2 }";
        Path small = Clients.store(directory.resolve("small"), trig);
        Path file = Files.writeString(directory.resolve("small.trig"), Clients.PREFIX + trig);
        StaticExport.write(Store.open(small), directory.resolve("www/site"), StaticExport.Limits.DEFAULT);
        CommandRun.of("shard", file, "--out", directory.resolve("shards"), "--method", "hash", "--shards", 2)
                .out();
        try (StarlaneServer own =
                        StarlaneServer.builder().port(0).dataset("d", small).start();
                var host = new LoopbackServer(LoopbackServer.files(directory.resolve("www"), true))) {
            for (List<Object> source : List.<List<Object>>of(
                    List.of(file),
                    List.of(own.uri("d")),
                    List.of(own.uri("d"), "--strategy", "brtpf"),
                    List.of(host.uri("/site/")),
                    List.of(directory.resolve("shards")),
                    List.of(small, own.uri("d")))) {
                CommandRun plain = query(source, "SELECT ?v { :s :p/:q ?v }");
                assertThat(plain.out()).as("%s", source).isEqualTo("?v\n");
                assertThat(plain.err())
                        .as("%s", source)
                        .hasLineCount(1)
                        .contains(HINT, "GRAPH ?g", "--union-default-graph");
                CommandRun united = query(source, "SELECT ?v { :s :p/:q ?v } ORDER BY ?v", "--union-default-graph");
                assertThat(united.out().lines().skip(1).map(line -> line.replaceAll("\"|\\^.*", "")))
                        .as("%s", source)
                        .containsExactly("1", "2");
                assertThat(united.err()).isEmpty();
            }
        }
    }

    private CommandRun query(List<Object> source, String query, String... flags) {
        List<Object> arguments = new ArrayList<>(List.of(
                "query", "-q", Clients.PREFIX + query, "--format", "tsv", "--cache-dir", directory.resolve("cache")));
        arguments.addAll(source);
        arguments.addAll(List.of(flags));
        return CommandRun.of(arguments.toArray());
    }

    @ParameterizedTest
    @CsvSource({
        "'SELECT * { ?s ?p ?o }', true",
        "'SELECT (COUNT(*) AS ?n) { ?s ?p ?o }', true",
        "'SELECT * { ?s :p0 ?o GRAPH ?g { ?o :p1 ?z } }', true",
        "'SELECT * { { ?s ?p ?o } UNION { GRAPH :g1 { ?s ?p ?o } } }', false",
        "'SELECT * { GRAPH ?g { ?s :absent ?o } }', false",
        "'SELECT * FROM :absent { ?s ?p ?o }', false"
    })
    void theLibraryWarnsOnlyIfTheDefaultGraphIsTheCause(String query, boolean warns) {
        try (StarlaneClient client = StarlaneClient.builder().source(store).build()) {
            QueryRun run = client.prepare(Clients.PREFIX + query);
            Answers.lines(run.select());
            assertThat(run.report().warnings()).hasSize(warns ? 1 : 0).allMatch(warning -> warning.startsWith(HINT));
        }
    }

    @Test
    void theEndpointWarnsInItsHeader() throws IOException, InterruptedException {
        URI ask = URI.create(server.uri("d") + "/sparql?query=" + URLEncoder.encode("ASK { ?s ?p ?o }", UTF_8));
        assertThat(HttpClient.newHttpClient()
                        .send(HttpRequest.newBuilder(ask).build(), HttpResponse.BodyHandlers.discarding())
                        .headers()
                        .firstValue(Routes.WARNING_HEADER))
                .hasValueSatisfying(warning -> assertThat(warning).startsWith(HINT));
    }

    private static QueryReport check(StarlaneClient.Builder builder, String query, int rows, String first) {
        try (StarlaneClient client = builder.build()) {
            QueryRun run = client.prepare(Clients.PREFIX + query);
            assertThat(shortLines(run.select())).as(query).hasSize(rows).startsWith(first);
            return run.report();
        }
    }

    private static List<String> shortLines(RowSet rows) {
        return Answers.lines(rows).stream()
                .map(line ->
                        line.replaceAll("\\^\\^<[^>]*>|<http://e/|[>\"\n]", "").replace('\t', ' '))
                .toList();
    }
}
