package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.starlane.client.StarlaneClient;
import dev.starlane.cost.Strategy;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.sparql.core.DatasetGraph;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Shards of datasets with named graphs, triple terms and prefixes. */
class ShardedGraphsTest {
    private static final String ALL_QUADS = "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }";

    @TempDir
    Path directory;

    private Path shard(Object source, String name, Object... flags) {
        Path out = directory.resolve(name);
        CommandRun.of(Stream.concat(Stream.of("shard", source, "--out", out), Stream.of(flags))
                        .toArray())
                .out();
        return out;
    }

    private Path file(String name, String text) throws IOException {
        return Files.writeString(directory.resolve(name), Clients.PREFIX + text);
    }

    /** Each graph has an assertion, and says who made that of the graph before. */
    private static String graphs(int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> ":g%d { :s%d :a :o%d; :b %d . :g%d :by :u%d }\n"
                        .formatted(i, i, i % 7, i, (i + count - 1) % count, i % 5))
                .collect(Collectors.joining());
    }

    @Test
    void neitherFilesNorMapNorRequestsGrowWithTheGraphs() throws IOException {
        Path few = shard(file("few.trig", graphs(300)), "few", "--shards", 3, "--compact-map");
        Path many = shard(file("many.trig", graphs(900)), "many", "--shards", 3, "--compact-map");
        assertThat(Clients.filesIn(many)).hasSameSizeAs(Clients.filesIn(few));
        Function<Path, String> withoutFigures =
                shards -> new String(ShardMap.read(shards).toBytes(), UTF_8).replaceAll("\"[0-9a-f]{16}\"|:[0-9]+", "");
        assertThat(withoutFigures.apply(many))
                .isEqualTo(withoutFigures.apply(few))
                .contains("\"shardMapFormat\" : 2");

        DatasetGraph data = Clients.parse(graphs(900));
        try (var cluster = new ShardCluster(many);
                StarlaneClient client =
                        cluster.client().strategy(Strategy.SERVER).build()) {
            Clients.agrees(client, ALL_QUADS, data);
            Map<String, Integer> mostRequests = Map.of(
                    "SELECT * { GRAPH ?g { :s7 ?p ?o } }", 1,
                    "SELECT * { GRAPH :g7 { ?s ?p ?o } }", 3,
                    "SELECT * { GRAPH ?g { ?s :a :o3; :b ?n } }", 3,
                    "SELECT (COUNT(*) AS ?n) { GRAPH ?g { ?s :a ?o } }", 3,
                    "SELECT ?g { GRAPH ?g {} }", 3,
                    "SELECT * { GRAPH ?g { ?s :a :o3 } GRAPH ?h { ?g :by ?u } }", 6,
                    "SELECT * { GRAPH ?g { ?s :a :o3 . ?other :by ?u } }", 6);
            mostRequests.forEach((query, most) -> assertThat(
                            Clients.agrees(client, query, data).requests())
                    .as(query)
                    .isBetween(1L, (long) most));
        }
    }

    /** Each graph's entry has the predicate, and together they would pass the 64 MiB of a map. */
    @Test
    void aMapWithoutRoomForItsGraphsLeavesThemOut() throws IOException {
        String trig = "PREFIX long: <http://e/" + "p".repeat(100_000) + "> "
                + IntStream.range(0, 700)
                        .mapToObj(i -> ":g" + i + " { :s" + i + " long: 1 }")
                        .collect(Collectors.joining());
        Path shards = shard(file("data.trig", trig), "shards", "--shards", 2);
        assertThat(ShardMap.read(shards).layout().listsGraphs()).isFalse();
        assertThat(CommandRun.of("query", shards, "-q", "SELECT (COUNT(*) AS ?n) { GRAPH ?g {} }")
                        .out())
                .contains("700");
    }

    /** Reads the map as a client of format 1 does, which numbers a shard's graphs by their place in it. */
    @Test
    void aMapWithRoomForItsGraphsIsOfFormatOne() throws IOException {
        Path shards = shard(file("data.trig", ":x :a 1 . " + graphs(40)), "shards", "--shards", 3);
        JsonNode map =
                new ObjectMapper().readTree(shards.resolve(ShardMap.FILE_NAME).toFile());
        assertThat(map.get("shardMapFormat").asInt()).isEqualTo(1);
        assertThat(map.get("checksum").asText())
                .isEqualTo(Digests.of(map.get("content").toString()).substring(0, 16));
        for (int shard = 0; shard < 3; shard++) {
            List<String> listed = new ArrayList<>();
            map.at("/content/layout/shards/" + shard + "/graphs")
                    .forEach(graph -> graph.get("counts")
                            .forEach(count -> listed.add(graph.get("name").asText() + " "
                                    + count.get("predicate").asText() + " " + count.get("triples"))));
            assertThat(listed)
                    .isNotEmpty()
                    .isEqualTo(Store.open(shards.resolve("shard-" + shard)).graphs().stream()
                            .flatMap(graph -> graph.catalog().predicates().stream()
                                    .map(one -> graph.name() + " " + one.iri() + " " + one.triples()))
                            .toList());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"hash", "range", "family", "kway", "wawpart"})
    void randomRdf12SurvivesShardingAdaptingAndJoining(String method) throws IOException {
        var random = new RandomData(method.hashCode(), true);
        String trig = random.dataset();
        DatasetGraph data = Clients.parse(trig);
        Path source = file("data.trig", trig);
        Path before = file("before.log", "ASK { ?a :p0 ?b . ?b :p1 ?c }");
        Path shards = shard(source, "shards", "--shards", 3, "--method", method, "--workload", before, "--compact-map");
        Clients.agreesAtRandom(StarlaneClient.builder().source(shards), random, 40, data);

        Path after = file("after.log", "ASK { ?a :p2 ?b . ?b :p0 ?c . ?c :p3 ?d . << ?a :p1 ?e >> :p0 ?f }");
        assertThat(CommandRun.of("shard", shards, "--adapt", "--workload", after, "--replicate", 100)
                        .out())
                .contains("Switched");
        assertThat(ShardMap.read(shards).layout().listsGraphs()).isFalse();
        try (var cluster = new ShardCluster(shards)) {
            Clients.agreesAtRandom(cluster.client(), random, 20, data);
        }

        // A version is a digest of the stored terms, so this compares the labels in triple terms too.
        Store joined = Store.open(shard(shards, "joined", "--shards", 1).resolve("shard-0"));
        assertThat(joined.version())
                .isEqualTo(Store.open(shard(source, "direct", "--shards", 1).resolve("shard-0"))
                        .version());
        assertThat(joined.prefixes()).containsEntry("", "http://e/");
    }

    @Test
    void aBlankNodeInATripleTermIsTheSameOnEveryShard() throws IOException {
        String trig = IntStream.range(0, 20)
                .mapToObj(
                        i -> ":r%d :says <<( _:n%d :name 'x'@ar--rtl )>> . _:n%d :number %d .\n".formatted(i, i, i, i))
                .collect(Collectors.joining());
        Path shards = shard(file("data.ttl", trig), "shards", "--shards", 4);
        String query = "SELECT ?r ?n ?name { ?r :says <<( ?node :name ?name )>> . ?node :number ?n }";
        assertThat(Answers.ofJena(Clients.PREFIX + query, Clients.parse(trig)))
                .hasSize(20)
                .allMatch(row -> row.contains("rtl"));
        Clients.agrees(StarlaneClient.builder().source(shards), query, Clients.parse(trig));

        // The labels are those of one store of everything.
        Path store = Clients.store(directory.resolve("store"), trig);
        assertThat(ShardMap.read(shard(store, "fromStore", "--shards", 4))).isEqualTo(ShardMap.read(shards));
    }

    @ParameterizedTest
    @ValueSource(strings = {"hash", "family", "kway", "vertical"})
    void theUnionIsTheDefaultGraphIfAskedFor(String method) throws IOException {
        var random = new RandomData(method.hashCode());
        String trig = random.dataset();
        DatasetGraph data = Clients.parse(trig);
        data.stream().toList().forEach(quad -> data.getDefaultGraph().add(quad.asTriple()));
        Path shards =
                shard(file("data.trig", trig), "shards", "--shards", 3, "--method", method, "--union-default-graph");
        Clients.agreesAtRandom(StarlaneClient.builder().source(shards), random, 30, data);
        Clients.agrees(StarlaneClient.builder().source(shard(shards, "joined", "--shards", 1)), ALL_QUADS, data);
        CommandRun.of("shard", shards, "--adapt", "--replicate", 10, "--workload", file("log", "ASK {}"))
                .failed(1, "--replicate does not go with");
    }

    @Test
    void aMapKeepsItsQuadsWhileItsServersHaveMovedOn() throws Exception {
        Path shards = shard(file("old.trig", graphs(30)), "shards", "--shards", 2, "--compact-map");
        try (var cluster = new ShardCluster(shards)) {
            Path oldMap = Files.copy(cluster.map, directory.resolve("old.json"));
            String urls = String.join(",", ShardMap.read(oldMap).locations());
            shard(file("new.trig", graphs(50)), "shards", "--shards", 2, "--compact-map", "--urls", urls);
            // This waits until both servers have the new version.
            Clients.agrees(cluster.client(), ALL_QUADS, Clients.parse(graphs(50)));
            Clients.agrees(StarlaneClient.builder().source(oldMap), ALL_QUADS, Clients.parse(graphs(30)));
        }
    }
}
