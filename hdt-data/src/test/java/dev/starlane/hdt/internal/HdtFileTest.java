package dev.starlane.hdt.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.encode.internal.Table;
import dev.starlane.rdf.internal.Input;
import dev.starlane.rdf.internal.RdfReader;
import dev.starlane.rdf.internal.ReadOptions;
import dev.starlane.sort.internal.Scratch;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.rdfhdt.hdt.hdt.HDT;
import org.rdfhdt.hdt.hdt.HDTManager;
import org.rdfhdt.hdt.options.HDTOptions;
import org.rdfhdt.hdt.triples.TripleString;

@Timeout(120)
class HdtFileTest {
    private static final List<TripleString> FOREIGN = List.of(
            new TripleString("http://e/s", "http://e/p", "\"colour\"@en-GB"),
            new TripleString("http://e/s", "http://e/p", "\"colour\"@en-gb"),
            new TripleString("http://e/s", "http://e/p", "\"a\"^^<http://www.w3.org/2001/XMLSchema#string>"),
            new TripleString("http://e/s", "http://e/q", "\"01\"^^<http://www.w3.org/2001/XMLSchema#integer>"),
            new TripleString("http://e/o", "http://e/q", "\"é \"quoted\"\""),
            new TripleString("http://e/s", "http://e/q", "http://e/o"));

    @TempDir
    Path directory;

    private static List<String> texts(List<Triple> triples) {
        return triples.stream()
                .map(t -> Terms.text(t.getSubject()) + " " + Terms.text(t.getPredicate()) + " "
                        + Terms.text(t.getObject()))
                .distinct()
                .toList();
    }

    /** Other tools have no way to store these. */
    private static List<Triple> portable(Random random, int count) {
        return RandomGraphs.triples(random, count).stream()
                .filter(triple -> Terms.text(triple.getObject()).codePoints().noneMatch(c -> c == 0 || c == 0xD800))
                .toList();
    }

    private static List<String> readByHdtJava(byte[] file) throws Exception {
        List<String> found = new ArrayList<>();
        try (HDT hdt = HDTManager.loadHDT(new ByteArrayInputStream(file))) {
            hdt.search("", "", "")
                    .forEachRemaining(t -> found.add(t.getSubject() + " " + t.getPredicate() + " " + t.getObject()));
        }
        return found;
    }

    private static byte[] writtenByHdtJava(List<TripleString> triples, String settings) throws Exception {
        HDTOptions options = HDTOptions.of();
        options.setOptions(settings);
        var out = new ByteArrayOutputStream();
        try (HDT hdt = HDTManager.generateHDT(triples.iterator(), "http://e/", options, null)) {
            hdt.saveToHDT(out, null);
        }
        return out.toByteArray();
    }

    private Path convert(byte[] file) {
        Path out = directory.resolve("out.hdt");
        DatasetBuffer buffer = DatasetBuffer.relabelling(Scratch.onHeap());
        List<Input> inputs = List.of(Input.of("in.hdt", new ByteArrayInputStream(file)));
        if (!RdfReader.read(inputs, ReadOptions.DEFAULTS, Progress.NONE, buffer, out)
                .isCopy()) {
            buffer.drain(Set.of(Table.DEFAULT), Progress.NONE, (table, hdt, column) -> AtomicFiles.write(out, hdt));
        }
        return out;
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 17, 64, 500})
    void hdtJavaAndStarlaneReadEachOthersFiles(int size) throws Exception {
        List<Triple> triples = portable(new Random(size), size);
        assertThat(readByHdtJava(RandomGraphs.hdt(triples))).containsExactlyInAnyOrderElementsOf(texts(triples));

        byte[] theirs = writtenByHdtJava(
                triples.stream()
                        .map(t -> new TripleString(
                                Terms.text(t.getSubject()), Terms.text(t.getPredicate()), Terms.text(t.getObject())))
                        .toList(),
                "triplesOrder=SPO");
        assertThat(texts(RandomGraphs.all(IndexedGraph.of(HdtFile.open("theirs", theirs)))))
                .containsExactlyInAnyOrderElementsOf(texts(triples));
        assertThat(convert(theirs)).as("a canonical file is copied").hasBinaryContent(theirs);
    }

    @ParameterizedTest
    @CsvSource({
        "dictionaryFour, dictionaryFourQuad, N-Quads with qEndpoint",
        "dictionaryFour, dictionaryMultLang, N-Triples with qEndpoint",
        "dictionaryFour, dictionaryPlain, hdt-cpp",
        "triplesBitmap, triplesList, hdt-cpp",
        "triplesBitmap, triplesPlain, hdt-cpp"
    })
    void anotherKindOfHdtIsNamedAndNotCalledDamaged(String standard, String kind, String advice) throws IOException {
        String file = new String(RandomGraphs.hdt(portable(new Random(1), 5)), StandardCharsets.ISO_8859_1);
        Matcher control = Pattern.compile("(?s)\\$HDT(.)(<[^>]*#)" + standard + ">\0([^\0]*)\0..")
                .matcher(file);
        assertThat(control.find()).isTrue();
        var other = new ByteArrayOutputStream();
        other.write(file.substring(0, control.start()).getBytes(StandardCharsets.ISO_8859_1));
        new HdtOutput(other).control(control.group(1).charAt(0), control.group(2) + kind + ">", control.group(3));
        other.write(file.substring(control.end()).getBytes(StandardCharsets.ISO_8859_1));
        assertThatThrownBy(() -> convert(other.toByteArray()))
                .hasMessageStartingWith("in.hdt is HDT of the kind " + kind + ", which is not supported")
                .hasMessageContaining(advice);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "triplesOrder=SPO",
                "triplesOrder=OPS",
                "triplesOrder=PSO",
                "dictionary.type=dictionaryMultiObj;tempDictionary.impl=multHash",
                "dictionary.type=<http://purl.org/HDT/hdt#dictionaryFourPsfc>;tempDictionary.impl=hashPsfc"
            })
    void otherLayoutsAndSpellingsAreRebuiltAndNoCutOfThemHangs(String options) throws Exception {
        byte[] theirs = writtenByHdtJava(FOREIGN, options);
        PrintStream stdout = System.out;
        var printed = new ByteArrayOutputStream();
        System.setOut(new PrintStream(printed, true, UTF_8));
        HdtFile rebuilt;
        try {
            rebuilt = HdtFile.open(convert(theirs));
        } finally {
            System.setOut(stdout);
        }
        assertThat(printed.toString(UTF_8)).isEmpty();
        assertThat(rebuilt.isCanonical()).isTrue();
        assertThat(texts(RandomGraphs.all(IndexedGraph.of(rebuilt))))
                .containsExactlyInAnyOrder(
                        "http://e/s http://e/p \"colour\"@en-gb",
                        "http://e/s http://e/p \"a\"",
                        "http://e/s http://e/q \"01\"^^<http://www.w3.org/2001/XMLSchema#integer>",
                        "http://e/o http://e/q \"é \"quoted\"\"",
                        "http://e/s http://e/q http://e/o");
        for (int length = theirs.length - 1; length >= 0; length -= length > theirs.length - 300 ? 1 : 37) {
            byte[] cut = Arrays.copyOf(theirs, length);
            assertThatThrownBy(() -> convert(cut)).as("%d bytes", length).hasMessageStartingWith("in.hdt is damaged");
        }
    }

    @Test
    void everyTruncationIsRefusedAndNoFlippedBitChangesATriple() {
        byte[] whole = RandomGraphs.hdt(RandomGraphs.triples(new Random(5), 60));
        List<Triple> expected = RandomGraphs.all(IndexedGraph.of(HdtFile.open("whole", whole)));
        for (int length = 0; length < whole.length; length++) {
            byte[] cut = Arrays.copyOf(whole, length);
            assertThatThrownBy(() -> HdtFile.open("x.hdt", cut)).hasMessageStartingWith("x.hdt is damaged");
        }
        // The format gives the header's text no checksum.
        String text = new String(whole, StandardCharsets.ISO_8859_1);
        int headerStart = text.indexOf("<urn:starlane:graph>");
        int headerEnd = text.indexOf("$HDT", headerStart);
        for (int bit = 0; bit < whole.length * 8; bit++) {
            byte[] flipped = whole.clone();
            flipped[bit / 8] ^= (byte) (1 << (bit % 8));
            if (bit / 8 < headerStart || bit / 8 >= headerEnd) {
                assertThatThrownBy(() -> HdtFile.open("x.hdt", flipped))
                        .as("bit %d", bit)
                        .hasMessageStartingWith("x.hdt is damaged");
            } else if (bit % 64 == 0) {
                assertThat(RandomGraphs.all(IndexedGraph.of(HdtFile.open("x.hdt", flipped))))
                        .isEqualTo(expected);
            }
        }
    }

    @Test
    void nonsenseUnderRightChecksumsIsRefusedOrUsable() {
        byte[] whole = RandomGraphs.hdt(RandomGraphs.triples(new Random(6), 80));
        List<int[]> blocks = checksummedBlocks(whole);
        assertThat(blocks).hasSizeGreaterThan(10);
        var random = new Random(7);
        int refused = 0;
        for (int round = 0; round < 1500; round++) {
            byte[] file = whole.clone();
            int[] block = blocks.get(random.nextInt(blocks.size()));
            file[block[0] + random.nextInt(block[1])] = (byte) (random.nextInt(4) == 0 ? 0 : random.nextInt());
            ByteBuffer.wrap(file)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .putInt(
                            block[0] + block[1],
                            Bytes.of(ByteBuffer.wrap(file, block[0], block[1]).slice())
                                    .crc32c());
            Path converted;
            try {
                converted = convert(file);
            } catch (StarlaneException e) {
                assertThat(e).hasMessageStartingWith("in.hdt");
                refused++;
                continue;
            }
            IndexedGraph graph = IndexedGraph.of(HdtFile.open(converted));
            TermDictionary.Reader terms = graph.dictionary().reader();
            for (Triple triple : RandomGraphs.all(graph)) {
                assertThat(graph.cursor()
                                .open(
                                        IdPattern.orAbsent(terms.locate(triple.getSubject())),
                                        IdPattern.orAbsent(terms.locate(triple.getPredicate())),
                                        IdPattern.orAbsent(terms.locate(triple.getObject())))
                                .count())
                        .as("round %d: %s", round, triple)
                        .isEqualTo(1);
            }
        }
        assertThat(refused).isBetween(100, 1400);
    }

    /** The offset and length of each run of bytes that is followed by its CRC-32C. */
    private static List<int[]> checksummedBlocks(byte[] file) {
        ByteBuffer words = ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN);
        List<int[]> blocks = new ArrayList<>();
        for (int start = 0; start < file.length; start++) {
            var crc = new CRC32C();
            for (int end = start + 1; end + Integer.BYTES <= file.length; end++) {
                crc.update(file[end - 1]);
                if ((int) crc.getValue() == words.getInt(end)) blocks.add(new int[] {start, end - start});
            }
        }
        return blocks;
    }

    @Test
    void anIndexOfAnotherFileIsRefused() {
        HdtFile hdt = HdtFile.open("test", RandomGraphs.hdt(RandomGraphs.triples(new Random(1), 10)));
        Path index = directory.resolve("index");
        AtomicFiles.write(index, out -> IndexWriter.write(hdt, "old", Scratch.onHeap(), Progress.NONE, out));
        assertThatThrownBy(() -> IndexedGraph.open(hdt, index, "new"))
                .hasMessageContaining("made for another HDT file");
    }

    @Test
    void termsThatEachExtendTheLastAreSorted() {
        List<Triple> triples = IntStream.range(0, 3000)
                .mapToObj(i -> Triple.create(
                        RandomGraphs.iri(0), RandomGraphs.iri(1), NodeFactory.createURI("x:" + "aaaa".repeat(i))))
                .toList();
        assertThat(RandomGraphs.all(RandomGraphs.indexed(triples))).isEqualTo(triples);
    }
}
