package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.starlane.client.Solutions;
import dev.starlane.client.StarlaneClient;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.server.StarlaneServer;
import dev.starlane.shard.internal.ShardDirectory;
import dev.starlane.shard.internal.ShardMap;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.apache.jena.sparql.core.DatasetGraph;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code ldf shard}: its reports, its refusals, and adapting. */
class ShardCommandTest {
    private static final String OLD_QUERY = "SELECT * { ?s :a ?x; :b ?y }";
    private static final String NEW_QUERY = "SELECT * { ?s :a ?x; :c ?y }";

    @TempDir
    Path directory;

    private DatasetGraph data;
    private Path source;
    private Path shards;

    /** Six predicates of one size, so two to a shard. */
    @BeforeEach
    void shardForTheOldWorkload() throws IOException {
        String text = IntStream.range(0, 40)
                .mapToObj(i -> "_:s" + i + " :a " + i + "; :b " + i + "; :c " + i + "; :d " + i + "; :e " + i + "; :f "
                        + i + " .\n")
                .collect(Collectors.joining());
        data = Clients.parse(text);
        source = Files.writeString(directory.resolve("data.ttl"), Clients.PREFIX + text);
        shards = directory.resolve("shards");
        assertThat(CommandRun.of("shard", source, "--shards", 3, "--workload", log(OLD_QUERY), "--out", shards)
                        .out())
                .contains("Method: wawpart", "Gini imbalance: 0.000", "Replication: none", "Distributed joins: 0.000");
    }

    private Path log(String... queries) throws IOException {
        return Files.write(
                Files.createTempFile(directory, "queries", ".log"),
                Stream.of(queries).map(query -> Clients.PREFIX + query).toList());
    }

    private String adapt(String query, Object... more) throws IOException {
        return CommandRun.of(
                        Stream.concat(Stream.of("shard", shards, "--adapt", "--workload", log(query)), Stream.of(more))
                                .toArray())
                .out();
    }

    private int stagesOf(String query) {
        Clients.agrees(StarlaneClient.builder().source(shards), Clients.EVERYTHING, data);
        return Clients.agrees(StarlaneClient.builder().source(shards), query, data)
                .stars()
                .size();
    }

    @Test
    void comparesAllMethodsOnHeldOutQueries() throws IOException {
        Path log = log(
                OLD_QUERY, OLD_QUERY.replace("?y", "?z"), OLD_QUERY.replace("?x", "?z"), OLD_QUERY.replace("?s", "?t"));
        assertThat(CommandRun.of("shard", source, "--shards", 3, "--workload", log, "--compare", "--no-metis")
                        .out())
                .contains("Designed for 3 queries, and judged on 1", "built-in partitioner")
                .containsPattern("vertical +80 +0.000 +1.000")
                .containsPattern("pcm +80 +0.000 +0.000")
                .containsPattern("pcg +80 +0.000 +0.000")
                // One family, so one shard has all: the Gini coefficient of 0, 0 and 240.
                .containsPattern("family +240 +0.667");
    }

    @Test
    void adaptingRewritesOnlyTheShardsThatChange() throws IOException {
        ShardMap before = ShardMap.read(shards);
        FileTime untouched = Files.getLastModifiedTime(shards.resolve("shard-2/starlane-manifest.json"));
        assertThat(adapt(OLD_QUERY)).contains("Kept the layout");
        assertThat(adapt(NEW_QUERY, "--dry-run"))
                .contains(
                        "Would move 80 triples, rewriting 2 of 3 shards",
                        "Move http://e/c",
                        "0.000 a query, from 1.000");
        assertThat(ShardMap.read(shards)).isEqualTo(before);
        assertThat(stagesOf(NEW_QUERY)).isEqualTo(2);
        assertThat(adapt(NEW_QUERY)).contains("Switched: moved 80 triples");
        assertThat(stagesOf(NEW_QUERY)).isEqualTo(1);
        assertThat(Files.getLastModifiedTime(shards.resolve("shard-2/starlane-manifest.json")))
                .isEqualTo(untouched);
    }

    @Test
    void aLayoutThatMeasuresWorseIsNotTaken() throws IOException {
        ShardMap before = ShardMap.read(shards);
        assertThat(adapt(OLD_QUERY, "--method", "vertical")).contains("the new one measures worse");
        assertThat(ShardMap.read(shards)).isEqualTo(before);
        assertThat(new ShardDirectory(shards).staging()).doesNotExist();
        assertThat(stagesOf(OLD_QUERY)).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"hash", "kway", "range", "pcm"})
    void replicasFollowTheWorkloadAndLoseNothing(String method) throws IOException {
        var random = new RandomData(method.hashCode());
        String trig = random.dataset();
        String chain = "SELECT * { ?a :p%d ?b . ?b :p%d ?c . ?c :p%d ?d }";
        CommandRun.of(
                        "shard",
                        Files.writeString(directory.resolve("random.trig"), trig),
                        "--shards",
                        3,
                        "--method",
                        method,
                        "--replicate",
                        6,
                        "--workload",
                        log(chain.formatted(3, 4, 3)),
                        "--out",
                        shards)
                .out();
        ShardMap before = ShardMap.read(shards);
        assertThat(CommandRun.of(
                                "shard",
                                shards,
                                "--adapt",
                                "--replicate",
                                30,
                                "--workload",
                                log(chain.formatted(0, 1, 2)))
                        .out())
                .contains("Switched");
        assertThat(ShardMap.read(shards).layout().replicas())
                .isNotEqualTo(before.layout().replicas());
        Clients.agreesAtRandom(StarlaneClient.builder().source(shards), random, 60, Clients.parse(trig));
        // Sharding the shards again, into fewer, leaves no trace of the copies.
        CommandRun.of("shard", shards, "--shards", 2, "--out", shards).out();
        CommandRun.of("shard", directory.resolve("random.trig"), "--shards", 2, "--out", directory.resolve("direct"))
                .out();
        assertThat(ShardMap.read(shards)).isEqualTo(ShardMap.read(directory.resolve("direct")));
        assertThat(shards.resolve("shard-2")).doesNotExist();
    }

    @Test
    void queriesRunOnWhileTheLayoutSwitches() throws IOException {
        try (var cluster = new ShardCluster(shards);
                StarlaneClient remote = cluster.client().build();
                StarlaneClient local = StarlaneClient.builder().source(shards).build()) {
            var switching = new AtomicBoolean(true);
            CompletableFuture<Void> querying = CompletableFuture.runAsync(() -> {
                while (switching.get()) {
                    Stream.of(remote, local)
                            .forEach(client -> Stream.of(Clients.EVERYTHING, NEW_QUERY)
                                    .forEach(query -> Clients.agrees(client, query, data)));
                }
            });
            try (Solutions begun =
                    remote.select(Clients.PREFIX + "SELECT * { { ?s :a ?o } UNION { ?s :c ?o } UNION { ?s :f ?o } }")) {
                assertThat(begun.hasNext()).isTrue();
                for (String query : List.of(NEW_QUERY, OLD_QUERY, "SELECT * { ?s :a ?x; :f ?y }", NEW_QUERY)) {
                    assertThat(adapt(query)).contains("Switched");
                    assertThat(Clients.agrees(remote, query, data).stars()).hasSize(1);
                }
                assertThat(Answers.lines(begun)).hasSize(120);
            } finally {
                switching.set(false);
                querying.join();
            }
        }
    }

    /** The state that a process leaves if it dies between renaming the map and publishing the stores. */
    @Test
    void aSwitchThatWasCutShortStillAnswersAndIsFinishedLater() throws IOException {
        Path next = directory.resolve("next");
        CommandRun.of("shard", source, "--shards", 3, "--workload", log(NEW_QUERY), "--out", next)
                .out();
        var layout = new ShardDirectory(shards);
        PathUtils.deleteDirectory(new ShardDirectory(next).work());
        Files.move(next, layout.staging());
        assertThat(stagesOf(NEW_QUERY)).isEqualTo(2);
        Files.move(
                layout.staging().resolve(ShardMap.FILE_NAME),
                shards.resolve(ShardMap.FILE_NAME),
                StandardCopyOption.ATOMIC_MOVE);
        assertThat(stagesOf(NEW_QUERY)).isEqualTo(1);
        assertThat(adapt(NEW_QUERY)).contains("Kept the layout");
        assertThat(layout.staging()).doesNotExist();
        assertThat(stagesOf(NEW_QUERY)).isEqualTo(1);
    }

    @Test
    void aMapIsReadFromAWebServer() throws IOException {
        try (var cluster = new ShardCluster(shards)) {
            var files = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
            files.createContext("/", exchange -> {
                exchange.sendResponseHeaders(200, Files.size(cluster.map));
                Files.copy(cluster.map, exchange.getResponseBody());
                exchange.close();
            });
            files.start();
            try {
                Clients.agrees(
                        Clients.of(URI.create(
                                "http://127.0.0.1:" + files.getAddress().getPort() + "/" + ShardMap.FILE_NAME)),
                        NEW_QUERY,
                        data);
            } finally {
                files.stop(0);
            }
        }
    }

    @Test
    void aTokenGoesToTheServersOfAMapFile() throws IOException {
        Path out = directory.resolve("private");
        CommandRun.of("shard", shards, "--shards", 1, "--out", out).out();
        try (StarlaneServer server = StarlaneServer.builder()
                .dataset("s", out.resolve("shard-0"))
                .bearerToken("s", "secret")
                .port(0)
                .start()) {
            CommandRun.of("shard", source, "--shards", 1, "--urls", server.uri("s"), "--out", out)
                    .out();
            Path map = out.resolve(ShardMap.FILE_NAME);
            CommandRun.of("query", map, "-q", "ASK { ?s ?p 39 }").failed(1, "401");
            assertThat(CommandRun.of("query", map, "--token", "secret", "-q", "ASK { ?s ?p 39 }")
                            .out())
                    .contains("true");
        }
    }

    @Test
    void aMapThatDoesNotFitItsShardsIsAnError() throws IOException {
        try (var cluster = new ShardCluster(shards)) {
            String text = Files.readString(cluster.map);
            Path copy = directory.resolve("my map.json");
            Function<String, CommandRun> query = edited -> {
                AtomicFiles.write(copy, out -> out.write(edited.getBytes(StandardCharsets.UTF_16)));
                return CommandRun.of(
                        "query", copy, "--retry-for", 0.3, "--format", "tsv", "-q", Clients.PREFIX + "ASK { ?s :a 1 }");
            };
            assertThat(query.apply(text.replace("\n", "\r\n")).out()).contains("true");
            query.apply(text.replace(
                            cluster.servers.get(0).uri("shard-0").toString(),
                            cluster.servers.get(1).uri("shard-1").toString()))
                    .failed(1, "but the shard map names", "shard-0");
            query.apply(text.replace("\"shard\":0", "\"shard\":1")).failed(1, "checksum");
            query.apply(text.replace("\"shardMapFormat\" : 1", "\"shardMapFormat\" : 3"))
                    .failed(1, "upgrade");
            assertThat(query.apply(text.replace("\"shardMapFormat\" : 1,", " ".repeat(5000))
                                    .replaceFirst("}$", ", \"shardMapFormat\": 1}"))
                            .out())
                    .contains("true");
            query.apply(text.substring(0, text.length() / 2)).failed(1, "damaged");
        }
        PathUtils.deleteDirectory(shards.resolve("shard-1"));
        CommandRun.of("query", shards, "-q", Clients.EVERYTHING).failed(1, "shard-1");
    }

    @Test
    void refusalsNameTheirCauseAndChangeNothing() throws IOException {
        Path out = directory.resolve("out");
        CommandRun.of("shard", source, "--out", out).failed(2, "--shards");
        CommandRun.of("shard", source, "--shards", 0, "--out", out).failed(2, "from 1 to");
        CommandRun.of("shard", source, "--shards", 2, "--method", "best", "--out", out)
                .failed(2, "wawpart");
        CommandRun.of("shard", source, "--shards", 2, "--method", "pcm", "--out", out)
                .failed(2, "--workload");
        CommandRun.of("shard", source, "--shards", 2, "--urls", "http://127.0.0.1/a", "--out", out)
                .failed(2, "one URL for each");
        CommandRun.of("shard", source, "--adapt", "--workload", log(NEW_QUERY)).failed(1, "not a shard directory");
        CommandRun.of("shard", shards, "--adapt", "--workload", log(NEW_QUERY), "--union-default-graph")
                .failed(2, "shard them again");
        CommandRun.of("shard", source, "--shards", 2, "--temp-dir", source, "--out", out)
                .failed(1, "temporary data in " + source);
        CommandRun.of("shard", source, "--shards", 2, "--out", directory).failed(1, "not a shard directory");
        CommandRun.of("shard", directory.resolve("absent.nt"), "--shards", 2, "--out", out)
                .failed(1, "absent.nt");
        CommandRun.of("shard", shards.resolve("shard-0"), "--shards", 2, "--out", shards)
                .failed(1, "is within");
        assertThat(stagesOf(OLD_QUERY)).isEqualTo(1);
        CommandRun.of("export", shards).failed(1, "shard-0");
        assertThat(out).doesNotExist();
    }
}
