package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.starlane.server.StarlaneServer;
import dev.starlane.shard.internal.ShardMap;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** {@code ldf inspect} lists the same classes and predicates for each kind of source. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class InspectUrlTest {
    private static final String DATA =
            ":a a :Book ; :title 'A', 'Aa', 'Aaa', 'Aaaa' . :b a :Book, :Novel . :g { :c a :Shelf ; :holds :a, :b }";
    private static final String TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";

    private Path temp;
    private Path store;
    private StarlaneServer server;

    @BeforeAll
    void serve(@TempDir Path directory) throws IOException {
        temp = directory;
        store = Clients.store(temp.resolve("store"), DATA);
        Files.writeString(temp.resolve("d.trig"), Clients.PREFIX + DATA);
        CommandRun.of("export", store, "--static", temp.resolve("site")).out();
        server = StarlaneServer.builder().port(0).dataset("d", store).start();
    }

    @AfterAll
    void stop() {
        server.close();
    }

    private static List<String> contents(Object source) throws IOException {
        List<String> lines = new ArrayList<>();
        for (JsonNode part : CommandRun.of("inspect", source, "--json").json().get("contents")) {
            lines.add(part.get("graphs").asText() + " " + part.get("triples") + " "
                    + part.get("counts").asText());
            for (String list : List.of("classes", "predicates")) {
                part.get(list)
                        .forEach(term ->
                                lines.add(term.get("iri").asText().replace("http://e/", "") + " " + term.get("count")));
            }
        }
        return lines;
    }

    @Test
    void everyKindOfSourceTellsItsClassesAndPredicates() throws IOException {
        try (var files = new LoopbackServer(LoopbackServer.files(temp, true));
                var stock = new LoopbackServer(new StockFragments(Clients.parse(DATA)))) {
            for (Object source : List.of(
                    store,
                    server.uri("d"),
                    server.uri("d") + "/sparql",
                    files.uri("/site/"),
                    files.uri("/d.trig"),
                    stock.uri("/data"))) {
                assertThat(contents(source))
                        .as("%s", source)
                        .containsExactly(
                                "default 7 exact",
                                "Book 2",
                                "Novel 1",
                                "title 4",
                                TYPE + " 3",
                                "named 3 exact",
                                "Shelf 1",
                                "holds 2",
                                TYPE + " 1");
            }
            assertThat(files.seen).noneMatch(request -> request.uri().getPath().contains(".hdt"));
        }
    }

    @Test
    void shardsAreCountedTogether() throws IOException {
        CommandRun.of("shard", store, "--shards", 2, "--method", "hash", "--out", temp.resolve("shards"))
                .out();
        try (var shards = StarlaneServer.builder()
                        .port(0)
                        .dataset("shard-0", temp.resolve("shards/shard-0"))
                        .dataset("shard-1", temp.resolve("shards/shard-1"))
                        .start();
                var files = new LoopbackServer(LoopbackServer.files(temp, false))) {
            ShardMap map = ShardMap.read(temp.resolve("shards"));
            List<String> urls = map.locations().stream()
                    .map(name -> shards.uri(name).toString())
                    .toList();
            Files.write(temp.resolve(ShardMap.FILE_NAME), new ShardMap(urls, map.versions(), map.layout()).toBytes());
            assertThat(contents(files.uri("/" + ShardMap.FILE_NAME))).isEqualTo(contents(store));
        }
    }

    @Test
    void theTextShortensTermsAndKeepsToTheLimit() {
        assertThat(CommandRun.of("inspect", server.uri("d"), "--max-terms", 1).out())
                .containsSubsequence(
                        "Starlane server",
                        "7 in the default graph",
                        "3 in the named graphs",
                        "Main classes in the default graph",
                        "2  :Book",
                        "4  :title",
                        "1  :Shelf")
                .doesNotContain("Novel");
        assertThat(CommandRun.of("inspect", store).out())
                .containsSubsequence("families", "Main classes", "1  :Novel", "3  rdf:type");
    }

    @Test
    void aLargeFragmentsServerIsSampledAndAskedForCounts() throws IOException {
        try (var stock = new LoopbackServer(new StockFragments(Clients.parse(Clients.chains(2000) + ":z a :Book .")))) {
            assertThat(contents(stock.uri("/data"))).containsExactly("default 4001 estimates", "Book 1", "q 2000");
            assertThat(stock.seen).hasSizeLessThan(100);
        }
    }

    @Test
    void anEndpointThatWillNotCountEverythingIsSampled() throws IOException {
        var onward = LoopbackServer.redirect(307, server.uri("d"));
        try (var strict = new LoopbackServer(exchange -> {
            String query = LoopbackServer.parameters(exchange).getOrDefault("query", "");
            if (query.contains("GROUP BY") && query.split("LIMIT", -1).length < 3) {
                LoopbackServer.send(exchange, 500, "text/plain", "Too costly");
            } else {
                onward.handle(exchange);
            }
        })) {
            assertThat(contents(strict.uri("/d/sparql"))).startsWith("default null sample", "Book 2");
            assertThat(CommandRun.of("inspect", strict.uri("/d/sparql")).out())
                    .contains("not counted", "counted in a sample");
        }
    }
}
