package dev.starlane.store.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starlane.Progress;
import dev.starlane.store.StoreBuilder;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NamedGraphsTest {
    private static final String MIXED =
            ":a :p :own . :g1 { :a :p :x, :y } :g2 { :a :p :y . :g1 :p :z } _:g { :b :p :x }";

    @TempDir
    Path directory;

    private static Node iri(String name) {
        return NodeFactory.createURI("x:" + name);
    }

    private static String graphs(int count, int triplesEach) {
        var trig = new StringBuilder();
        for (int graph = 0; graph < count; graph++) {
            trig.append(":g")
                    .append(graph)
                    .append(" { :s :p ")
                    .append(IntStream.range(graph, graph + triplesEach)
                            .mapToObj(String::valueOf)
                            .collect(Collectors.joining(", ")))
                    .append(" }\n");
        }
        return trig.toString();
    }

    @Test
    void moreGraphsTakeNoMoreFilesAndEachCanBeReadAlone() throws IOException {
        Store few = TestStores.build(graphs(2, 3), directory.resolve("few"));
        Store many = TestStores.build(graphs(2000, 3), directory.resolve("many"));
        assertThat(TestStores.filesUnder(many.directory())).hasSameSizeAs(TestStores.filesUnder(few.directory()));
        assertThat(many.graphCount()).isEqualTo(2001);
        assertThat(many.quads().orElseThrow().triples().tripleCount()).isEqualTo(2002);
        int number = many.indexOf(iri("g1234"));
        assertThat(many.graphName(number)).isEqualTo(iri("g1234"));
        assertThat(many.tripleCount(number)).isEqualTo(3);
        assertThat(many.indexOf(iri("s"))).isEqualTo(-1);
        StoredGraph alone = TestStores.build(":s :p 1234, 1235, 1236 .", directory.resolve("alone"))
                .defaultGraph();
        StoredGraph graph = many.graph(number).orElseThrow();
        assertThat(Channels.newInputStream(graph.openHdt())).hasBinaryContent(Files.readAllBytes(alone.hdtFile()));
        assertThat(graph.catalogJson()).isEqualTo(alone.catalogJson());
    }

    @Test
    void aLargeGraphHasFilesOfItsOwnUnlessItIsAllOfTheQuads() {
        Store store = TestStores.build(graphs(1, 100_000) + ":small { :a :p :b }", directory.resolve("two"));
        assertThat(store.graphs()).map(StoredGraph::hasFiles).containsExactly(true, true, false);
        assertThat(store.graphs()).map(graph -> graph.triples().tripleCount()).containsExactly(0, 100_000, 1);
        Store single = TestStores.build(graphs(1, 5), directory.resolve("one"));
        assertThat(single.graphs().get(1).hdtFile())
                .isEqualTo(single.quads().orElseThrow().hdtFile());
        assertThat(single.graphs().get(1).triples().hasGraphColumn()).isFalse();
        assertThat(single.graphs().get(1)).isSameAs(single.graphs().get(1));
    }

    @ParameterizedTest
    @ValueSource(strings = {MIXED, ":g1 { :a :p :own, :x, :y } :g2 { :a :p :y . :g1 :p :z . :b :p :x }"})
    void theUnionIsTheSameWhetherItIsBuiltInOrAskedForLater(String trig) {
        Store plain = TestStores.build(trig, directory.resolve("plain"));
        TestStores.builder(trig).unionDefaultGraph(true).build(directory.resolve("union"));
        Store built = Store.open(directory.resolve("union"));
        for (Store union : List.of(built, Sources.withUnionDefault(plain, Progress.NONE))) {
            assertThat(TestStores.lines(union))
                    .containsExactly(
                            "<x:a> <x:p> <x:own> .",
                            "<x:a> <x:p> <x:x> .",
                            "<x:a> <x:p> <x:y> .",
                            "<x:b> <x:p> <x:x> .",
                            "<x:g1> <x:p> <x:z> .");
            assertThat(union.version()).isEqualTo(built.version()).isNotEqualTo(plain.version());
            assertThat(union.graphCount()).isEqualTo(plain.graphCount());
            assertThat(TestStores.lines(union.ownDefaultGraph().triples())).isEqualTo(TestStores.lines(plain));
        }
    }

    @Test
    void aDamagedGraphColumnIsNamedAndADamagedIndexOfItIsDerivedAgain() throws IOException {
        GraphFiles files =
                TestStores.build(MIXED, directory).quads().orElseThrow().files();
        byte[] index = Files.readAllBytes(files.index());
        Files.write(files.index(), Arrays.copyOf(index, index.length - 9));
        List<String> warnings = new ArrayList<>();
        Store.open(directory, TestStores.warningsTo(warnings));
        assertThat(warnings).singleElement().asString().contains("derived again");
        assertThat(files.index()).hasBinaryContent(index);
        byte[] column = Files.readAllBytes(files.graphColumn());
        column[column.length - 5] ^= 1;
        Files.write(files.graphColumn(), column);
        assertThatThrownBy(() -> Store.open(directory)).hasMessageContaining(files.graphColumn() + " is damaged");
    }

    @Test
    void anHdtFileWithTripleTermsGetsTheirTable() {
        Store first = TestStores.build(":r :reifies <<( :a :p :b )>> .", directory.resolve("first"));
        StoreBuilder.create().input(first.defaultGraph().hdtFile()).build(directory.resolve("second"));
        assertThat(TestStores.lines(Store.open(directory.resolve("second"))
                        .tripleTerms()
                        .orElseThrow()
                        .triples()))
                .containsExactly("<x:a> <x:p> <x:b> .");
    }

    @Test
    void littleMemoryGivesTheSameFilesAndLeavesNothingBehind() throws IOException {
        String trig = MIXED + graphs(300, 4) + ":r :reifies <<( _:g :p [] )>> .";
        Store roomy = TestStores.build(trig, directory.resolve("roomy"));
        Path temp = Files.createDirectory(directory.resolve("temp"));
        TestStores.builder(trig).memoryBytes(20_000).tempDirectory(temp).build(directory.resolve("tight"));
        for (Path file : TestStores.filesUnder(roomy.directory())) {
            assertThat(directory.resolve("tight").resolve(roomy.directory().relativize(file)))
                    .hasSameBinaryContentAs(file);
        }
        assertThat(temp).isEmptyDirectory();
        assertThatThrownBy(() -> TestStores.builder(trig)
                        .tempDirectory(temp.resolve("missing"))
                        .build(directory.resolve("none")))
                .hasMessage(
                        "Cannot write temporary data in " + temp.resolve("missing") + ": no such file or directory");
    }
}
