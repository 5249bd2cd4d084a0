package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.StarlaneException;
import dev.starlane.StarlaneException.Kind;
import dev.starlane.cli.FaultyProxy.Fault;
import dev.starlane.client.QueryRun;
import dev.starlane.client.Solutions;
import dev.starlane.client.StarlaneClient;
import dev.starlane.cost.Strategy;
import dev.starlane.protocol.internal.StaticExport;
import dev.starlane.server.StarlaneServer;
import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.jena.sparql.core.DatasetGraph;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The client on a network that resets, cuts, corrupts and stalls. */
class NetworkFaultsTest {
    private static final int RUNS_PER_STRATEGY = 75;
    private static final List<Fault> FAULTS = List.of(
            Fault.RESET,
            Fault.RESET,
            Fault.TRUNCATE,
            Fault.TRUNCATE,
            Fault.FLIP,
            Fault.FLIP,
            Fault.FLIP,
            Fault.STALL,
            Fault.TOO_MANY_REQUESTS,
            Fault.BAD_GATEWAY,
            Fault.UNAVAILABLE);
    private static final List<String> QUERIES = List.of(
            "SELECT * { ?s :p0 ?o }",
            "SELECT * { ?s :p0 ?o ; :p1 ?x }",
            "SELECT * { :n1 ?p ?o . ?o :p1 ?x }",
            "SELECT * { ?s a ?c OPTIONAL { ?s :p2 ?o } }",
            "SELECT * { GRAPH ?g { ?s :p0 ?o } }",
            "SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p");
    private static final String DATASET = new RandomData(3).dataset();
    private static final DatasetGraph DATA = Clients.parse(DATASET);

    @TempDir
    Path temp;

    private StarlaneServer serve(String name, String dataset, int port) {
        return StarlaneServer.builder()
                .dataset("d", Clients.store(temp.resolve(name), dataset))
                .maxPageRows(12)
                .port(port)
                .start();
    }

    @ParameterizedTest
    @EnumSource(names = {"AUTO", "TPF", "BRTPF", "SPF", "SMARTKG", "WISEKG", "SHIP"})
    void seededFaultsNeverGiveAWrongAnswer(Strategy strategy) throws Exception {
        try (var server = serve("store", DATASET, 0)) {
            survives(server.uri(), "/d", strategy);
        }
    }

    @Test
    void seededFaultsNeverGiveAWrongAnswerFromStaticFiles() throws Exception {
        StaticExport.write(
                Store.open(Clients.store(temp.resolve("store"), DATASET)),
                temp.resolve("site"),
                new StaticExport.Limits(40, 100_000));
        try (var server = new LoopbackServer(LoopbackServer.files(temp, true))) {
            survives(server.uri("/"), "/site/", Strategy.AUTO);
        }
    }

    /** Runs mostly wait for their retries, so several go at once. */
    private static void survives(URI server, String path, Strategy strategy) throws Exception {
        ExecutorService threads = Executors.newFixedThreadPool(6);
        try {
            int right = 0;
            for (Future<Boolean> run : threads.invokeAll(IntStream.range(0, RUNS_PER_STRATEGY)
                    .<Callable<Boolean>>mapToObj(
                            run -> () -> isAnswered(server, path, strategy, 1000L * strategy.ordinal() + run))
                    .toList())) {
                if (run.get()) right++;
            }
            assertThat(right).isGreaterThan(RUNS_PER_STRATEGY * 9 / 10);
        } finally {
            threads.shutdownNow();
        }
    }

    /** One run with at least one fault, which must give the right answer or fail. */
    private static boolean isAnswered(URI server, String path, Strategy strategy, long seed) throws IOException {
        var random = new SplittableRandom(seed);
        String query = QUERIES.get(random.nextInt(QUERIES.size()));
        int certain = random.nextInt(2);
        Fault[] script = IntStream.range(0, 24)
                .mapToObj(i ->
                        i == certain || random.nextInt(6) == 0 ? FAULTS.get(random.nextInt(FAULTS.size())) : Fault.NONE)
                .toArray(Fault[]::new);
        var requests = new AtomicInteger();
        try (var proxy = new FaultyProxy(server, seed)) {
            proxy.inject(() -> {
                int request = requests.getAndIncrement();
                return request < script.length ? script[request] : Fault.NONE;
            });
            Clients.agrees(
                    Clients.of(proxy.uri(path)).strategy(strategy).stallTimeout(Duration.ofMillis(400)), query, DATA);
            assertThat(requests).hasValueGreaterThan(certain);
            return true;
        } catch (StarlaneException explicit) {
            return false;
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"AUTO", "TPF"})
    void aQueryResumesAfterTheServerRestarts(Strategy strategy) throws Exception {
        StarlaneServer first = serve("first", DATASET, 0);
        int port = first.uri().getPort();
        try (var client = Clients.of(first.uri("d")).strategy(strategy).build();
                Solutions rows = client.select(Clients.EVERYTHING)) {
            assertThat(rows.hasNext()).isTrue();
            first.close();
            CompletableFuture<List<String>> rest = CompletableFuture.supplyAsync(() -> Answers.lines(rows));
            try (var second = serve("second", DATASET, port)) {
                assertThat(second.uri().getPort()).isEqualTo(port);
                assertThat(rest.get()).isEqualTo(Answers.ofJena(Clients.EVERYTHING, DATA));
            }
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"AUTO", "TPF", "BRTPF"})
    void aQueryNeverMixesTwoVersions(Strategy strategy) {
        StarlaneServer first = serve("first", DATASET, 0);
        int port = first.uri().getPort();
        try (var client = Clients.of(first.uri("d")).strategy(strategy).build();
                Solutions rows = client.select(Clients.EVERYTHING)) {
            assertThat(rows.hasNext()).isTrue();
            first.close();
            try (var second = serve("second", Clients.chains(50), port)) {
                assertThat(second.uri().getPort()).isEqualTo(port);
                Clients.fails(() -> Answers.lines(rows), Kind.VERSION_CHANGED, "replaced");
                Clients.agrees(client, Clients.EVERYTHING, Clients.parse(Clients.chains(50)));
            }
        }
    }

    @Test
    void aBusyServerIsLeftAloneForAsLongAsItAsks() throws IOException {
        try (var server = serve("store", DATASET, 0);
                var proxy = new FaultyProxy(server.uri(), 1)) {
            proxy.retryAfter(1);
            proxy.inject(() -> proxy.requests.size() == 1 ? Fault.TOO_MANY_REQUESTS : Fault.NONE);
            assertThat(Clients.agrees(Clients.of(proxy.uri("/d")), Clients.EVERYTHING, DATA)
                            .elapsed())
                    .isGreaterThanOrEqualTo(Duration.ofSeconds(1));

            proxy.requests.clear();
            proxy.retryAfter(3600);
            proxy.inject(() -> Fault.UNAVAILABLE);
            Clients.fails(Clients.of(proxy.uri("/d")), Clients.EVERYTHING, Kind.UNAVAILABLE, "503");
            assertThat(proxy.requests).hasSize(1);
        }
    }

    @ParameterizedTest
    @CsvSource({"AUTO, false", "AUTO, true", "TPF, false", "TPF, true", "SHIP, false", "SHIP, true"})
    void aTimeoutOrCancelClosesTheRequestAndSendsNoOther(Strategy strategy, boolean cancel) throws Exception {
        try (var server = serve("store", DATASET, 0);
                var proxy = new FaultyProxy(server.uri(), 1)) {
            StarlaneClient.Builder builder = Clients.of(proxy.uri("/d")).strategy(strategy);
            Clients.agrees(builder, Clients.EVERYTHING, DATA);
            proxy.requests.clear();
            try (var client =
                    builder.timeout(Duration.ofSeconds(cancel ? 100 : 2)).build()) {
                QueryRun run = client.prepare(Clients.EVERYTHING);
                proxy.inject(() -> {
                    if (proxy.requests.size() < 3) return Fault.NONE;
                    if (cancel) run.cancel();
                    return Fault.STALL;
                });
                Clients.fails(() -> Answers.lines(run.select()), cancel ? Kind.CANCELLED : Kind.TIMEOUT, "The query");
                assertThat(proxy.abandoned.tryAcquire(30, TimeUnit.SECONDS)).isTrue();
                // Longer than the wait before a first retry.
                Thread.sleep(200);
                assertThat(proxy.requests).hasSize(3);
            }
        }
    }

    @Test
    void aServerThatIsDownIsNamed() throws IOException {
        URI nobody = URI.create("http://127.0.0.1:" + LoopbackServer.freePort() + "/d");
        Clients.fails(
                Clients.of(nobody),
                Clients.EVERYTHING,
                Kind.UNAVAILABLE,
                "Cannot reach " + nobody + ": connection refused");
    }
}
