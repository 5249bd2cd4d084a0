package dev.starlane.store.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.CatalogJson;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.hdt.internal.HdtFile;
import dev.starlane.rdf.internal.Input;
import dev.starlane.rdf.internal.ReadOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.OptionalLong;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.exec.QueryExec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class StoreTest {
    private static final String DATA = ":a a :C ; :p 1, 2 ; :q _:x . _:x :p 3 . :g { :a :p _:x }";

    @TempDir
    Path directory;

    @Test
    void theVersionAndSecretFollowTheContentAlone() throws IOException {
        Store first = TestStores.build(DATA, directory.resolve("first"));
        Store second = TestStores.build("# a comment\n" + DATA + " :a :p 1 .", directory.resolve("second"));
        assertThat(second.version()).isEqualTo(first.version()).matches("[0-9a-f]{16}");
        assertThat(second.secret()).isEqualTo(first.secret()).hasSize(32);
        assertThat(first.graphs()).extracting(StoredGraph::name).containsExactly(null, NodeFactory.createURI("x:g"));

        TestStores.builder(DATA).grouping(false).build(directory.resolve("pruned"));
        List<Store> all = List.of(
                first,
                Store.open(directory.resolve("pruned")),
                TestStores.build(DATA.replace(":g", ":h"), directory.resolve("renamed")),
                TestStores.build(DATA.replace('3', '4'), directory.resolve("changed")));
        assertThat(all).extracting(Store::version).doesNotHaveDuplicates();
        assertThat(all)
                .extracting(store -> HexFormat.of().formatHex(store.secret()))
                .doesNotHaveDuplicates();
    }

    @Test
    void anEmptyGraphIsAStoreLikeAnyOther() throws IOException {
        TestStores.builder("").materialize(true).build(directory);
        Store store = Store.open(directory);
        StoredGraph graph = store.graphs().get(0);
        assertThat(TestStores.lines(store)).isEmpty();
        assertThat(graph.catalog().families()).isEmpty();
        try (var files = new PartitionFiles(store, OptionalLong.empty(), 1)) {
            assertThat(HdtFile.open("all", TestStores.fetch(files, graph, PartitionKey.of()))
                            .tripleCount())
                    .isZero();
        }
    }

    @Test
    void anOpenStoreOutlivesARebuildWhichLeavesNothingOld() throws IOException {
        Store old = TestStores.build(":a :p 'old' .", directory);
        Files.writeString(directory.resolve("notes.txt"), "the user's");
        Store fresh = TestStores.build(":a :p 'new' .", directory);
        assertThat(TestStores.lines(old)).containsExactly("<x:a> <x:p> \"old\" .");
        assertThat(old.graphs().get(0).catalog().totals().triples()).isEqualTo(1);
        assertThat(TestStores.lines(fresh)).containsExactly("<x:a> <x:p> \"new\" .");
        assertThat(directory.toFile().list())
                .containsExactlyInAnyOrder(fresh.version(), Manifest.FILE_NAME, BuildLock.FILE_NAME, "notes.txt");
    }

    @Test
    void aFailedBuildChangesNothing() throws IOException {
        Path store = directory.resolve("store");
        Path empty = Files.createDirectory(directory.resolve("empty"));
        TestStores.build(DATA, store);
        List<Path> before = TestStores.filesUnder(directory);
        for (Path out : List.of(store, empty, directory.resolve("new"))) {
            assertThatThrownBy(() -> TestStores.build(":a :p oops .", out)).hasMessageStartingWith("data.trig, line 2");
        }
        assertThat(TestStores.filesUnder(directory)).isEqualTo(before);
        assertThat(directory.toFile().list()).containsExactlyInAnyOrder("store", "empty");
    }

    @Test
    void whatIsNotAStoreIsNotOverwritten() throws IOException {
        Path file = Files.writeString(directory.resolve("manifest.json"), "{}");
        for (Path out : List.of(directory, file)) {
            assertThatThrownBy(() -> TestStores.build(DATA, out)).hasMessageContaining("exists and is not a store");
        }
        assertThat(TestStores.filesUnder(directory)).containsExactly(file);
    }

    @Test
    void buildsAndReadersMayRace() throws Exception {
        Path out = directory.resolve("store");
        ExecutorService pool = Executors.newFixedThreadPool(4);
        try {
            List<Callable<List<String>>> jobs = IntStream.range(0, 24)
                    .<Callable<List<String>>>mapToObj(
                            i -> () -> TestStores.lines(TestStores.build(":a :p '" + i + "' .", out)))
                    .toList();
            for (Future<List<String>> job : pool.invokeAll(jobs)) {
                assertThat(job.get()).singleElement().asString().matches(".*\"\\d+\" .");
            }
        } finally {
            pool.shutdownNow();
        }
        assertThat(directory.toFile().list()).containsExactly("store");
    }

    @ParameterizedTest
    @ValueSource(strings = {"graph.hdt", "graph.index", "catalog.json", Manifest.FILE_NAME})
    void damageIsFoundByNameAndWhatIsDerivedIsMended(String name) throws IOException {
        Store store = TestStores.build(DATA, directory);
        boolean derived = name.equals("graph.index") || name.equals("catalog.json");
        Path file = name.equals(Manifest.FILE_NAME)
                ? directory.resolve(name)
                : store.graphs().get(0).hdtFile().resolveSibling(name);
        byte[] whole = Files.readAllBytes(file);
        var random = new Random(name.hashCode());
        for (int round = 0; round < 200; round++) {
            byte[] damaged = round % 4 == 0
                    ? Arrays.copyOf(whole, round == 0 ? 0 : random.nextInt(whole.length))
                    : whole.clone();
            if (round % 4 != 0) damaged[random.nextInt(whole.length)] ^= (byte) (1 << random.nextInt(8));
            Files.write(file, damaged);
            if (round == 1) Files.delete(file);
            if (derived) {
                List<String> warnings = new ArrayList<>();
                Store mended = Store.open(directory, TestStores.warningsTo(warnings));
                assertThat(warnings).singleElement().asString().contains(file.toString(), "derived again");
                assertThat(TestStores.lines(mended)).isEqualTo(TestStores.lines(store));
                assertThat(file).hasBinaryContent(whole);
            } else {
                assertThatThrownBy(() -> Sources.open(directory, Progress.NONE))
                        .isInstanceOf(StarlaneException.class)
                        .hasMessageContaining(file.toString());
            }
        }
        assertThat(TestStores.build(DATA, directory).version()).isEqualTo(store.version());
        assertThat(file).hasBinaryContent(whole);
    }

    @Test
    void filesOfALookalikeGraphAreNotUsed() throws IOException {
        GraphFiles ours = TestStores.build(":a :p :b . :b :q :a .", directory.resolve("ours"))
                .graphs()
                .get(0)
                .files();
        GraphFiles other = TestStores.build(":a :q :b . :b :p :a .", directory.resolve("other"))
                .graphs()
                .get(0)
                .files();
        byte[] index = Files.readAllBytes(ours.index());
        Files.write(ours.index(), Files.readAllBytes(other.index()));
        Store.open(directory.resolve("ours"));
        assertThat(ours.index()).hasBinaryContent(index);
        Files.write(ours.hdt(), Files.readAllBytes(other.hdt()));
        assertThatThrownBy(() -> Store.open(directory.resolve("ours"))).hasMessageContaining("graph.hdt is damaged");
    }

    @Test
    void aNewerFormatIsRefusedByName() throws IOException {
        Files.writeString(directory.resolve(Manifest.FILE_NAME), "{ \"format\": 3, \"shape\": \"unknown\" }");
        assertThatThrownBy(() -> Store.open(directory)).hasMessageContaining("store format version 3, which is newer");
    }

    @Test
    void aMutatedCatalogIsRefusedOrUsable() {
        byte[] whole = Sources.sample(Progress.NONE).graphs().get(0).catalogJson();
        List<String> pieces = List.of("", "-", "0", "9", "99999999999", "null", ",", "[", "]", "\"", "{}", "e9");
        Matcher tokens = Pattern.compile("[0-9]+|\"[^\"]*\"|\\[[0-9,]*]|.").matcher(new String(whole, UTF_8));
        List<String> original = tokens.results().map(MatchResult::group).toList();
        var random = new Random(3);
        int usable = 0;
        for (int round = 0; round < 2000; round++) {
            List<String> mutated = new ArrayList<>(original);
            mutated.set(random.nextInt(mutated.size()), pieces.get(random.nextInt(pieces.size())));
            Catalog catalog;
            try {
                catalog = CatalogJson.read("c.json", String.join("", mutated).getBytes(UTF_8));
            } catch (StarlaneException e) {
                assertThat(e).hasMessageStartingWith("c.json is damaged");
                continue;
            }
            for (PartitionKey key : catalog.grouping().allPartitions(true)) {
                assertThat(catalog.compressedBytes(key))
                        .as("round %d", round)
                        .isPositive()
                        .isFinite();
            }
            usable++;
        }
        assertThat(usable).isBetween(20, 1000);
    }

    @Test
    void aSourceIsBuiltOnceAndNeverStale() throws IOException {
        Path file = Files.writeString(directory.resolve("my.data.ttl"), "<x:a> <x:p> 'one' .");
        FileTime written = Files.getLastModifiedTime(file);
        Store first = Sources.open(file, Progress.NONE);
        Path manifest = first.directory().resolve(Manifest.FILE_NAME);
        Files.setLastModifiedTime(manifest, FileTime.fromMillis(0));
        assertThat(Sources.open(file, Progress.NONE).version()).isEqualTo(first.version());
        assertThat(Files.getLastModifiedTime(manifest).toMillis()).isZero();

        Files.setLastModifiedTime(Files.writeString(file, "<x:a> <x:p> 'two' ."), written);
        Store second = Sources.open(file, Progress.NONE);
        assertThat(TestStores.lines(second)).containsExactly("<x:a> <x:p> \"two\" .");
        assertThat(first.directory()).doesNotExist();

        Files.write(second.graphs().get(0).hdtFile(), new byte[3]);
        assertThat(TestStores.lines(Sources.open(file, Progress.NONE))).isEqualTo(TestStores.lines(second));
        assertThat(TestStores.filesUnder(directory)).containsExactly(file);
        assertThat(Sources.defaultName(file)).isEqualTo("my");
    }

    @Test
    void aDirectoryGivesItsRdfFilesAndNamesTheRest() throws IOException {
        Files.writeString(directory.resolve("A.TTL"), "[] <x:p> 'a' .");
        Files.writeString(Files.createDirectory(directory.resolve("sub dir")).resolve("dump"), "_:b <x:p> \"b\" .");
        Files.writeString(directory.resolve("README.md"), "# Data\nTwo files.");
        Files.writeString(directory.resolve(".hidden.nt"), "not data");
        TestStores.build(DATA, directory.resolve("store"));
        List<String> warnings = new ArrayList<>();
        assertThat(TestStores.lines(Sources.open(directory, TestStores.warningsTo(warnings))))
                .satisfies(lines ->
                        assertThat(lines).map(line -> line.split(" ")[0]).doesNotHaveDuplicates())
                .map(line -> line.replaceFirst("_:\\w+", "[]"))
                .containsExactlyInAnyOrder("[] <x:p> \"a\" .", "[] <x:p> \"b\" .");
        assertThat(warnings).singleElement().asString().contains("README.md");
    }

    @Test
    void theSampleQueryHasAnswersAndTheSampleNoFlaws() throws IOException {
        List<String> warnings = new ArrayList<>();
        StoreWriter.plain(ReadOptions.DEFAULTS, TestStores.warningsTo(warnings))
                .write(List.of(Input.sample()), directory.resolve("sample"));
        assertThat(warnings).isEmpty();
        Graph graph = RDFParser.fromString(String.join("\n", TestStores.lines(Sources.sample(Progress.NONE))), Lang.NT)
                .toGraph();
        assertThat(QueryExec.graph(graph).query(Sources.SAMPLE_QUERY).select().stream())
                .hasSize(7);
        assertThat(Sources.SAMPLE_QUERY).doesNotContain("'");
    }
}
