package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import dev.starlane.cli.RandomAnalytics.Generated;
import dev.starlane.client.StarlaneClient;
import dev.starlane.cost.Strategy;
import dev.starlane.engine.internal.Deadline;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Resources;
import dev.starlane.engine.internal.TermSpace;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.protocol.internal.Compression;
import dev.starlane.protocol.internal.MatchRequest;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.protocol.internal.RunRequest;
import dev.starlane.server.StarlaneServer;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.core.DatasetGraph;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The route {@code run}: with servers that lack it, with shards, and with requests that no client would send. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class RunRouteTest {
    private static final int MUTATIONS = 8 * Integer.getInteger("starlane.randomGraphs", 2);
    private static final MatchRequest.Limits LIMITS = new MatchRequest.Limits(1 << 20, 256, 1000);

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final List<RandomCase> cases = new ArrayList<>();
    private StarlaneServer server;

    @BeforeAll
    void serve(@TempDir Path directory) throws IOException {
        var random = new RandomData(Integer.getInteger("starlane.firstSeed", 1000));
        var computing = new RandomAnalytics(random);
        Path file = Files.writeString(directory.resolve("data.trig"), computing.dataset());
        DatasetGraph data = RDFParser.source(file).toDatasetGraph();
        cases.addAll(RandomCase.generate(computing::query, data, 40));
        cases.addAll(RandomCase.generate(() -> Generated.plain(random.algebraQuery()), data, 15));
        server = StarlaneServer.builder()
                .dataset("g", file)
                .port(0)
                .maxPageRows(20)
                .start();
    }

    @AfterAll
    void stop() {
        server.close();
    }

    @ParameterizedTest
    @EnumSource(
            value = Strategy.class,
            names = {"AUTO", "SERVER"})
    void aServerWithoutItIsAskedOnlyForPatterns(Strategy strategy) throws IOException {
        try (var older = new LoopbackServer(exchange -> {
                    if (isRun(exchange.getRequestURI())) {
                        LoopbackServer.send(exchange, 404, "text/plain", "No such route");
                    } else {
                        relay(exchange, exchange.getRequestBody().readAllBytes(), false);
                    }
                });
                StarlaneClient client =
                        Clients.of(older.uri("/g")).strategy(strategy).build()) {
            cases.forEach(each -> each.check(client::select, strategy.label()));
            assertThat(older.seen).isNotEmpty().noneMatch(seen -> isRun(seen.uri()));
        }
    }

    @Test
    void aMutatedRequestIsAnsweredOrRefusedInWords() throws IOException {
        var random = new Random(1);
        Set<Integer> statuses = new HashSet<>();
        for (byte[] request : requestsFor(cases.stream().map(RandomCase::query).toList()).stream()
                .limit(60)
                .toList()) {
            for (int i = 0; i < MUTATIONS; i++) {
                byte[] bytes = Compression.decompress("test", request, LIMITS.maxBytes());
                // Most bytes are text. The small ones are the kinds, counts and variables that make the plan.
                int[] small = IntStream.range(0, bytes.length)
                        .filter(at -> bytes[at] >= 0 && bytes[at] < 20)
                        .toArray();
                int at = i % 4 == 0 ? random.nextInt(bytes.length) : small[random.nextInt(small.length)];
                bytes[at] = (byte) (i % 4 == 0 ? random.nextInt() : i % 4 == 1 ? bytes[at] ^ 1 : 2 * random.nextInt(8));
                HttpResponse<byte[]> reply = post(Compression.compress(bytes, bytes.length));
                assertThat(reply.statusCode())
                        .as("%s at %d: %s", HexFormat.of().formatHex(bytes), at, new String(reply.body(), UTF_8))
                        .isIn(200, 400, 404, 409, 413);
                assertThat(reply.body()).isNotEmpty();
                statuses.add(reply.statusCode());
            }
        }
        assertThat(statuses).contains(200, 400);
    }

    @Test
    void aContinuationFitsOnlyItsOwnRequest() throws IOException {
        TermSpace terms = QueryContext.start(new Deadline(null), Resources.of(1 << 24), null)
                .terms();
        Function<byte[], RunRequest> decode =
                message -> RunRequest.decode(message, LIMITS, (version, graph) -> terms::id);
        MatchRequest own =
                decode.apply(requestsFor(List.of(Clients.EVERYTHING)).get(1)).page();
        MatchRequest other = decode.apply(
                        requestsFor(List.of("SELECT ?s ?o { ?s ?p ?o }")).get(1))
                .page();
        assertThat(own.continuation()).isNotEmpty();
        assertThat(post(new RunRequest(own, null, null).encode(terms)).statusCode())
                .isEqualTo(200);
        HttpResponse<byte[]> reply = post(new RunRequest(other.next(20, own.continuation()), null, null).encode(terms));
        assertThat(reply.statusCode()).isEqualTo(400);
        assertThat(new String(reply.body(), UTF_8)).contains("continuation is not from this request");
    }

    @Test
    void shardsReturnPartialAggregates(@TempDir Path directory) throws IOException {
        String triples = IntStream.range(0, 5000)
                .mapToObj(i -> ":s%d :kind :k%d ; :label '%s' ; :n %d .\n".formatted(i, i % 3, Digests.of("" + i), i))
                .collect(Collectors.joining());
        Path shards = directory.resolve("shards");
        CommandRun.of(
                        "shard",
                        Clients.store(directory.resolve("store"), triples),
                        "--out",
                        shards,
                        "--method",
                        "hash",
                        "--shards",
                        3)
                .out();
        DatasetGraph data = Clients.parse(triples);
        try (var cluster = new ShardCluster(shards);
                StarlaneClient client =
                        cluster.client().strategy(Strategy.SERVER).build()) {
            for (String query : List.of(
                    "SELECT ?k (COUNT(*) AS ?c) (AVG(?n) AS ?mean) (MAX(?l) AS ?last) { ?s :kind ?k ; :n ?n ; :label ?l } GROUP BY ?k",
                    "SELECT (COUNT(DISTINCT ?k) AS ?c) { ?s :kind ?k FILTER EXISTS { ?s :label ?l } }",
                    "SELECT ?l { ?s :label ?l } ORDER BY ?l LIMIT 2")) {
                assertThat(Clients.agrees(client, query, data).bytesReceived())
                        .as(query)
                        .isLessThan(4000);
            }
        }
    }

    /** The messages that a client sends to the route for some queries. */
    private List<byte[]> requestsFor(List<String> queries) throws IOException {
        List<byte[]> messages = new CopyOnWriteArrayList<>();
        try (var recorder = new LoopbackServer(exchange -> {
                    byte[] body = exchange.getRequestBody().readAllBytes();
                    if (isRun(exchange.getRequestURI())) {
                        messages.add(
                                body.length > 0
                                        ? body
                                        : Base64.getUrlDecoder()
                                                .decode(LoopbackServer.parameters(exchange)
                                                        .get(Routes.REQUEST_PARAMETER)));
                    }
                    relay(exchange, body, true);
                });
                StarlaneClient client =
                        Clients.of(recorder.uri("/g")).strategy(Strategy.SERVER).build()) {
            queries.forEach(query -> Answers.lines(client.select(query)));
        }
        return messages;
    }

    private static boolean isRun(URI uri) {
        return uri.getPath().endsWith("/" + Routes.RUN);
    }

    private void relay(HttpExchange exchange, byte[] body, boolean withCapabilities) throws IOException {
        String accept = exchange.getRequestHeaders().getFirst("Accept");
        HttpResponse<byte[]> reply = send(HttpRequest.newBuilder(server.uri("g").resolve(exchange.getRequestURI()))
                .header(
                        "Accept",
                        withCapabilities ? accept : accept.replace(Routes.BRIEF_DESCRIPTOR, Routes.DESCRIPTOR_TYPE))
                .method(exchange.getRequestMethod(), HttpRequest.BodyPublishers.ofByteArray(body)));
        String type = reply.headers().firstValue("Content-Type").orElseThrow();
        byte[] answer = reply.body();
        if (!withCapabilities && type.startsWith(Routes.DESCRIPTOR_TYPE)) {
            answer = ((ObjectNode) new ObjectMapper().readTree(answer))
                    .without("capabilities")
                    .toString()
                    .getBytes(UTF_8);
        }
        for (String name : List.of(Routes.VERSION_HEADER, "Content-Encoding")) {
            reply.headers()
                    .firstValue(name)
                    .ifPresent(value -> exchange.getResponseHeaders().add(name, value));
        }
        LoopbackServer.send(exchange, reply.statusCode(), type, answer);
    }

    private HttpResponse<byte[]> post(byte[] message) {
        return send(HttpRequest.newBuilder(URI.create(server.uri("g") + "/" + Routes.RUN))
                .POST(HttpRequest.BodyPublishers.ofByteArray(message)));
    }

    private HttpResponse<byte[]> send(HttpRequest.Builder request) {
        return http.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray())
                .join();
    }
}
