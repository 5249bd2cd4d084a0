package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.client.StarlaneClient;
import dev.starlane.cost.Strategy;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.store.internal.PartitionFiles;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoreFiles;
import java.io.IOException;
import java.math.BigInteger;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A server's query log, and what it is good for. */
class QueryLogTest {
    private static final int PREDICATES = 24;

    @TempDir
    Path directory;

    @Test
    void theLogOfOneRunDecidesWhichPartitionsTheNextKeeps() throws IOException, InterruptedException {
        var random = new Random(1);
        Path store = Clients.store(
                directory.resolve("store"),
                IntStream.range(0, 100 * PREDICATES)
                        .mapToObj(i ->
                                ":s" + i + " :p" + (10 + i % PREDICATES) + " '" + new BigInteger(300, random) + "' .")
                        .collect(Collectors.joining()));
        Path log = directory.resolve("queries.log");
        Object[] flags = {"data=" + store, "--query-log", log, "--workload", log, "--partition-cache-size", "30K"};
        try (var server = new ServeProcess(directory, "128m", flags);
                StarlaneClient client = Clients.of(server.root.resolve("data")).build()) {
            assertThat(client.ask(Clients.PREFIX + "ASK { [] :p10 ?o FILTER(?o != 'a\\nb') }"))
                    .isTrue();
            String query = Clients.PREFIX + "ASK {\n?s :p11 'tab\\t\\u001b' }";
            assertThat(ServeProcess.get(server.root.resolve("data/sparql?query=" + URLEncoder.encode(query, UTF_8)))
                            .statusCode())
                    .isEqualTo(200);
        }
        assertThat(Files.readAllLines(log))
                .hasSize(2)
                .allMatch(line -> line.matches("[-0-9T:]+Z\t/data/sparql\\?query=[!-~]+"));
        assertThat(CommandRun.of("shard", store, "--shards", 2, "--workload", log, "--dry-run")
                        .out())
                .contains("of 2 queries");

        StoreFiles.clearCache(store);
        try (var server = new ServeProcess(directory, "128m", flags);
                StarlaneClient client = Clients.of(server.root.resolve("data"))
                        .strategy(Strategy.SHIP)
                        .build()) {
            while (!cached(store).containsAll(List.of(0, 1))) {
                assertThat(server.process.waitFor(50, TimeUnit.MILLISECONDS)).isFalse();
            }
            for (int i = 2; i < PREDICATES; i++) {
                assertThat(client.ask(Clients.PREFIX + "ASK { ?s :p" + (10 + i) + " ?o }"))
                        .isTrue();
            }
            assertThat(cached(store)).contains(0, 1).doesNotContain(2);
            assertThat(Clients.bytesIn(store.resolve("cache"))).isLessThanOrEqualTo(30 << 10);
        }
    }

    /** The predicates whose partitions a server could send without a cut. */
    private static List<Integer> cached(Path directory) {
        Store store = Store.open(directory);
        try (var files = new PartitionFiles(store, OptionalLong.empty(), 1)) {
            return IntStream.range(0, PREDICATES)
                    .filter(i -> files.isReady(store.defaultGraph(), PartitionKey.of(i)))
                    .boxed()
                    .toList();
        }
    }
}
