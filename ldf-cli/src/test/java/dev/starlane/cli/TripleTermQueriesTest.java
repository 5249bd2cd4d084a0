package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.cli.RandomAnalytics.Generated;
import dev.starlane.client.QueryRun;
import dev.starlane.client.StarlaneClient;
import dev.starlane.cost.Strategy;
import dev.starlane.server.StarlaneServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.jena.graph.Graph;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.DatasetGraphFactory;
import org.apache.jena.sparql.graph.GraphFactory;
import org.apache.jena.sparql.util.IsoMatcher;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Seeded data and queries with triple terms and base directions, against Jena, on every kind of source. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class TripleTermQueriesTest {
    private static final int GRAPHS = Integer.getInteger("starlane.randomGraphs", 2);

    /** What the generator does not write: orders, groups, paths, and parts that the table cannot give. */
    private static final List<String> WRITTEN = List.of(
            "SELECT ?p (COUNT(*) AS ?n) (COUNT(DISTINCT ?t) AS ?m) { ?r ?q ?t , <<( ?s ?p ?o )>> } GROUP BY ?p",
            "SELECT ?a ?b { ?a ?p ?x . ?b ?q ?y FILTER(isTRIPLE(?x) && ?x = ?y && !sameTerm(?x, ?y)) }",
            "SELECT ?a ?b { ?a :p0 ?x . ?b :p1 ?y FILTER(?x != ?y && isTRIPLE(?x) && isTRIPLE(?y)) }",
            "SELECT * { ?r ?q <<( ?s ?p ?s )>> }",
            "SELECT * { ?r ?q <<( ?s ?p <<( ?s2 :p0 ?o )>> )>> }",
            "SELECT * { ?r ?q <<( ?s ?p ?o )>> FILTER(?s IN (:n1, :n2) || ?s = :n3) }",
            "SELECT * { ?s :p0 ?x OPTIONAL { ?r ?q <<( ?s ?p ?o )>> } }",
            "SELECT * { ?s :p0 ?x FILTER NOT EXISTS { [] ?q <<( ?s :p0 [] )>> } }",
            "SELECT * { VALUES (?s ?o) { (:n1 UNDEF) (UNDEF :n2) (1 :n1) } ?r ?q <<( ?s ?p ?o )>> }",
            "SELECT * { ?s ?p ?o GRAPH ?g { ?r ?q <<( ?s ?p [] )>> } }",
            "SELECT * { GRAPH ?g { ?r ?q <<( ?s :p0 ?o )>> } }",
            "SELECT * FROM :g { ?r ?q <<( ?s :p0 ?o )>> }");

    private record Sample(String name, Path file, Path store, List<RandomCase> cases) {}

    private final List<Sample> samples = new ArrayList<>();
    private StarlaneServer server;

    @BeforeAll
    void serve(@TempDir Path directory) throws IOException {
        StarlaneServer.Builder builder =
                StarlaneServer.builder().port(0).maxPageRows(20).maxBindings(10);
        for (int seed = 0; seed < GRAPHS; seed++) {
            var random = new RandomData(seed, true);
            Path file = Files.writeString(directory.resolve(seed + ".trig"), random.dataset());
            DatasetGraph data = RDFParser.source(file).toDatasetGraph();
            List<RandomCase> cases = new ArrayList<>(cases(random, data));
            if (seed == 0) {
                WRITTEN.forEach(query -> cases.add(
                        new RandomCase(Clients.PREFIX + query, false, Answers.ofJena(Clients.PREFIX + query, data))));
            }
            var sample = new Sample("g" + seed, file, directory.resolve("store" + seed), cases);
            random.randomlyPruned().input(file).build(sample.store);
            builder.dataset(sample.name, sample.store);
            samples.add(sample);
        }
        server = builder.start();
    }

    private static List<RandomCase> cases(RandomData random, DatasetGraph data) {
        Supplier<Generated> queries = () -> Generated.plain(
                Stream.generate(() -> random.below(3) == 0 ? random.patternQuery() : random.algebraQuery())
                        .filter(query -> query.contains("<<") || query.contains("{|"))
                        .findFirst()
                        .orElseThrow());
        return RandomCase.generate(queries, data, 24);
    }

    @AfterAll
    void stop() {
        server.close();
    }

    private static void check(List<RandomCase> cases, StarlaneClient.Builder builder, String where) {
        try (StarlaneClient client = builder.build()) {
            cases.forEach(each -> each.check(client::select, where));
        }
    }

    @ParameterizedTest
    @EnumSource(Strategy.class)
    void underEveryStrategy(Strategy strategy) {
        samples.forEach(sample ->
                check(sample.cases, Clients.of(server.uri(sample.name)).strategy(strategy), sample.name));
    }

    @Test
    void onAStoreAndAtItsEndpoint() {
        for (Sample sample : samples) {
            check(sample.cases, StarlaneClient.builder().source(sample.store), sample.name);
            sample.cases.forEach(
                    each -> each.check(query -> Clients.atEndpoint(server.uri(sample.name), query), sample.name));
        }
    }

    @Test
    void withoutTheTable() throws IOException {
        try (var older = new OlderServer(server.uri())) {
            samples.forEach(sample -> check(sample.cases, Clients.of(older.uri(sample.name)), sample.name));
        }
    }

    @Test
    void aServiceIsSentThePatternAsWritten() {
        String pattern = "<< ?s ?p ?o >> ?q [] FILTER(isIRI(?s) && !hasLANGDIR(?o) && isTRIPLE(<<( ?s ?p ?o )>>))";
        Sample sample = samples.get(0);
        try (StarlaneClient client =
                StarlaneClient.builder().source(sample.store).build()) {
            assertThat(Answers.lines(client.select(
                            "SELECT * { SERVICE <" + server.uri(sample.name) + "/sparql> { " + pattern + " } }")))
                    .isNotEmpty()
                    .isEqualTo(Answers.ofJena(
                            "SELECT * { " + pattern + " }",
                            RDFParser.source(sample.file).toDatasetGraph()));
        }
    }

    @Test
    void aTemplateMakesOnlyTriplesThatRdfAllows(@TempDir Path store) {
        Clients.store(store, ":a :p :b , 1 , <<( :c :d :e )>> .");
        String query =
                "CONSTRUCT { ?o :q :z . _:r :about <<( ?o :is _:r )>> , <<( ?s :p ?none )>> . << ?s :p ?o ~ :r >> :n 1 } { ?s :p ?o }";
        Graph built = GraphFactory.createDefaultGraph();
        try (StarlaneClient client = StarlaneClient.builder().source(store).build();
                QueryRun run = client.prepare(Clients.PREFIX + query)) {
            run.triples().forEachRemaining(built::add);
        }
        String expected =
                ":b :q :z . _:r :about <<( :b :is _:r )>> . << :a :p :b ~ :r >> :n 1 . << :a :p 1 ~ :r >> :n 1 . << :a :p <<( :c :d :e )>> ~ :r >> :n 1 .";
        assertThat(IsoMatcher.isomorphic(built, Clients.parse(expected).getDefaultGraph()))
                .as("%s", built)
                .isTrue();
    }

    @Test
    void theDeclaredVersionDecidesWhatIsTrue() {
        String query =
                "SELECT ?v { VALUES ?v { 'a' 'b'@en 'one'^^<http://www.w3.org/2001/XMLSchema#integer> 0 } { SELECT * { [] ?p [] } LIMIT 1 } FILTER(%s) }";
        try (StarlaneClient client = Clients.of(server.uri(samples.get(0).name)).build()) {
            Map.of(
                            "?v",
                            List.of(2, 1),
                            "!COALESCE(?v) && EXISTS { ?s ?p ?o }",
                            List.of(2, 1),
                            "IF(?v, true, true)",
                            List.of(4, 2))
                    .forEach((condition, rows) -> assertThat(Stream.of("", "VERSION '1.2' ")
                                    .map(version -> Answers.lines(client.select(version + query.formatted(condition)))
                                            .size()))
                            .as(condition)
                            .isEqualTo(rows));
        }
    }

    @Test
    void onAStaticExport(@TempDir Path sites) throws IOException {
        try (var files = new LoopbackServer(LoopbackServer.files(sites, true))) {
            for (Sample sample : samples) {
                CommandRun.of("export", sample.store, "--static", sites.resolve(sample.name))
                        .out();
                check(sample.cases, Clients.of(files.uri("/" + sample.name + "/")), sample.name);
            }
        }
    }

    @Test
    void onShards(@TempDir Path directory) throws IOException {
        for (Sample sample : samples) {
            Path shards = directory.resolve(sample.name);
            Path log = Files.write(
                    directory.resolve("log"),
                    sample.cases.stream().map(RandomCase::query).toList());
            String method = sample.equals(samples.get(0)) ? "hash" : "wawpart";
            CommandRun sharding = CommandRun.of(
                    "shard",
                    sample.file,
                    "--method",
                    method,
                    "--shards",
                    3,
                    "--workload",
                    log,
                    "--replicate",
                    30,
                    "--out",
                    shards);
            assertThat(sharding.status()).as(sharding.err()).isZero();
            assertThat(sharding.err()).doesNotContain("skipped");
            check(sample.cases, StarlaneClient.builder().source(shards), sample.name);
        }
        try (var cluster = new ShardCluster(directory.resolve(samples.get(0).name))) {
            check(samples.get(0).cases, cluster.client(), "served shards");
        }
    }

    /** The sources' blank nodes stay apart, also inside triple terms, and a triple term of both is found once. */
    @Test
    void acrossSources() {
        DatasetGraph merged = DatasetGraphFactory.create();
        samples.subList(0, 2).forEach(sample -> RDFParser.source(sample.file).parse(merged));
        check(
                cases(new RandomData(-1, true), merged),
                Clients.of(server.uri(samples.get(0).name)).source(samples.get(1).store),
                "merged");
    }

    /** Jena's paths do not look inside triple terms, so these answers are by hand. */
    @Test
    void pathsAndOrders(@TempDir Path store) {
        Clients.store(
                store,
                ":a :p :z . :z :p <<( :b :q :c )>> . :x :n <<( :a :q 9 )>> , <<( :a :q 10 )>> , <<( :a :q :c )>> , 11 .");
        try (StarlaneClient client = StarlaneClient.builder().source(store).build()) {
            Map.of(
                            "SELECT ?o { :a :p+ <<( :b :q ?o )>> }", "<http://e/c>",
                            "SELECT ?s { <<( ?s :q :c )>> ^:p/^:p :a }", "<http://e/b>",
                            "SELECT ?s { <<( ?s :q :c )>> :p* <<( :absent :q :c )>> }", "<http://e/absent>",
                            "SELECT ?x { ?x :p? <<( [] :q :c )>> FILTER(isIRI(?x)) }", "<http://e/z>",
                            "SELECT (STR(OBJECT(MAX(?t))) AS ?o) { :x :n ?t }", "\"10\"",
                            "SELECT (OBJECT(?t) AS ?o) { :x :n ?t } ORDER BY ?t OFFSET 1 LIMIT 1", "<http://e/c>")
                    .forEach((query, term) -> assertThat(Answers.lines(client.select(Clients.PREFIX + query)))
                            .as(query)
                            .containsExactly(term + "\n"));
        }
    }
}
