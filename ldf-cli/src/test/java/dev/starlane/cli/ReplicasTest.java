package dev.starlane.cli;

import static dev.starlane.cli.ServeProcess.get;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.starlane.client.Solutions;
import dev.starlane.client.StarlaneClient;
import dev.starlane.cost.Strategy;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.jena.riot.RDFDataMgr;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.exec.RowSetStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Two replicas behind the nginx configuration that Starlane ships. */
@Tag("external")
class ReplicasTest {
    private static final List<Strategy> STRATEGIES =
            List.of(Strategy.SPF, Strategy.SHIP, Strategy.SMARTKG_PLUS, Strategy.AUTO);

    @Test
    @Timeout(600)
    void answersStayRightWhenAReplicaIsKilledAndPartitionsComeFromTheCache(@TempDir Path directory) throws Exception {
        Path file = Files.writeString(directory.resolve("data.ttl"), Library.turtle());
        DatasetGraph reference = RDFDataMgr.loadDatasetGraph(file.toString());
        for (String store : List.of("one", "two")) {
            CommandRun.of("build", file, "--out", directory.resolve(store)).out();
        }
        Path tokens = Files.writeString(directory.resolve("tokens"), "secret");
        Function<String, Object[]> arguments = store -> new Object[] {
            "data=" + directory.resolve(store),
            "closed=" + directory.resolve(store),
            "--token-file",
            "closed=" + tokens,
            "--trust-proxy",
            "127.0.0.1",
            "--max-page-rows",
            25
        };
        try (var one = new ServeProcess(directory, "256m", arguments.apply("one"));
                var two = new ServeProcess(directory, "256m", arguments.apply("two"));
                var proxy = new NginxProcess(directory, one.root, two.root, UnaryOperator.identity())) {
            URI dataset = proxy.root.resolve("data");
            // The first query has many pages, so the replica dies with some read and most still to come.
            try (StarlaneClient client = StarlaneClient.builder()
                            .source(dataset)
                            .strategy(Strategy.SPF)
                            .build();
                    Solutions solutions = client.select(Library.QUERIES.get(0))) {
                List<Binding> rows = new ArrayList<>();
                while (rows.size() < 200) rows.add(solutions.next());
                assertThat(proxy.accessLog())
                        .anyMatch(line -> line.endsWith(one.root.getAuthority()))
                        .anyMatch(line -> line.endsWith(two.root.getAuthority()));
                one.close();
                solutions.forEachRemaining(rows::add);
                assertThat(Library.rows(RowSetStream.create(solutions.getResultVars(), rows.iterator())))
                        .isEqualTo(Library.answer(reference, Library.QUERIES.get(0)));
            }
            assertThat(proxy.accessLog())
                    .as("a request that failed over")
                    .anyMatch(line -> line.endsWith(one.root.getAuthority() + ", " + two.root.getAuthority()));

            for (Strategy strategy : STRATEGIES) check(dataset, strategy, reference);
            JsonNode before = status(two);
            assertThat(before.path("shippedShare").asDouble()).isStrictlyBetween(0.0, 1.0);
            check(dataset, Strategy.SHIP, reference);
            assertThat(status(two).at("/requests/partition").asInt())
                    .isPositive()
                    .isEqualTo(before.at("/requests/partition").asInt());
            assertThat(proxy.accessLog()).anyMatch(line -> line.contains(".hdt ") && line.contains(" HIT "));

            URI page = URI.create(dataset + "?page=2");
            assertThat(get(page, "Accept-Encoding", "gzip").headers().firstValue("Content-Encoding"))
                    .hasValue("gzip");
            assertThat(get(page).body()).as("a cached page in another encoding").contains("#metadata> {");
            assertThat(get(page, "Accept", "text/turtle").body()).doesNotContain("#metadata> {");
            assertThat(get(page).headers().firstValue("X-Cache")).hasValue("HIT");

            assertThat(get(proxy.root.resolve("closed"), "Authorization", "Bearer secret")
                            .statusCode())
                    .isEqualTo(200);
            assertThat(get(proxy.root.resolve("closed")).statusCode()).isEqualTo(401);
            assertThat(get(proxy.root.resolve("data/dump.hdt"), "Range", "bytes=0-3")
                            .body())
                    .isEqualTo("$HDT");
            assertThat(get(URI.create(dataset + "?page=1"), "Forwarded", "host=example.org")
                            .body())
                    .contains("<" + dataset + "?page=1>")
                    .doesNotContain("example.org");
            assertThat(get(URI.create(dataset + "?subject=" + "x".repeat(60_000)))
                            .statusCode())
                    .isEqualTo(200);
        }
    }

    private static JsonNode status(ServeProcess server) throws IOException {
        return new ObjectMapper().readTree(get(server.root.resolve("status")).body());
    }

    private static void check(URI dataset, Strategy strategy, DatasetGraph reference) {
        try (StarlaneClient client =
                StarlaneClient.builder().source(dataset).strategy(strategy).build()) {
            for (String query : Library.QUERIES) {
                try (Solutions solutions = client.select(query)) {
                    assertThat(Library.rows(solutions))
                            .as("%s: %s", strategy, query)
                            .isEqualTo(Library.answer(reference, query));
                }
            }
        }
    }
}
