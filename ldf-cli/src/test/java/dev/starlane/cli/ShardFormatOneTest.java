package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.client.StarlaneClient;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.core.DatasetGraph;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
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
}
