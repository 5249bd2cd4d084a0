package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.client.QueryReport;
import dev.starlane.cost.Strategy;
import dev.starlane.server.StarlaneServer;
import java.io.IOException;
import java.nio.file.Path;
import org.apache.jena.sparql.core.DatasetGraph;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The strategies that use a Starlane server's Hydra interface. */
class FragmentStrategiesTest {
    private static final String DATASET = Clients.chains(20)
            + "_:a :p _:b ; :r 1 . _:b :q _:a . _:g { _:b :p <http://e/a\\u0020b> . <http://e/a\\u0020b> :q 2 }";
    private static final DatasetGraph DATA = Clients.parse(DATASET);

    @TempDir
    Path temp;

    private StarlaneServer serve() {
        return StarlaneServer.builder()
                .dataset("d é", Clients.store(temp.resolve("store"), DATASET))
                .maxPageRows(3)
                .port(0)
                .start();
    }

    @ParameterizedTest
    @EnumSource(names = {"TPF", "BRTPF"})
    void onlyFragmentsOfOneVersionAreRequested(Strategy strategy) throws IOException {
        try (var server = serve();
                var proxy = new FaultyProxy(server.uri(), 1);
                var client =
                        Clients.of(proxy.uri("/d%20%C3%A9")).strategy(strategy).build()) {
            Clients.agrees(client, "SELECT * { ?s :p ?o . ?o :q ?n }", DATA);
            Clients.agrees(client, "SELECT * { ?s :r 1 ; :p ?o . ?o :q ?n }", DATA);
            Clients.agrees(client, "SELECT * { GRAPH ?g { ?s :p ?o . ?o :q ?n } }", DATA);
            assertThat(proxy.requests.subList(1, proxy.requests.size()))
                    .allMatch(line -> line.matches("GET /d%20%C3%A9\\?.*version=.*"));
            assertThat(proxy.requests.stream().anyMatch(line -> line.contains("values=")))
                    .isEqualTo(strategy == Strategy.BRTPF);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SMARTKG", "SMARTKG_PLUS"})
    void blankNodesJoinBetweenPartitionsAndFragments(Strategy strategy) throws IOException {
        try (var server = serve();
                var proxy = new FaultyProxy(server.uri(), 1)) {
            QueryReport report = Clients.agrees(
                    Clients.of(proxy.uri("/d%20%C3%A9")).strategy(strategy),
                    "SELECT * { ?s :r ?x ; :p ?o . ?o :q ?s }",
                    DATA);
            assertThat(report.stars())
                    .extracting(QueryReport.Star::site)
                    .containsExactlyInAnyOrder("client", strategy == Strategy.SMARTKG ? "tpf" : "brtpf");
            assertThat(proxy.requests)
                    .anyMatch(line -> line.contains("genid"))
                    .noneMatch(line -> line.contains("/match") || line.contains("/run"));
        }
    }

    @ParameterizedTest
    @EnumSource(Strategy.class)
    void termsThatLookLikeTheServersOwnAreData(Strategy strategy) throws IOException {
        int port = LoopbackServer.freePort();
        String skolem = "<http://127.0.0.1:" + port + "/.well-known/genid/d/";
        var awkward = AwkwardTerms.with(
                skolem + "b0>",
                skolem + "!x>",
                "<http://e/a\\u0020b>",
                "<http://e/\\u003Ca\\u003E>",
                "'1'^^<http://e/a\\u0020b>");
        String dataset = awkward.trig(1000) + "_:b0 :q 0 . :blank :p _:b0 .";
        try (var server = serve(dataset, port);
                var client = Clients.of(server.uri("d")).strategy(strategy).build()) {
            awkward.check(client, Clients.parse(dataset));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"TPF", "BRTPF"})
    void aGraphThatIsNamedLikeTheMetadataIsData(Strategy strategy) throws IOException {
        int port = LoopbackServer.freePort();
        String dataset = ":a :p 1 . <http://127.0.0.1:" + port + "/d#metadata> { :a :p 2 }";
        try (var server = serve(dataset, port)) {
            var client = Clients.of(server.uri("d")).strategy(strategy);
            Clients.agrees(client, Clients.EVERYTHING, Clients.parse(dataset));
            Clients.agrees(client, "SELECT * { GRAPH ?g { ?s :p ?o } }", Clients.parse(dataset));
        }
    }

    @ParameterizedTest
    @EnumSource(Strategy.class)
    void literalsThatStrictParsersRefuseAreJoined(Strategy strategy) throws IOException {
        String dataset = """
                :a :p 'x'@en_US, '2020-01-01T00:00:00.123456789012345678901Z'^^xsd:dateTime .
                :b :q 'x'@en_US . :c :q 'x'@en .
                :d :q '2020-01-01T00:00:00.123456789012345678901Z'^^xsd:dateTime .
                """;
        try (var server =
                        serve("PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> " + dataset + Clients.chains(1000), 0);
                var client = Clients.of(server.uri("d")).strategy(strategy).build()) {
            assertThat(Answers.lines(client.select(Clients.PREFIX + "SELECT ?s { :a :p ?o . ?s :q ?o }")))
                    .containsExactly("<http://e/b>\n", "<http://e/d>\n");
        }
    }

    private StarlaneServer serve(String dataset, int port) {
        return StarlaneServer.builder()
                .dataset("d", Clients.store(temp.resolve("store"), dataset))
                .port(port)
                .start();
    }
}
