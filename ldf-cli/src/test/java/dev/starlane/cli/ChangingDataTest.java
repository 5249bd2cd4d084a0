package dev.starlane.cli;

import static dev.starlane.cli.ServeProcess.get;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.Progress;
import dev.starlane.client.QueryReport;
import dev.starlane.client.StarlaneClient;
import dev.starlane.cost.Strategy;
import dev.starlane.family.internal.Json;
import dev.starlane.family.internal.Spans;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.protocol.internal.StaticExport;
import dev.starlane.rdf.internal.Input;
import dev.starlane.rdf.internal.ReadOptions;
import dev.starlane.server.StarlaneServer;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoreWriter;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.jena.sparql.core.DatasetGraph;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What clients and caches keep when the data changes. */
@Timeout(120)
class ChangingDataTest {
    private static final String BOOKS = "SELECT * { ?s a :Book ; :title ?t ; :by ?a . ?a :name ?n }";
    private static final String IN_GRAPH = "SELECT * { GRAPH :g { ?s :note ?o } }";

    /** Shifts every position, and adds to the predicates of {@link #BOOKS} without adding to its answer. */
    private static final String UNRELATED =
            ":a a :Album ; :about [ :about :b1 ] ; :title 'no book' . :f { :a :about 1 } ";

    @TempDir
    Path temp;

    private static String books(int count, IntFunction<String> title) {
        return IntStream.range(0, count)
                .mapToObj(i ->
                        ":b" + i + " a :Book ; :title '" + title.apply(i) + "' ; :by [ :name 'author " + i + "' ] .\n")
                .collect(Collectors.joining("", ":g { :b1 :note 1 }\n", ""));
    }

    private void build(String trig, long sliceWeight) throws IOException {
        Path file = Files.writeString(temp.resolve("data.trig"), Clients.PREFIX + trig);
        StoreWriter.plain(ReadOptions.DEFAULTS, Progress.NONE)
                .withSliceWeight(sliceWeight)
                .write(List.of(Input.of(file)), temp.resolve("store"));
    }

    private StarlaneServer serve(String trig, long sliceWeight) throws IOException {
        build(trig, sliceWeight);
        return StarlaneServer.builder()
                .port(0)
                .dataset("data", temp.resolve("store"))
                .reloadInterval(Duration.ofMillis(20))
                .trustProxy("127.0.0.1")
                .start();
    }

    /** Builds the store again, and waits until the server has taken it up. */
    private void rebuild(StarlaneServer server, String trig, long sliceWeight) throws Exception {
        build(trig, sliceWeight);
        String version = Store.versionAt(temp.resolve("store")).orElseThrow();
        while (!get(server.uri("data"), "Accept", Routes.DESCRIPTOR_TYPE).body().contains(version)) Thread.sleep(10);
    }

    private StarlaneClient.Builder shipping(URI source) {
        return Clients.of(source).strategy(Strategy.SHIP).cacheDirectory(temp.resolve("cache"));
    }

    /** The URL and the ETag of the partition for a star. */
    private static List<String> published(StarlaneServer server, String star) {
        String plan = get(URI.create(server.uri("data") + "/plan?strategy=ship&bgp=" + URLEncoder.encode(star, UTF_8)))
                .body();
        String url =
                Json.readEdited("the plan", plan).at("/steps/0/partitions/0").asText();
        HttpResponse<String> file = get(URI.create(server.uri("data") + "/" + url));
        assertThat(file.body()).startsWith("$HDT");
        return List.of(url, file.headers().firstValue("ETag").orElseThrow(), file.body());
    }

    @Test
    void aPartitionWithTheSameTriplesKeepsItsUrlAndItsPlaceInCaches() throws Exception {
        String data = books(50, i -> "title " + i);
        String typed = "?s a <http://e/Book> ; <http://e/title> ?t";
        try (StarlaneServer server = serve(data, Spans.SLICE_WEIGHT)) {
            assertThat(Clients.agrees(shipping(server.uri("data")), BOOKS, Clients.parse(data))
                            .partitionsDownloaded())
                    .isEqualTo(2);
            Clients.agrees(shipping(server.uri("data")), IN_GRAPH, Clients.parse(data));
            List<String> same = published(server, typed);
            List<String> changing = published(server, "?s <http://e/title> ?t");

            rebuild(server, UNRELATED + data, Spans.SLICE_WEIGHT);
            DatasetGraph changed = Clients.parse(UNRELATED + data);
            assertThat(published(server, typed)).isEqualTo(same);
            assertThat(published(server, "?s <http://e/title> ?t")).doesNotContainAnyElementsOf(changing);
            QueryReport first = Clients.agrees(shipping(server.uri("data")), BOOKS, changed);
            assertThat(first.partitionsDownloaded()).isZero();
            // The descriptor, the stamps and the catalog.
            assertThat(first.requests()).isEqualTo(3);
            assertThat(Clients.agrees(shipping(server.uri("data")), BOOKS, changed)
                            .requests())
                    .isEqualTo(1);
            assertThat(Clients.agrees(shipping(server.uri("data")), IN_GRAPH, changed)
                            .partitionsDownloaded())
                    .isZero();

            URI never = URI.create(server.uri("data") + "/" + same.get(0).replaceFirst("[0-9a-f]{32}", "0".repeat(32)));
            assertThat(get(never).statusCode()).isEqualTo(409);
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {Spans.SLICE_WEIGHT, 150_000})
    void aFewChangedSubjectsCostAFractionOfTheirPartitions(long sliceWeight) throws Exception {
        String data = books(2000, i -> Digests.of("" + i));
        String changed = books(2000, i -> i % 400 == 0 ? "new" : Digests.of("" + i));
        try (StarlaneServer server = serve(data, sliceWeight)) {
            long cold = Clients.agrees(shipping(server.uri("data")), BOOKS, Clients.parse(data))
                    .bytesReceived();
            rebuild(server, changed, sliceWeight);
            assertThat(Clients.agrees(shipping(server.uri("data")), BOOKS, Clients.parse(changed))
                            .bytesReceived())
                    .isLessThan(cold / 4);
            assertThat(Clients.agrees(shipping(server.uri("data")), BOOKS, Clients.parse(changed))
                            .requests())
                    .isEqualTo(1);
        }
    }

    @Test
    void aDamagedNoteOrEarlierPartitionIsNotUsed() throws Exception {
        String changed = books(600, i -> i == 0 ? "new" : "title " + i);
        try (StarlaneServer server = serve(books(600, i -> "title " + i), Spans.SLICE_WEIGHT)) {
            Clients.agrees(shipping(server.uri("data")), BOOKS, Clients.parse(books(600, i -> "title " + i)));
            rebuild(server, changed, Spans.SLICE_WEIGHT);
            for (String suffix : List.of(".hdt.zst", ".txt")) {
                for (Path file : Clients.filesIn(temp.resolve("cache"))) {
                    if (!file.toString().endsWith(suffix)) continue;
                    byte[] bytes = Files.readAllBytes(file);
                    bytes[20] ^= 1;
                    Files.write(file, bytes);
                }
                assertThat(Clients.agrees(shipping(server.uri("data")), BOOKS, Clients.parse(changed))
                                .partitionsDownloaded())
                        .isEqualTo(2);
            }
        }
    }

    /** Random changes that reach each partition of {@link #BOOKS} in some versions and not in others. */
    private static List<String> versions(Random random, int count) {
        Map<Integer, String> statements = new TreeMap<>();
        IntConsumer write = i -> statements.put(
                i,
                i % 2 == 0
                        ? ":b" + i + " a :Book ; :title 't" + random.nextInt(1000) + "' ; :by :p"
                                + (2 * random.nextInt(500) + 1) + " ."
                        : ":p" + i + " :name 'n" + random.nextInt(1000) + "' .");
        IntStream.range(0, 1400).forEach(write);
        // A book and its author, one of which changes each time, so that no two versions have the same answer.
        List<String> witness = List.of(":w a :Book ; :by :v ; :title ", ":v :name ");
        for (int kind = 0; kind < 2; kind++) statements.put(2000 + kind, witness.get(kind) + "-1 .");
        List<String> versions = new ArrayList<>();
        for (int version = 0; version < count; version++) {
            int kind = random.nextInt(2);
            random.ints(random.nextBoolean() ? 3 : 200, 0, 800).forEach(i -> write.accept(2 * i + kind));
            statements.put(2000 + kind, witness.get(kind) + version + " .");
            statements.remove(2 * random.nextInt(700) + kind);
            statements.put(
                    -version,
                    ":x a :A" + version + " ; :a" + random.nextInt(100) + " [] . :f" + version + " { :x :a 1 }");
            versions.add(String.join("\n", statements.values()));
        }
        return versions;
    }

    @ParameterizedTest
    @ValueSource(longs = {Spans.SLICE_WEIGHT, 20_000})
    void runningQueriesSeeExactlyOneVersion(long sliceWeight) throws Exception {
        List<String> versions = versions(new Random(sliceWeight), 5);
        List<List<String>> answers = versions.stream()
                .map(data -> Answers.ofJena(Clients.PREFIX + BOOKS, Clients.parse(data)))
                .toList();
        assertThat(answers).doesNotHaveDuplicates();
        var limits = new StaticExport.Limits(300, 500_000);
        var done = new AtomicBoolean();
        ExecutorService pool = Executors.newCachedThreadPool();
        try (StarlaneServer server = serve(versions.get(0), sliceWeight);
                var host = new LoopbackServer(LoopbackServer.files(temp.resolve("site"), true))) {
            StaticExport.write(Store.open(temp.resolve("store")), temp.resolve("site"), limits);
            // All share one cache directory, and so meet each other's partitions of other versions.
            List<StarlaneClient.Builder> clients = List.of(
                    shipping(server.uri("data")),
                    shipping(server.uri("data")).strategy(Strategy.AUTO),
                    shipping(server.uri("data")).strategy(Strategy.SMARTKG_PLUS),
                    shipping(host.uri("/")));
            List<Future<Set<Integer>>> readers = clients.stream()
                    .map(client -> pool.submit(() -> keepAsking(client, answers, done)))
                    .toList();
            for (int version = 1; version < versions.size(); version++) {
                rebuild(server, versions.get(version), sliceWeight);
                StaticExport.write(Store.open(temp.resolve("store")), temp.resolve("site"), limits);
                for (StarlaneClient.Builder builder : clients) {
                    try (StarlaneClient client = builder.build()) {
                        assertThat(Answers.lines(client.select(Clients.PREFIX + BOOKS)))
                                .isEqualTo(answers.get(version));
                    }
                }
            }
            done.set(true);
            for (Future<Set<Integer>> reader : readers) {
                assertThat(reader.get()).doesNotContain(-1).hasSizeGreaterThan(1);
            }
        } finally {
            done.set(true);
            pool.shutdown();
        }
    }

    /** Returns the version of each answer, or -1 for one that no version has. */
    private static Set<Integer> keepAsking(
            StarlaneClient.Builder builder, List<List<String>> answers, AtomicBoolean done) {
        Set<Integer> seen = new HashSet<>();
        while (!done.get()) {
            try (StarlaneClient client = builder.build()) {
                for (int i = 0; i < 2; i++) {
                    seen.add(answers.indexOf(Answers.lines(client.select(Clients.PREFIX + BOOKS))));
                }
            }
        }
        return seen;
    }

    @Tag("external")
    @Test
    void nginxKeepsWhatHasNotChanged() throws Exception {
        String data = books(50, i -> "title " + i);
        try (StarlaneServer server = serve(data, Spans.SLICE_WEIGHT);
                var proxy = new NginxProcess(temp, server.uri(), server.uri(), UnaryOperator.identity())) {
            StarlaneClient.Builder cold = Clients.of(proxy.root.resolve("data")).strategy(Strategy.SHIP);
            Clients.agrees(cold, BOOKS, Clients.parse(data));
            rebuild(server, UNRELATED + data, Spans.SLICE_WEIGHT);
            Clients.agrees(cold, BOOKS, Clients.parse(UNRELATED + data));
            String retitled = books(50, i -> "new " + i);
            rebuild(server, retitled, Spans.SLICE_WEIGHT);
            Clients.agrees(cold, BOOKS, Clients.parse(retitled));
            // nginx logs a request after it has answered.
            while (partitionRequests(proxy).size() < 6) Thread.sleep(10);
            assertThat(partitionRequests(proxy).stream().filter(line -> line.contains(" HIT ")))
                    .hasSize(3);
        }
    }

    private static List<String> partitionRequests(NginxProcess proxy) throws IOException {
        return proxy.accessLog().stream().filter(line -> line.contains(".hdt ")).toList();
    }
}
