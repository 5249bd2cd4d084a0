package dev.starlane.store.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.Progress;
import dev.starlane.family.internal.BucketStamps;
import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.PartitionCutter;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.family.internal.TripleHasher;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.hdt.internal.HdtFile;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.Splice;
import dev.starlane.rdf.internal.Input;
import dev.starlane.rdf.internal.ReadOptions;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.Random;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.vocabulary.RDF;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Partitions under the names of their content, in stores whose slices are tiny. */
@Timeout(120)
class ContentNamesTest {
    private static final int SLICE_WEIGHT = 50_000;

    @TempDir
    Path directory;

    /** What a partition holds, by its bytes, and what it is called. */
    private record Cut(ContentName name, ByteBuffer bytes) {}

    /** Two classes, three families, links, blank nodes, and a stretch of long literals. */
    private static List<String> subjects(Random random, int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> describe(random, i, count))
                .collect(Collectors.toCollection(ArrayList::new));
    }

    private static String describe(Random random, int number, int count) {
        String text = "v" + random.nextInt(1000)
                + (number / 100 == 7 ? Digests.of("" + number).repeat(10) : "");
        String links = random.ints(8, 0, count / 2).mapToObj(i -> ":s" + i).collect(Collectors.joining(", "));
        return ":s" + number + " a :C" + random.nextInt(2) + " ; :link " + links
                + List.of(" .", " ; :text '" + text + "' .", " ; :text '" + text + "' ; :rare 1 .")
                        .get(random.nextInt(3));
    }

    private Store build(String name, List<String> statements, boolean inGraphs) throws IOException {
        String body = statements.stream()
                .map(line -> inGraphs
                        ? ":g" + Math.floorMod(line.hashCode(), 50) + " { " + line + " }"
                                + (line.hashCode() % 9 == 0 ? " :again { " + line + " }" : "")
                        : line)
                .collect(Collectors.joining("\n"));
        Path file = Files.writeString(directory.resolve(name + ".trig"), "PREFIX : <x:>\n" + body);
        StoreWriter.plain(ReadOptions.DEFAULTS, Progress.NONE)
                .withSliceWeight(SLICE_WEIGHT)
                .write(List.of(Input.of(file)), directory.resolve(name));
        return Store.open(directory.resolve(name));
    }

    private static StoredGraph table(Store store) {
        return store.quads().orElse(store.defaultGraph());
    }

    private static List<PartitionKey> keys(Catalog catalog) {
        ToIntFunction<String> predicate = name -> catalog.predicateIndex(NodeFactory.createURI("x:" + name));
        int type = catalog.predicateIndex(RDF.Nodes.type);
        return List.of(
                PartitionKey.of(),
                PartitionKey.of(predicate.applyAsInt("link")),
                PartitionKey.of(predicate.applyAsInt("text"), predicate.applyAsInt("rare")),
                PartitionKey.of(type, predicate.applyAsInt("link")).baseFamily(),
                PartitionKey.of(type, predicate.applyAsInt("link"), predicate.applyAsInt("text"))
                        .typed(catalog.classIndex(NodeFactory.createURI("x:C1"))));
    }

    private static IndexedGraph open(byte[] hdt) {
        return IndexedGraph.of(HdtFile.open("a partition", hdt));
    }

    private static List<Cut> cutAll(Store store) throws IOException {
        StoredGraph graph = table(store);
        List<Cut> cuts = new ArrayList<>();
        try (var files = new PartitionFiles(store, OptionalLong.empty(), 1)) {
            for (PartitionKey whole : keys(graph.catalog())) {
                for (PartitionKey slice : graph.catalog().slicing().slices(whole)) {
                    ContentName name = files.names().of(graph, slice).orElseThrow();
                    assertThat(files.names().find(name.label())).contains(new PartitionNames.Partition(graph, slice));
                    cuts.add(new Cut(name, ByteBuffer.wrap(TestStores.fetch(files, graph, slice))));
                }
            }
        }
        return cuts;
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void slicesAreBoundedAndTogetherAreTheirPartition(boolean inGraphs) throws IOException {
        Store store = build("store", subjects(new Random(1), 2500), inGraphs);
        StoredGraph graph = table(store);
        try (var files = new PartitionFiles(store, OptionalLong.empty(), 1)) {
            for (PartitionKey whole : keys(graph.catalog())) {
                List<String> wanted = TestStores.lines(open(TestStores.fetch(files, graph, whole)));
                List<PartitionKey> natural = graph.catalog().slicing().slices(whole);
                assertThat(natural).hasSizeGreaterThan(1);
                // A client of protocol 1 asks for a number of slices that it works out for itself.
                for (List<PartitionKey> slices : List.of(natural, whole.sliced(natural.size() + 1))) {
                    List<String> found = new ArrayList<>();
                    for (PartitionKey slice : slices) {
                        byte[] hdt = TestStores.fetch(files, graph, slice);
                        if (slices.equals(natural)) assertThat(hdt.length).isLessThan(SLICE_WEIGHT);
                        found.addAll(TestStores.lines(open(hdt)));
                    }
                    assertThat(found.stream().sorted().toList())
                            .isEqualTo(wanted.stream().sorted().toList());
                }
            }
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aStampIsThatOfTheTriplesWhateverHasBecomeOfTheSums(boolean inGraphs) throws IOException {
        Store store = build("store", subjects(new Random(2), 2500), inGraphs);
        List<Cut> cuts = cutAll(store);
        assertThat(cuts)
                .allMatch(cut -> cut.name
                        .stamp()
                        .equals(BucketStamps.of(open(cut.bytes.array()), 8).total()));
        Path sums = table(store).files().stamps();
        byte[] sound = Files.readAllBytes(sums);
        assertThat((long) sound.length).isBetween(5000L, table(store).hdtBytes() / 8);
        byte[] flipped = sound.clone();
        for (int at = 20; at < flipped.length / 2; at += 100) flipped[at] ^= 1;
        byte[] foreign = Files.readAllBytes(table(build("other", subjects(new Random(3), 2500), inGraphs))
                .files()
                .stamps());
        for (byte[] damaged : List.of(flipped, foreign, new byte[0])) {
            Files.write(sums, damaged);
            assertThat(cutAll(Store.open(store.directory()))).isEqualTo(cuts);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aSliceKeepsItsNameExactlyIfItKeepsItsBytes(boolean inGraphs) throws IOException {
        var random = new Random(4);
        List<String> data = subjects(random, 2500);
        List<Cut> before = cutAll(build("store", data, inGraphs));
        for (int round = 0;
                round < 2;
                round++) { // Each of these comes first in its part of the dictionary. The last makes a subject an
            // object too.
            data.add(0, ":a" + round + " a :A" + round + " ; :a" + round + " [ :a 0 ], :s" + (2000 + round) + " .");
            int changed = 1000 + random.nextInt(1000);
            data.set(changed, describe(random, changed, 2500));
            List<Cut> after = cutAll(build("store", data, inGraphs));
            for (Cut now : after) {
                for (Cut then : before) {
                    if (now.name.label().equals(then.name.label())) {
                        assertThat(now.name.equals(then.name)).isEqualTo(now.bytes.equals(then.bytes));
                    }
                }
            }
            Set<Cut> kept = Set.copyOf(before);
            assertThat(after.stream().filter(cut -> !kept.contains(cut)).count())
                    .isBetween(1L, after.size() / 4L);
            before = after;
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aPatchedPartitionHasTheBytesOfANewCut(boolean inGraphs) throws IOException {
        var random = new Random(5);
        List<String> data = subjects(random, 300);
        for (int round = 0; round < 4; round++) {
            StoredGraph before = table(build("before", data, inGraphs));
            for (int i = 0; i < round; i++) {
                data.remove(random.nextInt(data.size()));
                data.add(describe(random, random.nextInt(400), 800) + " :s1 :new" + round + " [] .");
            }
            StoredGraph after = table(build("after", data, inGraphs));
            var cutter = new PartitionCutter(after.triples(), after.catalog());
            for (int i = 0; i < keys(after.catalog()).size(); i++) {
                PartitionKey key = keys(after.catalog()).get(i);
                PartitionKey oldKey = keys(before.catalog()).get(i);
                IndexedGraph old =
                        open(bytes(out -> new PartitionCutter(before.triples(), before.catalog()).cut(oldKey, out)));
                BucketStamps.Choice changed = BucketStamps.Choice.parse(BucketStamps.of(old, 64)
                        .differingFrom(cutter.hash(key, 64).toList())
                        .toString());
                assertThat(changed.chosen().cardinality()).isLessThanOrEqualTo(2 * round + Math.min(1, round));
                var ranks = new TripleHasher(old, 0);
                var splice = new Splice(
                        old,
                        subject -> !changed.has(ranks.rankOf(subject)),
                        open(bytes(out -> cutter.cut(key, changed, out))));
                assertThat(bytes(splice::writeTo)).isEqualTo(bytes(out -> cutter.cut(key, out)));
            }
        }
    }

    private static byte[] bytes(AtomicFiles.Content content) throws IOException {
        var out = new ByteArrayOutputStream();
        content.writeTo(out);
        return out.toByteArray();
    }

    @Test
    void aRebuildLeavesTheCacheWhatHasNotChanged() throws IOException {
        String data = ":b a :C ; :p 1 ; :q 2 . :c :p 3 . :g { :b :p 4 }";
        PartitionKey both = PartitionKey.of(1, 2);
        Store old = TestStores.build(data, directory);
        try (var files = new PartitionFiles(old, OptionalLong.empty(), 1)) {
            TestStores.fetch(files, old.defaultGraph(), both);
            TestStores.fetch(files, old.defaultGraph(), PartitionKey.of(1));
            TestStores.fetch(files, old.graphs().get(1), PartitionKey.of());
        }
        Store fresh = TestStores.build(":a :a 0 ; :p 5 . :f { :a :a 0 } " + data, directory);
        try (var files = new PartitionFiles(fresh, OptionalLong.empty(), 1)) {
            assertThat(files.isReady(fresh.defaultGraph(), PartitionKey.of(2, 3)))
                    .isTrue();
            assertThat(open(TestStores.fetch(files, fresh.defaultGraph(), PartitionKey.of(2, 3)))
                            .tripleCount())
                    .isEqualTo(2);
            assertThat(TestStores.lines(
                            open(TestStores.fetch(files, fresh.graphs().get(2), PartitionKey.of()))))
                    .singleElement()
                    .asString()
                    .contains("\"4\"");
            assertThat(files.cuts()).isZero();
            assertThat(open(TestStores.fetch(files, fresh.defaultGraph(), PartitionKey.of(2)))
                            .tripleCount())
                    .isEqualTo(3);
            assertThat(files.cuts()).isEqualTo(1);
            for (String label : List.of(
                    "",
                    "/",
                    "g/all",
                    "g!/all",
                    "gIg/all",
                    "gPDw/all",
                    "gXzo/all",
                    "quads/p",
                    "default/all-x",
                    "default/all-r0",
                    "default/p0",
                    "triple-terms/all")) {
                assertThat(files.names().find(label)).as(label).isEmpty();
            }
        }
    }
}
