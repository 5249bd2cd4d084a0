package dev.starlane.update;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.starlane.client.StarlaneClient;
import dev.starlane.store.StoreBuilder;
import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.sparql.core.DatasetGraph;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoreUpdaterTest {
    @TempDir
    Path directory;

    private Path store(String trig) {
        return Stores.build(trig, directory.resolve("store"));
    }

    private static void assertHolds(Path store, String trig) {
        Stores.assertHolds(store, Stores.parse(trig), trig);
    }

    private static Map<Path, Long> files(Path store) throws IOException {
        try (Stream<Path> all = Files.walk(store)) {
            return all.filter(Files::isRegularFile)
                    .collect(
                            Collectors.toMap(file -> file, file -> file.toFile().lastModified()));
        }
    }

    @Test
    void onlyRealChangesCountAndWithoutAnyNothingIsWritten() throws IOException {
        Path store = store(":a :p 1, 2 .");
        Map<Path, Long> before = files(store);
        String request =
                Stores.PREFIX + "DELETE DATA { :a :p 1, 7 } ; INSERT DATA { :a :p 2, 3, 4 } ; DELETE WHERE { ?s ?p 4 }";
        assertThat(StoreUpdater.of(store).sparql(request).dryRun()).isEqualTo(new UpdateReport(2, 2));
        assertThat(StoreUpdater.of(store)
                        .sparql(Stores.PREFIX + "DELETE DATA { :a :p 1 } ; INSERT DATA { :a :p 1 }")
                        .apply())
                .isEqualTo(new UpdateReport(0, 0));
        StoreUpdater.of(store)
                .sparql(Stores.PREFIX + "INSERT DATA { :b :p 1 } ; DELETE WHERE { :b ?p ?o }")
                .apply();
        assertThat(files(store)).isEqualTo(before);
        assertThat(StoreUpdater.of(store).sparql(request).apply()).isEqualTo(new UpdateReport(2, 2));
        assertHolds(store, ":a :p 2, 3 .");
    }

    @Test
    void aFailureInALaterChangeLeavesTheStoreAsItWas() throws IOException {
        Path store = store(":a :p 1 . :g { :a :p 2 }");
        Map<Path, Long> before = files(store);
        Supplier<StoreUpdater> cleared = () -> StoreUpdater.of(store)
                .sparql(Stores.PREFIX + "CLEAR DEFAULT ; INSERT { :b :p ?o } WHERE { GRAPH :g { ?s ?p ?o } }");
        assertThatThrownBy(cleared.get().add("bad.nt", Stores.bytes("<x:a> <x:p> oops ."))::apply)
                .hasMessageStartingWith("bad.nt, line 1");
        assertThatThrownBy(cleared.get().sparql("COPY <x:typo> TO <x:g>")::apply)
                .hasMessageContaining("no graph <x:typo>");
        assertThatThrownBy(cleared.get().sparql("CREATE GRAPH <x:g>")::apply).hasMessageContaining("it exists");
        assertThatThrownBy(() -> cleared.get().sparql("INSERT DATA {\n ?s <x:p> 1 }"))
                .hasMessageContaining("Syntax error in the update")
                .hasMessageContaining("line 2");
        assertThat(files(store)).isEqualTo(before);
        assertThatThrownBy(StoreUpdater.of(directory).sparql("")::apply).hasMessageContaining("is not a store");
    }

    @Test
    void addedBlankNodesAreNewAndRemovedOnesGoByTheirLabels() {
        String data = "_:x :p [ :q 1 ] . :r :reifies <<( _:x :p 2 )>> . ";
        Path store = store(data);
        for (int round = 0; round < 2; round++) {
            StoreUpdater.of(store)
                    .add("same.ttl", Stores.bytes(Stores.PREFIX + data))
                    .apply();
        }
        assertHolds(store, data + data.replace("_:x", "_:y") + data.replace("_:x", "_:z"));

        Path other = Stores.build("[] :p 1 . [] :p 2 .", directory.resolve("other"));
        String label;
        try (var client = StarlaneClient.builder().source(other).build();
                var rows = client.select("SELECT ?b { ?b ?p 1 }")) {
            label = rows.next().get("b").getBlankNodeLabel();
        }
        StoreUpdater.of(other)
                .remove("old.ttl", Stores.bytes("_:" + label + " <x:p> 1 . [] <x:p> 2 ."))
                .sparql("INSERT { ?b <x:q> [ <x:r> ?o ] } WHERE { ?b ?p ?n VALUES ?o { 3 4 } }")
                .apply();
        assertHolds(other, "[] :p 2 ; :q [ :r 3 ], [ :r 4 ] .");
    }

    @Test
    void aPatchIsAppliedInOrderWithItsTransactionsLabelsAndPrefixes() {
        Path store = store(":a :p 'old' .");
        String patch = """
                H id <uuid:0686c69d-8f89-4496-acb5-744f0157a8db> .
                TX .
                PA "e" "http://example.org/" .
                A <x:a> <x:p> "brief" .
                D <x:a> <x:p> "brief" .
                D <x:a> <x:p> "old" .
                A _:node <x:p> "é"@FR <x:g> .
                A _:node <x:p> "gone" .
                TC .
                TX .
                PD "e" .
                D _:node <x:p> "é"@fr <x:g> .
                A <x:a> <x:p> "aborted" .
                TA .
                """;
        assertThat(StoreUpdater.of(store).patch("one.rdfp", Stores.bytes(patch)).apply())
                .isEqualTo(new UpdateReport(2, 1));
        StoreUpdater.of(store)
                .patch("two.rdfp", Stores.bytes("D <_:node> <x:p> \"gone\" ."))
                .apply();
        assertHolds(store, ":g { [] :p 'é'@fr }");
        assertThat(Store.open(store).prefixes()).containsOnlyKeys("", "e");
        for (String bad : List.of(
                "TX .\nA <x:a> <x:p> 1 .\n",
                "A <x:a> <x:p> .",
                "A 1 <x:p> 1 .",
                "A ?s <x:p> 1 .",
                "X .",
                "A <x:a> <x:p> \"cut")) {
            assertThatThrownBy(StoreUpdater.of(store).patch("bad.rdfp", Stores.bytes(bad))::apply)
                    .as(bad)
                    .hasMessageStartingWith("bad.rdfp is not a valid RDF Patch: ")
                    .hasMessageNotContaining("TA outside");
        }
    }

    @Test
    void aPatchsLabelsAreKeptWholeAndOnlyWhereTheyAreLabels() {
        Path store = store("");
        String rows = """
                _:x <x:p_:q#> _:y.
                _:x <x:p> "_:a \\" _:b" . # it's _:c
                _:aXb <x:p> \"""a " _:d
                _:e\""" .
                _:y <x:p> <<( _:x <x:p> '' )>> .
                _:y <x:p> _:é.1 .
                """;
        StoreUpdater.of(store)
                .patch("p.rdfp", Stores.bytes(rows.replaceAll("(?m)^(?=_:\\w+ <)", "A ")))
                .apply();
        assertHolds(store, rows);
    }

    @Test
    void whatATemplateMakesThatIsNoRdfIsLeftOut() {
        Path store = store(":a :p 1, <<( :a :p 1 )>>, :b .");
        StoreUpdater.of(store)
                .sparql("INSERT { ?o ?p ?s . ?s ?p ?unbound . GRAPH ?o { ?s ?o <<( ?o ?p ?s )>> } } WHERE { ?s ?p ?o }")
                .apply();
        assertHolds(store, ":a :p 1, <<( :a :p 1 )>>, :b . :b :p :a . :b { :a :b <<( :b :p :a )>> }");
    }

    @Test
    void loadReadsOnlyTheFilesThatAreAllowed() throws IOException {
        Path store = store("");
        Path open = Files.createDirectory(directory.resolve("open"));
        Files.writeString(open.resolve("data.ttl"), "<x:a> <x:p> 1 .");
        Files.writeString(open.resolve("half.ttl"), "<x:a> <x:p> 2 . oops");
        Path closed = Files.writeString(directory.resolve("open-not.ttl"), "<x:a> <x:p> 3 .");
        String base = open.toUri().toString();
        assertThatThrownBy(StoreUpdater.of(store).sparql("LOAD <data.ttl>", base)::apply)
                .hasMessageContaining("--allow-load");
        for (String name : List.of(
                closed.toUri().toString(), "../open-not.ttl", "%2E%2E/open-not.ttl", "../missing.ttl", "a%00b")) {
            assertThatThrownBy(StoreUpdater.of(store).allowLoad(open).sparql("LOAD <" + name + ">", base)::apply)
                    .as(name)
                    .hasMessageContaining("may not read");
        }
        StoreUpdater.of(store)
                .allowLoad(open)
                .sparql(
                        "LOAD <data.ttl> INTO GRAPH <x:g> ; LOAD SILENT <half.ttl> ; LOAD SILENT <../open-not.ttl>",
                        base)
                .apply();
        assertHolds(store, ":g { :a :p 1 }");
    }

    @Test
    void loadFollowsNoRedirectOutOfWhatIsAllowed() throws IOException {
        List<String> asked = new CopyOnWriteArrayList<>();
        HttpServer mock = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        mock.createContext("/", exchange -> {
            String path = exchange.getRequestURI().getPath();
            asked.add(path);
            boolean moved = path.startsWith("/open/to");
            if (moved) exchange.getResponseHeaders().add("Location", path.substring("/open/to".length()));
            exchange.sendResponseHeaders(moved ? 302 : 200, 0);
            exchange.getResponseBody().write("<x:a> <x:p> 1 .".getBytes(UTF_8));
            exchange.close();
        });
        mock.start();
        try {
            String base = "http://127.0.0.1:" + mock.getAddress().getPort();
            Path store = store("");
            Function<String, StoreUpdater> load = path ->
                    StoreUpdater.of(store).allowLoad(URI.create(base + "/open")).sparql("LOAD <" + base + path + ">");
            for (String path : List.of("/opener", "/open/%2e%2e/closed", "/open/to/closed")) {
                assertThatThrownBy(load.apply(path)::apply).hasMessageContaining("may not read");
            }
            assertThatThrownBy(StoreUpdater.of(store)
                            .allowLoad(URI.create(base + "/get?f=a"))
                            .sparql("LOAD <" + base + "/get?f=b>")::apply)
                    .hasMessageContaining("may not read");
            assertThat(load.apply("/open/to/open/data").apply()).isEqualTo(new UpdateReport(1, 0));
            assertThat(asked).containsExactly("/open/to/closed", "/open/to/open/data", "/open/data");
        } finally {
            mock.stop(0);
        }
    }

    @Test
    void writersTakeTurnsAndNoneIsLost() {
        Path store = store(":n :is 0 .");
        String increment = Stores.PREFIX
                + "DELETE { :n :is ?n } INSERT { :n :is ?next } WHERE { :n :is ?n BIND (?n + 1 AS ?next) }";
        Stream.generate(() -> CompletableFuture.runAsync(
                        StoreUpdater.of(store).sparql(increment)::apply, work -> new Thread(work).start()))
                .limit(4)
                .toList()
                .forEach(CompletableFuture::join);
        assertHolds(store, ":n :is 4 .");
    }

    @Test
    void aUnionAndManyTermsInLittleMemoryGiveWhatABuildWould() {
        String many = IntStream.range(0, 5000)
                .mapToObj(i -> ":s" + i + " :p " + i + " .")
                .collect(Collectors.joining("\n"));
        Path store = Stores.build(
                Stores.parse(many + ":g { :a :p 1 }"),
                StoreBuilder.create().unionDefaultGraph(true),
                directory.resolve("store"));
        StoreUpdater.of(store)
                .memoryBytes(100_000)
                .sparql("MOVE <x:g> TO <x:h> ; DELETE DATA { <x:s7> <x:p> 7 }")
                .apply();
        assertThatThrownBy(StoreUpdater.of(store).sparql("MOVE DEFAULT TO <x:h>")::apply)
                .hasMessageContaining("union of all graphs");
        DatasetGraph expected = Stores.parse(many.replace(":s7 :p 7 .", "") + ":h { :a :p 1 }");
        assertThat(Store.versionAt(store))
                .isEqualTo(Store.versionAt(Stores.build(
                        expected, StoreBuilder.create().unionDefaultGraph(true), directory.resolve("fresh"))));
    }
}
