package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.StarlaneException;
import dev.starlane.client.StarlaneClient;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.hdt.internal.HdtFile;
import dev.starlane.protocol.internal.Descriptor;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.protocol.internal.StaticExport;
import dev.starlane.protocol.internal.StaticLayout;
import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.jena.sparql.core.DatasetGraph;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a static export shares between its versions and its named graphs, and which clients can read it. */
class StaticVersionsTest {
    private static final StaticExport.Limits SMALL_SLICES = new StaticExport.Limits(200, 100_000);
    private static final String CHAIN = "SELECT * { ?s :p ?o . ?o :q ?n }";

    @TempDir
    Path temp;

    private final List<String> warnings = new ArrayList<>();

    private Path export(String trig, StaticExport.Limits limits, StaticExport.OldClients oldClients) {
        Path site = temp.resolve("site");
        StaticExport.write(
                Store.open(Clients.store(temp.resolve("store"), trig)), site, limits, oldClients, warnings::add);
        return site;
    }

    private LoopbackServer serve() throws IOException {
        return new LoopbackServer(LoopbackServer.files(temp.resolve("site"), true));
    }

    private static String graphs(int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> ":g" + i + " { :s" + i + " :p :o" + i + " . :o" + i + " :q " + i + " . :s" + i
                        + " :after :g" + (i + 1) + " }\n")
                .collect(Collectors.joining());
    }

    private static Map<Path, FileTime> sharedFiles(Path site) throws IOException {
        Map<Path, FileTime> files = new HashMap<>();
        for (Path file : Clients.filesIn(site.resolve(Routes.SHARED))) files.put(file, Files.getLastModifiedTime(file));
        return files;
    }

    @Test
    void aNewVersionAddsOnlyTheSlicesThatChangedAndLaterDropsThoseThatNoneNeeds() throws IOException {
        String data = Clients.chains(3000);
        Path site = export(data, SMALL_SLICES, StaticExport.OldClients.NO);
        for (Path file : sharedFiles(site).keySet()) Files.setLastModifiedTime(file, FileTime.fromMillis(0));
        Map<Path, FileTime> before = sharedFiles(site);
        Path mine = Files.writeString(site.resolve(Routes.SHARED).resolve("notes.txt"), "Mine");
        String changed = ":a a :A ; :a [ :a :s9 ] . :f { :a :a 1 } " + data.replace(":q 1500 ", ":q -1 ");
        try (var server = serve()) {
            StarlaneClient.Builder client = Clients.of(server.uri("/")).cacheDirectory(temp.resolve("cache"));
            assertThat(Clients.agrees(client, CHAIN, Clients.parse(data)).partitionsDownloaded())
                    .isGreaterThan(20);
            export(changed, SMALL_SLICES, StaticExport.OldClients.NO);
            assertThat(Clients.agrees(client, CHAIN, Clients.parse(changed)).partitionsDownloaded())
                    .isEqualTo(1);
            assertThat(sharedFiles(site)).containsAllEntriesOf(before).hasSizeLessThan(before.size() + 12);

            export(changed, SMALL_SLICES.withVersionGrace(Duration.ZERO), StaticExport.OldClients.NO);
            assertThat(before.keySet().stream().filter(Files::notExists)).hasSizeBetween(2, 5);
            Clients.agrees(Clients.of(server.uri("/")), Clients.EVERYTHING, Clients.parse(changed));
            assertThat(mine).hasContent("Mine");
        }
    }

    @Test
    void aFileUnderAnotherFilesNameIsRefusedAndMendedByTheNextExport() throws IOException {
        Path site = export(Clients.chains(2000), StaticExport.Limits.DEFAULT, StaticExport.OldClients.NO);
        StaticLayout layout = StaticLayouts.of(site, 0);
        IntFunction<Path> file = predicate -> site.resolve(Routes.SHARED)
                .resolve(layout.fileOf(PartitionKey.of(predicate)).orElseThrow() + ".hdt.zst");
        Files.write(file.apply(0), Files.readAllBytes(file.apply(1)));
        try (var server = serve()) {
            Clients.fails(
                    Clients.of(server.uri("/")),
                    CHAIN,
                    StarlaneException.Kind.DAMAGED,
                    "not the file that its name stands for");
            export(Clients.chains(2000), StaticExport.Limits.DEFAULT, StaticExport.OldClients.NO);
            Clients.agrees(Clients.of(server.uri("/")), CHAIN, Clients.parse(Clients.chains(2000)));
        }
    }

    @Test
    void namedGraphsShareFilesAndRequests() throws IOException {
        DatasetGraph data = Clients.parse(graphs(2000));
        Path site = export(graphs(2000), StaticExport.Limits.DEFAULT, StaticExport.OldClients.AUTOMATIC);
        assertThat(Clients.filesIn(site)).hasSizeLessThan(12);
        try (var server = serve()) {
            // The front page, the layout and the catalog come first.
            assertThat(Clients.agrees(Clients.of(server.uri("/")), "SELECT * { GRAPH ?g { :s7 ?p ?o } }", data)
                            .requests())
                    .isEqualTo(4);
            assertThat(Clients.agrees(
                                    Clients.of(server.uri("/")),
                                    "SELECT * { GRAPH ?g { ?s :after ?h } GRAPH ?h { ?o :q ?n } }",
                                    data)
                            .requests())
                    .isEqualTo(5);
        }
    }

    @Test
    void aKnownGraphTakesOnlyItsOwnSlices() throws IOException {
        DatasetGraph data = Clients.parse(graphs(1500));
        Path site = export(graphs(1500), SMALL_SLICES, StaticExport.OldClients.NO);
        assertThat(StaticLayouts.of(site, 1501).slicesOf(PartitionKey.of())).hasSizeGreaterThan(40);
        try (var server = serve()) {
            Map.of(
                            "SELECT * { GRAPH :g77 { ?s ?p ?o } }", 2,
                            "SELECT * { GRAPH :g999 { ?s :p ?o . ?o :q ?n } }", 3,
                            "SELECT * { GRAPH :absent { ?s ?p ?o } }", 0,
                            "SELECT * { VALUES ?g { :g0 :g1499 :a :z } GRAPH ?g { ?s ?p ?o } }", 4,
                            "SELECT * { GRAPH ?g { :s5 :after ?h } GRAPH ?h { ?s ?p ?o } }", 3)
                    .forEach((query, slices) -> assertThat(Clients.agrees(Clients.of(server.uri("/")), query, data)
                                    .partitionsDownloaded())
                            .as(query)
                            .isLessThanOrEqualTo((long) slices));
        }
    }

    /** Follows the steps of a client of protocol 1, and counts the triples that it finds in each graph. */
    private static List<Integer> readAsProtocolOne(Path site) throws IOException {
        Descriptor descriptor = StaticLayouts.descriptor(site);
        assertThat(descriptor.protocol()).isEqualTo(1);
        List<Integer> counts = new ArrayList<>();
        for (int graph = 0; graph < descriptor.graphs().size(); graph++) {
            assertThat(StaticLayouts.file(site, graph, Routes.CATALOG)).exists();
            int count = 0;
            for (PartitionKey slice : StaticLayouts.of(site, graph).slicesOf(PartitionKey.of())) {
                count += HdtFile.open(
                                slice.name(), StaticLayouts.unpacked(StaticLayouts.file(site, graph, slice.fileName())))
                        .tripleCount();
            }
            counts.add(count);
        }
        return counts;
    }

    @Test
    void oldClientsAreServedWhileThatIsCheapAndNeverDroppedInSilence() throws IOException {
        Path site = export(Clients.chains(300) + graphs(2), SMALL_SLICES, StaticExport.OldClients.AUTOMATIC);
        assertThat(readAsProtocolOne(site)).containsExactly(600, 3, 3);
        assertThat(warnings).isEmpty();

        export(graphs(101), SMALL_SLICES, StaticExport.OldClients.AUTOMATIC);
        assertThat(StaticLayouts.descriptor(site).protocol()).isEqualTo(2);
        assertThat(warnings).singleElement().asString().contains("--old-clients");

        CommandRun.of("export", temp.resolve("store"), "--static", site, "--old-clients")
                .out();
        assertThat(readAsProtocolOne(site)).hasSize(102);
        export(graphs(110), SMALL_SLICES, StaticExport.OldClients.AUTOMATIC);
        assertThat(readAsProtocolOne(site)).hasSize(111).endsWith(3);

        CommandRun.of("export", temp.resolve("store"), "--static", site, "--no-old-clients")
                .out();
        assertThat(StaticLayouts.descriptor(site).protocol()).isEqualTo(2);
        assertThat(warnings).hasSize(1);
    }
}
