package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.StarlaneException.Kind;
import dev.starlane.cli.StockFragments.Habit;
import dev.starlane.client.StarlaneClient;
import dev.starlane.cost.Strategy;
import dev.starlane.server.StarlaneServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.DatasetGraphFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The client on fragments servers that are not Starlane. */
class StockServerTest {
    private static final String CHAIN = "SELECT * { ?s :p ?o . ?o :q ?n }";

    static Stream<List<Habit>> habits() {
        return Stream.of(
                List.of(),
                List.of(Habit.BRTPF),
                List.of(Habit.TURTLE, Habit.EMPTY_LAST_PAGE),
                List.of(Habit.TURTLE, Habit.BRTPF, Habit.OTHER_PAGE_IRI),
                List.of(Habit.WILD_COUNTS, Habit.OTHER_PAGE_IRI),
                List.of(Habit.IGNORES_OBJECT, Habit.BRTPF, Habit.WILD_COUNTS));
    }

    @ParameterizedTest
    @MethodSource("habits")
    void randomQueriesAgreeWithJena(List<Habit> habits) throws IOException {
        var random = new RandomData(habits.toString().hashCode());
        DatasetGraph data = Clients.parse(random.dataset());
        try (var server = new LoopbackServer(new StockFragments(data, habits.toArray(Habit[]::new)))) {
            DatasetGraph served =
                    habits.contains(Habit.TURTLE) ? DatasetGraphFactory.create(data.getDefaultGraph()) : data;
            Clients.agreesAtRandom(Clients.of(server.uri("/data")), random, 30, served);
        }
    }

    @ParameterizedTest
    @MethodSource("habits")
    void dataThatLooksLikeMetadataIsData(List<Habit> habits) throws IOException {
        String lookalike = """
                :set <http://rdfs.org/ns/void#subset> :page ; hydra:search [ hydra:template "http://e/{?s}" ] .
                :page <http://rdfs.org/ns/void#triples> 7 ; hydra:totalItems 7 ; hydra:next :page2 .
                :x :p <http://e/.well-known/genid/other> .
                """;
        DatasetGraph data = Clients.parse("PREFIX hydra: <http://www.w3.org/ns/hydra/core#> " + lookalike
                + (habits.contains(Habit.TURTLE) ? "" : "<http://e/page#metadata> { " + lookalike + " }"));
        try (var server = new LoopbackServer(new StockFragments(data, habits.toArray(Habit[]::new)))) {
            Clients.agrees(
                    Clients.of(server.uri("/data?x=1")),
                    "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }",
                    data);
        }
    }

    @Test
    void awkwardTermsAreFoundAndJoined() throws IOException {
        DatasetGraph data = Clients.parse("""
                :a :p "say \\"é\\"\\n+&%", <http://e/back\\u005Cslash>, <http://e/a/../b>, "LONG", :a .
                :b :q "say \\"é\\"\\n+&%", <http://e/back\\u005Cslash>, <http://e/a/../b>, "LONG", "LONG!" .
                """.replace("LONG", "x".repeat(20_000))
                + IntStream.range(0, 300).mapToObj(i -> ":c :q " + i + " .").collect(Collectors.joining()));
        for (Habit habit : List.of(Habit.BRTPF, Habit.TURTLE)) {
            try (var server = new LoopbackServer(new StockFragments(data, habit));
                    var client = Clients.of(server.uri("/data")).build()) {
                Clients.agrees(client, "SELECT * { :a :p ?o . ?s :q ?o }", data);
                Clients.agrees(client, "SELECT * { ?x :p ?x }", data);
                Clients.agrees(client, "SELECT * { :a :p ?o . ?o ?p ?z }", data);
                assertThat(server.seen)
                        .allMatch(request -> request.uri().toString().length() < 8000)
                        .noneMatch(request -> request.uri().toString().contains("subject=%22"));
            }
        }
    }

    @Test
    void irisThatLookLikePrefixedNamesOrHaveSpacesAreFound() throws IOException {
        var awkward = AwkwardTerms.with("<a:b\\u0020c>", "'1'^^<http://e/a\\u0020b>");
        DatasetGraph data = Clients.parse(awkward.trig(20));
        // This server cannot keep a graph of that name apart from its default graph.
        data.removeGraph(NodeFactory.createURI("urn:ldf:defaultGraph"));
        try (var server = new LoopbackServer(new StockFragments(data, Habit.LOOSE_IRIS));
                var client = Clients.of(server.uri("/data")).build()) {
            awkward.check(client, data);
        }
    }

    @Test
    void aLiteralIsFoundHoweverTheServerSpellsIt() throws IOException {
        var fragments = new StockFragments(Clients.parse(":a :p 'x' . :b :p 'y'@en-GB ."));
        var nothing = new StockFragments(Clients.parse(""));
        Set<String> stored = Set.of("\"x\"^^http://www.w3.org/2001/XMLSchema#string", "\"y\"@en-GB");
        try (var server = new LoopbackServer(exchange -> (stored.contains(
                                        LoopbackServer.parameters(exchange).getOrDefault("object", ""))
                                ? fragments
                                : nothing)
                        .handle(exchange));
                var client = Clients.of(server.uri("/data")).build()) {
            assertThat(Answers.lines(client.select("SELECT ?s { { ?s ?p 'x' } UNION { ?s ?p 'y'@en-gb } }")))
                    .containsExactly("<http://e/a>\n", "<http://e/b>\n");
        }
    }

    @Test
    void eachJoinTakesTheWayWithFewestRequests() throws IOException {
        DatasetGraph data = Clients.parse(Clients.chains(300) + ":few :r :o1, :o2, :o3 .");
        int pages = 300 / StockFragments.PAGE_SIZE;
        try (var tpf = new LoopbackServer(new StockFragments(data));
                var brtpf = new LoopbackServer(new StockFragments(data, Habit.BRTPF))) {
            String selective = "SELECT * { :few :r ?o . ?o :q ?n }";
            // One request finds the form, and two count the patterns.
            assertThat(Clients.agrees(Clients.of(tpf.uri("/data")), selective, data)
                            .requests())
                    .isEqualTo(3 + 3);
            assertThat(Clients.agrees(Clients.of(brtpf.uri("/data")), selective, data)
                            .requests())
                    .isEqualTo(3 + 1);
            assertThat(Clients.agrees(Clients.of(brtpf.uri("/data")).strategy(Strategy.TPF), selective, data)
                            .requests())
                    .isEqualTo(3 + 3);
            assertThat(Clients.agrees(Clients.of(tpf.uri("/data")), CHAIN, data).requests())
                    .isEqualTo(1 + 2 * pages);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"TPF", "BRTPF"})
    void graphsAreNeverListedForALookupOrAJoin(Strategy strategy) throws IOException {
        DatasetGraph data = Clients.parse(IntStream.range(0, 300)
                .mapToObj(i -> ":g%d { :s%d :p :s%d ; :q %d } :s%d :p :other .".formatted(i, i, i + 1, i, i))
                .collect(Collectors.joining("\n")));
        try (var server = new LoopbackServer(new StockFragments(data, Habit.BRTPF))) {
            ToLongFunction<String> requests = where -> Clients.agrees(
                            Clients.of(server.uri("/data")).strategy(strategy), "SELECT * { " + where + " }", data)
                    .requests();
            // One request finds the form, and a join counts each of its patterns.
            assertThat(requests.applyAsLong("GRAPH ?g { :s7 ?p ?o }")).isEqualTo(2);
            assertThat(requests.applyAsLong("GRAPH :g7 { ?s ?p ?o }")).isEqualTo(2);
            assertThat(requests.applyAsLong("GRAPH ?g { :s7 :p ?o } GRAPH ?h { ?o :q ?n }"))
                    .isEqualTo(4);
            assertThat(requests.applyAsLong("GRAPH ?g { ?s :q 7 . ?x :p ?y }")).isEqualTo(4);
            assertThat(requests.applyAsLong("VALUES ?g { :g1 :g2 } GRAPH ?g { ?s ?p ?o }"))
                    .isEqualTo(strategy == Strategy.TPF ? 3 : 2);
        }
    }

    @Test
    void aLimitStopsThePaging() throws IOException {
        try (var server = new LoopbackServer(new StockFragments(Clients.parse(Clients.chains(300))));
                var client = Clients.of(server.uri("/data")).build()) {
            assertThat(Answers.lines(client.select(Clients.EVERYTHING + " LIMIT 15")))
                    .hasSize(15);
            assertThat(server.seen).hasSize(3);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"LINKS_TO_ITSELF", "IGNORES_PAGE"})
    void pagesThatNeverEndAreAnError(Habit habit) throws IOException {
        try (var server = new LoopbackServer(new StockFragments(Clients.parse(Clients.chains(30)), habit))) {
            Clients.fails(Clients.of(server.uri("/data")), Clients.EVERYTHING, Kind.DAMAGED, "repeat without end");
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 3, 900})
    void aLaterPageThatIsCutShortIsAnError(int keptBytes) throws IOException {
        var fragments = new StockFragments(Clients.parse(Clients.chains(30)));
        try (var server = new LoopbackServer(exchange -> {
            String page = fragments.page(exchange);
            LoopbackServer.send(
                    exchange,
                    200,
                    "application/n-quads",
                    exchange.getRequestURI().toString().contains("page=2") ? page.substring(0, keptBytes) : page);
        })) {
            Clients.fails(Clients.of(server.uri("/data")), Clients.EVERYTHING, Kind.DAMAGED, "is damaged");
        }
    }

    @Test
    void aPageWithNoLengthThatEndsBetweenStatementsIsFetchedAgain() throws IOException {
        DatasetGraph data = Clients.parse(Clients.chains(30));
        try (var server = new LoopbackServer(new StockFragments(data));
                var proxy = new FaultyProxy(server.uri("/"), 1)) {
            var requests = new AtomicInteger();
            proxy.inject(() -> requests.incrementAndGet() == 4
                    ? FaultyProxy.Fault.UNFRAMED_AND_SHORT
                    : FaultyProxy.Fault.UNFRAMED);
            Clients.agrees(Clients.of(proxy.uri("/data")), Clients.EVERYTHING, data);
        }
    }

    @Test
    void plainBlankNodesAreReturnedButNeverJoinedWrongly() throws IOException {
        DatasetGraph data = Clients.parse(":a :r _:x . _:x :q 1 . _:y :p :o1 . _:z :q 2 ." + Clients.chains(30)
                + ":s9 :p _:x ." + "[] a :C .".repeat(25));
        try (var server = new LoopbackServer(new StockFragments(data, Habit.TURTLE, Habit.NO_SKOLEM_IRIS))) {
            Clients.agrees(Clients.of(server.uri("/data")), "SELECT * { :a :r ?x }", data);
            Clients.agrees(Clients.of(server.uri("/data")), "SELECT ?n { ?x :q ?n }", data);
            Clients.agrees(Clients.of(server.uri("/data")), "SELECT ?class { ?x a ?class }", data);
            for (String query : List.of(
                    "SELECT ?n { :a :r ?x . ?x :q ?n }",
                    "SELECT ?x { :a :r ?x MINUS { SELECT ?x { ?x :q 1 } LIMIT 9 } }")) {
                Clients.fails(Clients.of(server.uri("/data")), query, Kind.BAD_INPUT, "without skolem IRIs");
            }
        }
    }

    @ParameterizedTest
    @EnumSource(
            mode = EnumSource.Mode.EXCLUDE,
            names = {"AUTO", "TPF"})
    void aStrategyThatTheServerLacksIsAnError(Strategy strategy) throws IOException {
        try (var server = new LoopbackServer(new StockFragments(Clients.parse(Clients.chains(1))))) {
            Clients.fails(
                    Clients.of(server.uri("/data")).strategy(strategy),
                    CHAIN,
                    Kind.BAD_INPUT,
                    "does not offer the strategy " + strategy.label());
        }
    }

    @Test
    void serversAndFilesAreMergedWithTheirBlankNodesApart(@TempDir Path temp) throws IOException {
        var random = new RandomData(7);
        List<String> parts = Stream.generate(random::dataset).limit(3).toList();
        DatasetGraph merged = DatasetGraphFactory.create();
        parts.forEach(part -> Clients.parse(part).find().forEachRemaining(merged::add));
        try (var stock = new LoopbackServer(new StockFragments(Clients.parse(parts.get(0))));
                var own = StarlaneServer.builder()
                        .dataset("d", Clients.store(temp.resolve("store"), parts.get(1)))
                        .port(0)
                        .start()) {
            StarlaneClient.Builder all = Clients.of(stock.uri("/data"))
                    .source(own.uri("d"))
                    .source(Files.writeString(temp.resolve("part.trig"), parts.get(2)));
            // Listing the graphs of a QPF server means reading all of it.
            assertThat(Clients.agrees(all, "SELECT * { :n1 :p0 ?o }", merged).requests())
                    .isLessThanOrEqualTo(5);
            Clients.agrees(all, "SELECT (COUNT(DISTINCT ?s) AS ?n) { ?s ?p ?o FILTER(isBlank(?s)) }", merged);
            Clients.agreesAtRandom(all, random, 12, merged);
        }
    }
}
