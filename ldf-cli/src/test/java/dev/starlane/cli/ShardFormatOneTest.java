package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.client.StarlaneClient;
import dev.starlane.shard.internal.ShardMap;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.core.DatasetGraph;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The shards in the test resources stand for those that users have. They must never be built again. */
class ShardFormatOneTest {
    /** A wrong reading of a rule shows only where a constant picks the shard, or a join relies on a replica. */
    @ParameterizedTest
    @ValueSource(strings = {"hash", "range", "wawpart"})
    void shardsOfFormatVersionOneAnswerWhole(String method, @TempDir Path directory) throws Exception {
        Path fixture = Path.of(getClass().getResource("/shard-format-1").toURI());
        FileUtils.copyDirectory(fixture.resolve(method).toFile(), directory.toFile());
        DatasetGraph data = RDFParser.source(fixture.resolve("source.ttl")).toDatasetGraph();
        try (StarlaneClient client = StarlaneClient.builder().source(directory).build()) {
            Clients.agrees(client, Clients.EVERYTHING, data);
            assertThat(Clients.agrees(client, "SELECT * { ?s :p ?o . ?o :q ?n }", data)
                            .stars())
                    .hasSize(1);
            for (int i = 0; i < 6; i++) {
                Clients.agrees(
                        client,
                        "SELECT * { { :s%d ?p ?o } UNION { ?s ?p :o%d } UNION { ?s a :C%d } }".formatted(i, i, i),
                        data);
            }
        }
    }

    /** A subject of these may be on one shard in one graph, and on the other in the next. */
    @ParameterizedTest
    @CsvSource({"family, 100, ?s :p ?o . ?o :q ?n", "wawpart, 0, ?s :a ?x; :c ?y"})
    void shardsWithNamedGraphsAnswerWholeBeforeAndAfterAdapting(
            String method, int replication, String pattern, @TempDir Path directory) throws Exception {
        Path fixture = Path.of(getClass().getResource("/shard-format-1").toURI());
        Path shards = directory.resolve("shards");
        FileUtils.copyDirectory(fixture.resolve("graphs-" + method).toFile(), shards.toFile());
        DatasetGraph data = RDFParser.source(fixture.resolve("graphs.trig")).toDatasetGraph();
        agreesAcrossGraphs(shards, data);
        assertThat(ShardMap.read(shards).layout().hasQuads()).isFalse();

        CommandRun.of("shard", shards, "--shards", 1, "--out", directory.resolve("joined"))
                .out();
        agreesAcrossGraphs(directory.resolve("joined"), data);

        Path log = Files.writeString(directory.resolve("log"), Clients.PREFIX + "SELECT * { " + pattern + " }");
        assertThat(CommandRun.of("shard", shards, "--adapt", "--replicate", replication, "--workload", log)
                        .out())
                .contains("Switched");
        assertThat(ShardMap.read(shards).layout().hasQuads()).isTrue();
        agreesAcrossGraphs(shards, data);
    }

    private static void agreesAcrossGraphs(Path shards, DatasetGraph data) {
        try (StarlaneClient client = StarlaneClient.builder().source(shards).build()) {
            Stream.of(
                            "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }",
                            "SELECT * { GRAPH ?g { ?s :a ?x } GRAPH ?h { ?s :c ?y } }",
                            "SELECT * { ?s :p ?o . ?o :q ?n GRAPH :g0 { ?s ?p ?x } }")
                    .forEach(query -> Clients.agrees(client, query, data));
        }
    }
}
