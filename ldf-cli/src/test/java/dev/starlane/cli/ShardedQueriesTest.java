package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.starlane.StarlaneException;
import dev.starlane.client.QueryReport;
import dev.starlane.client.StarlaneClient;
import dev.starlane.cost.Strategy;
import dev.starlane.cost.internal.ShardPlanner;
import dev.starlane.cost.internal.ShardedGraph;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.Deadline;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Resources;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.shard.ShardedSource;
import dev.starlane.engine.internal.shard.Shards;
import dev.starlane.engine.internal.sparql.Queries;
import dev.starlane.shard.internal.End;
import dev.starlane.shard.internal.Feature;
import dev.starlane.shard.internal.Layout;
import dev.starlane.shard.internal.Replica;
import dev.starlane.shard.internal.ShardMap;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.DatasetGraphFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Shards answer as the whole graph does in Jena, whatever the method, the replicas and the query. */
class ShardedQueriesTest {
    @TempDir
    Path directory;

    private DatasetGraph data;

    private Path shard(String trig, List<String> workload, Object... flags) throws IOException {
        data = Clients.parse(trig);
        Path out = Files.createTempDirectory(directory, "shards");
        Path source = Files.writeString(directory.resolve("data.trig"), Clients.PREFIX + trig);
        Path log = Files.write(
                directory.resolve("log"),
                workload.stream().map(query -> Clients.PREFIX + query).toList());
        CommandRun.of(Stream.concat(Stream.of("shard", source, "--workload", log, "--out", out), Stream.of(flags))
                        .toArray())
                .out();
        return out;
    }

    private Path shard(RandomData random, List<String> workload, String method, int shards, int replication)
            throws IOException {
        return shard(random.dataset(), workload, "--method", method, "--shards", shards, "--replicate", replication);
    }

    private static List<String> workload(RandomData random) {
        return Stream.generate(random::patternQuery).limit(150).toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"hash", "vertical", "range", "family", "kway", "random", "pcm", "pcg", "wawpart"})
    void randomQueriesInAndOutsideTheWorkload(String method) throws IOException {
        for (int replication : List.of(0, 4, 100)) {
            var random = new RandomData(31L * method.hashCode() + replication);
            List<String> workload = workload(random);
            Path shards = shard(random, workload, method, 2 + replication % 3, replication);
            Clients.agreesAtRandom(StarlaneClient.builder().source(shards), random, 60, data);
            try (StarlaneClient client = StarlaneClient.builder().source(shards).build()) {
                workload.forEach(query -> Clients.agrees(client, query, data));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"hash", "wawpart"})
    void everyStrategyOverServers(String method) throws IOException {
        var random = new RandomData(method.length());
        try (var cluster = new ShardCluster(shard(random, workload(random), method, 3, 20))) {
            for (Strategy strategy : Strategy.values()) {
                Clients.agreesAtRandom(cluster.client().strategy(strategy), random, 10, data);
            }
        }
    }

    @Test
    void onlyShardsThatCanMatchAreAskedAndOneThatIsDownIsAnError() throws IOException {
        String join = "SELECT * { ?s :p ?o . ?o :q ?n }";
        String other =
                IntStream.range(0, 100).mapToObj(i -> ":x :r " + i + " .").collect(Collectors.joining());
        Path shards = shard(Clients.chains(50) + other, List.of(join), "--method", "wawpart", "--shards", 2);
        try (var cluster = new ShardCluster(shards);
                // On a busy machine, auto may ship partitions, which takes more requests.
                StarlaneClient client = cluster.client()
                        .strategy(Strategy.SERVER)
                        .retryFor(Duration.ZERO)
                        .build()) {
            Clients.agrees(client, join, data);
            QueryReport report = Clients.agrees(client, join, data);
            assertThat(report.requests()).isEqualTo(1);
            assertThat(report.stars())
                    .singleElement()
                    .satisfies(star -> assertThat(star.reason()).endsWith("on shard-0"));
            assertThat(Clients.agrees(client, "SELECT * { ?s :absent ?o }", data)
                            .requests())
                    .isZero();
            assertThat(cluster.requests.get(1)).isEmpty();
            cluster.servers.get(1).close();
            Clients.agrees(client, join, data);
            Clients.fails(
                    () -> Answers.lines(client.select(Clients.EVERYTHING)),
                    StarlaneException.Kind.UNAVAILABLE,
                    "shard-1");
        }
    }

    @Test
    void aReplicaIsNotUsedIfThatMeansAskingMoreShards() throws IOException {
        Layout plain = ShardMap.read(shard(Clients.chains(50), List.of("ASK {}"), "--method", "hash", "--shards", 8))
                .layout();
        var backwards = new Replica(
                Feature.of("http://e/q"),
                List.of(new Replica.Hop(End.SUBJECT, End.OBJECT, Feature.of("http://e/p"))),
                false);
        var graph = ShardedGraph.of(new Layout("hash", plain.rule(), 1, List.of(backwards), plain.shards()), null);
        assertThat(ShardPlanner.plan(graph, Queries.parsePatterns("?s <http://e/p> ?o . ?o <http://e/q> ?n")))
                .hasSize(1);
        assertThat(ShardPlanner.requests(ShardPlanner.plan(
                        graph, Queries.parsePatterns("<http://e/s7> <http://e/p> ?o . ?o <http://e/q> ?n"))))
                .isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource({"0, 2", "100, 1"})
    void aKnownSubjectGoesToItsShardAlone(int replication, int requests) throws IOException {
        try (var cluster = new ShardCluster(shard(
                        Clients.chains(50),
                        List.of("ASK { ?s :p ?o . ?o :q ?n }"),
                        "--method",
                        "hash",
                        "--shards",
                        4,
                        "--replicate",
                        replication));
                StarlaneClient client = cluster.client().build()) {
            Clients.agrees(client, Clients.EVERYTHING, data);
            assertThat(Clients.agrees(client, "SELECT * { :s7 :p ?o . ?o :q ?n }", data)
                            .requests())
                    .isEqualTo(requests);
        }
    }

    /** Each server's answer is held back until the other has been asked. */
    @Test
    void shardsAreAskedAtOnce() throws IOException {
        ShardMap map = ShardMap.read(shard(Clients.chains(50), List.of("ASK {}"), "--method", "hash", "--shards", 2));
        var bothAsked = new CyclicBarrier(2);
        ExecutorService threads = Executors.newCachedThreadPool();
        var shards = new Shards() {
            @Override
            public DatasetSource open(int shard, QueryContext context) {
                assertThatCode(() -> bothAsked.await(1, TimeUnit.MINUTES)).doesNotThrowAnyException();
                return DatasetSource.of(GraphSource.EMPTY, Set.of(), name -> GraphSource.EMPTY);
            }

            @Override
            public CompletableFuture<Optional<Batch>> inBackground(Supplier<Optional<Batch>> work) {
                return CompletableFuture.supplyAsync(work, threads);
            }
        };
        Subplan all = Subplan.of(Queries.parsePatterns("?s ?p ?o"), List.of(), List.of(), variable -> true, 10, false);
        QueryContext context = QueryContext.start(new Deadline(null), Resources.of(Long.MAX_VALUE), null);
        assertThat(new ShardedSource.Prepared(map.layout())
                        .open(shards, context)
                        .defaultGraph()
                        .match(all, Batch.unit())
                        .next())
                .isNull();
        threads.shutdown();
    }

    @Test
    void moreSpaceBuysIdOnlyCopiesAndThenFullOnes() throws IOException {
        var random = new Random(1);
        var text = new StringBuilder();
        for (int i = 0; i < 300; i++) {
            // The subjects are as long as the texts, so that copying the first pattern's triples is no cheaper.
            text.append(":s" + new BigInteger(1200, random) + " :p :o" + i + " . :o" + i + " :q '"
                    + new BigInteger(400, random) + "', '" + new BigInteger(400, random) + "' .\n");
        }
        String reading = "SELECT * { ?s :p ?o . ?o :q ?text }";
        String counting = "SELECT ?s { ?s :p ?o . ?o :q ?text }";
        List<String> stages = new ArrayList<>();
        long plainBytes = 0;
        for (int percent : List.of(0, 6, 100)) {
            Path shards =
                    shard(text.toString(), List.of(reading), "--method", "hash", "--shards", 3, "--replicate", percent);
            long bytes = Clients.filesIn(shards).stream()
                    .filter(file -> file.endsWith("graph.hdt"))
                    .mapToLong(file -> file.toFile().length())
                    .sum();
            if (percent == 0) plainBytes = bytes;
            assertThat(bytes).isLessThanOrEqualTo(plainBytes * (100 + percent) / 100);
            try (StarlaneClient client = StarlaneClient.builder().source(shards).build()) {
                stages.add(Clients.agrees(client, reading, data).stars().size() + " "
                        + Clients.agrees(client, counting, data).stars().size());
                Clients.agrees(client, Clients.EVERYTHING, data);
                Clients.agrees(client, "SELECT ?s { ?s :p ?o . ?o :q ?text FILTER(STRSTARTS(?text, '1')) }", data);
            }
        }
        assertThat(stages).containsExactly("2 2", "2 1", "1 1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"hash", "wawpart"})
    void theFederatedQueryGivesTheSameAnswerInJena(String method) throws IOException {
        String join = "SELECT * { ?s :p ?o . ?o :q ?n }";
        try (var cluster = new ShardCluster(
                shard(Clients.chains(8), List.of(join), "--method", method, "--shards", 2, "--replicate", 50))) {
            for (String query : List.of(
                    join,
                    Clients.EVERYTHING,
                    "SELECT * { ?s :p/:q ?n }",
                    "SELECT * { ?s :p [ :q 3 ] }",
                    "SELECT * { ?s :absent ?o }",
                    "SELECT * { { SELECT ?o { ?s :p ?o } GROUP BY ?o HAVING (COUNT(*) > 0 && EXISTS { ?o :q 3 }) } }",
                    "SELECT (COUNT(*) AS ?c) { ?s :p ?o OPTIONAL { ?o :q ?n FILTER(?n > 2) } FILTER NOT EXISTS { ?o :q 1 } }")) {
                String plan = CommandRun.of("query", cluster.map, "--explain", "-q", Clients.PREFIX + query)
                        .err();
                String federated =
                        plan.substring(plan.indexOf("As a federated query:") + "As a federated query:".length());
                assertThat(federated).contains("SERVICE <http://127.0.0.1");
                assertThat(Answers.ofJena(federated, DatasetGraphFactory.empty()))
                        .as(federated)
                        .isEqualTo(Answers.ofJena(Clients.PREFIX + query, data));
            }
            for (String query : List.of(
                    "ASK { ?s :p+ ?o }",
                    "ASK { SELECT ?o (1 AS ?one) { ?s :p ?o } GROUP BY ?o HAVING (COUNT(*) > 0) EXISTS { ?o :q 3 } }")) {
                assertThat(CommandRun.of("query", cluster.map, "--explain", "-q", Clients.PREFIX + query)
                                .err())
                        .contains("no federated form");
            }
        }
    }
}
