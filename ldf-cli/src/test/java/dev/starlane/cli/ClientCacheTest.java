package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.client.QueryReport;
import dev.starlane.client.Solutions;
import dev.starlane.client.StarlaneClient;
import dev.starlane.cost.Strategy;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.server.StarlaneServer;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.jena.riot.ResultSetMgr;
import org.apache.jena.riot.resultset.ResultSetLang;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.exec.RowSet;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The client's cache of partitions, in memory and on disk. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ClientCacheTest {
    private static final int PREDICATES = 12;
    private static final String DATASET = IntStream.range(0, PREDICATES * 200)
            .mapToObj(i -> ":s" + i / PREDICATES + " :p" + i % PREDICATES + " '" + Digests.of("" + i) + "' .\n")
            .collect(Collectors.joining());
    private static final DatasetGraph DATA = Clients.parse(DATASET);

    private StarlaneServer server;

    @TempDir
    Path cache;

    @BeforeAll
    void start(@TempDir Path shared) {
        server = StarlaneServer.builder()
                .dataset("d", Clients.store(shared.resolve("store"), DATASET))
                .port(0)
                .start();
    }

    @AfterAll
    void stop() {
        server.close();
    }

    private static String query(int predicate) {
        return "SELECT * { ?s :p" + predicate % PREDICATES + " ?o }";
    }

    private StarlaneClient.Builder shipping() {
        return Clients.of(server.uri("d")).strategy(Strategy.SHIP);
    }

    private static long downloadsForAll(StarlaneClient client) {
        return IntStream.range(0, PREDICATES)
                .mapToLong(i -> Clients.agrees(client, query(i), DATA).partitionsDownloaded())
                .sum();
    }

    @Test
    void theDiskCacheOutlivesItsClient() {
        assertThat(Clients.agrees(shipping().cacheDirectory(cache), query(0), DATA)
                        .partitionsDownloaded())
                .isEqualTo(1);
        assertThat(Clients.agrees(shipping().cacheDirectory(cache), query(0), DATA)
                        .requests())
                .isEqualTo(1);
    }

    /** No subject has that object, so the second star is never reached. */
    @Test
    void nothingIsFetchedAheadWhileCachedPartitionsMayEndTheQuery() {
        Clients.agrees(shipping().cacheDirectory(cache), query(0), DATA);
        Clients.agrees(shipping().cacheDirectory(cache), query(1), DATA);
        try (StarlaneClient client = shipping().cacheDirectory(cache).build()) {
            Clients.agrees(client, query(0), DATA);
            assertThat(Clients.agrees(client, "SELECT * { ?s :p0 'absent' ; :p1 ?o . ?o :p2 ?x }", DATA)
                            .requests())
                    .isZero();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"empty", "cut", "flip"})
    void damagedFilesAreFetchedAgain(String damage) throws IOException {
        Clients.agrees(shipping().cacheDirectory(cache), query(0), DATA);
        // The catalog, the partition, and the note of what that is.
        assertThat(Clients.filesIn(cache)).hasSize(3);
        for (Path file : Clients.filesIn(cache)) {
            byte[] whole = Files.readAllBytes(file);
            byte[] damaged = Arrays.copyOf(
                    whole, damage.equals("flip") ? whole.length : damage.equals("cut") ? whole.length - 1 : 0);
            if (damage.equals("flip")) damaged[whole.length / 2] ^= 4;
            Files.write(file, damaged);
            assertThat(Clients.agrees(shipping().cacheDirectory(cache), query(0), DATA)
                            .requests())
                    .isEqualTo(2);
            assertThat(file).hasBinaryContent(whole);
        }
    }

    @Test
    void theDiskBudgetHoldsAndSparesOtherFiles() throws IOException {
        Path own = Files.writeString(cache.resolve("notes.txt"), "");
        try (var client = shipping()
                .cacheDirectory(cache)
                .diskCacheBytes(30_000)
                .memoryCacheBytes(0)
                .build()) {
            for (int i = 0; i < PREDICATES; i++) {
                Clients.agrees(client, query(i), DATA);
                assertThat(Clients.bytesIn(cache)).isBetween(1L, 30_000L);
            }
            assertThat(Clients.agrees(client, query(PREDICATES - 1), DATA).partitionsDownloaded())
                    .isZero();
            assertThat(Clients.agrees(client, query(0), DATA).partitionsDownloaded())
                    .isEqualTo(1);
        }
        assertThat(own).exists();
    }

    @Test
    void theMemoryBudgetHolds() {
        // A partition's terms alone take 200 times 64 bytes, so four at most fit.
        try (var small = shipping().memoryCacheBytes(55_000).build();
                var large = shipping().build()) {
            assertThat(downloadsForAll(small)).isGreaterThanOrEqualTo(PREDICATES);
            assertThat(downloadsForAll(small)).isGreaterThanOrEqualTo(PREDICATES - 4);
            assertThat(downloadsForAll(large)).isEqualTo(PREDICATES);
            assertThat(downloadsForAll(large)).isZero();
        }
    }

    @Test
    void aReaderOutlivesTheEvictionOfItsPartition() throws IOException {
        String product = Clients.PREFIX + "SELECT * { ?s :p0 ?o . ?t :p0 ?u }";
        try (var client = shipping()
                        .cacheDirectory(cache)
                        .diskCacheBytes(20_000)
                        .memoryCacheBytes(20_000)
                        .build();
                Solutions rows = client.select(product)) {
            assertThat(rows.hasNext()).isTrue();
            List<Path> read = Clients.filesIn(cache);
            IntStream.range(1, PREDICATES).forEach(i -> Clients.agrees(client, query(i), DATA));
            assertThat(Clients.filesIn(cache)).doesNotContainAnyElementsOf(read);
            assertThat(Answers.lines(rows).equals(Answers.ofJena(product, DATA)))
                    .isTrue();
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SHIP", "AUTO", "BRTPF"})
    void manyThreadsShareOneClient(Strategy strategy) throws Exception {
        ExecutorService threads = Executors.newFixedThreadPool(12);
        try (var client = shipping()
                .strategy(strategy)
                .cacheDirectory(cache)
                .diskCacheBytes(30_000)
                .memoryCacheBytes(40_000)
                .build()) {
            for (Future<QueryReport> run : threads.invokeAll(IntStream.range(0, 96)
                    .<Callable<QueryReport>>mapToObj(i -> () -> Clients.agrees(client, query(i / 2), DATA))
                    .toList())) {
                assertThat(run.get().stars()).isNotEmpty();
            }
        } finally {
            threads.shutdownNow();
        }
    }

    @Test
    void twoProcessesShareACacheDirectory(@TempDir Path temp) throws Exception {
        Path queries = Files.createDirectory(temp.resolve("queries"));
        for (int i = 0; i < 3 * PREDICATES; i++) {
            Files.writeString(queries.resolve(i + ".rq"), Clients.PREFIX + query(i));
        }
        List<Process> processes = new ArrayList<>();
        for (String out : List.of("a", "b")) {
            processes.add(Clients.ldf(
                            List.of(),
                            "query",
                            server.uri("d").toString(),
                            "-f",
                            queries.toString(),
                            "--out-dir",
                            temp.resolve(out).toString(),
                            "--strategy",
                            "ship",
                            "--cache-dir",
                            cache.toString(),
                            "--cache-size",
                            "40000")
                    .start());
        }
        for (Process process : processes) Clients.output(process);
        for (int i = 0; i < 3 * PREDICATES; i++) {
            for (String out : List.of("a", "b")) {
                try (InputStream in = Files.newInputStream(temp.resolve(out).resolve(i + ".tsv"))) {
                    assertThat(Answers.lines(RowSet.adapt(ResultSetMgr.read(in, ResultSetLang.RS_TSV))))
                            .isEqualTo(Answers.ofJena(Clients.PREFIX + query(i), DATA));
                }
            }
        }
        assertThat(Clients.filesIn(cache))
                .isNotEmpty()
                .allMatch(file -> file.toString().matches(".*\\.(zst|txt)"));
    }
}
