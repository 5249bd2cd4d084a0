package dev.starlane.hdt.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.Progress;
import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.encode.internal.Encoded;
import dev.starlane.encode.internal.Table;
import dev.starlane.sort.internal.Scratch;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Quad;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.rdfhdt.hdt.hdt.HDT;
import org.rdfhdt.hdt.hdt.HDTManager;

class QuadCursorTest {
    @TempDir
    Path directory;

    private static List<Quad> quads(Random random) {
        // With few triples, many are in several graphs. Names are subjects, objects, predicates or nothing else.
        List<Triple> triples = RandomGraphs.triples(random, 1 + random.nextInt(150));
        int graphs = 1 + random.nextInt(20);
        boolean oneEach = random.nextInt(3) == 0;
        return triples.stream()
                .distinct()
                .flatMap(triple -> random.ints(oneEach ? 1 : 1 + random.nextInt(3), 0, graphs)
                        .mapToObj(graph -> Quad.create(RandomGraphs.iri(15 + graph), triple)))
                .distinct()
                .toList();
    }

    private static byte[] table(List<Quad> quads) {
        DatasetBuffer buffer = DatasetBuffer.keepingLabels(Scratch.onHeap());
        quads.forEach(quad -> Encoded.add(buffer, quad.getGraph(), quad.asTriple()));
        return Encoded.tables(buffer).get(Table.QUADS);
    }

    /** In segments of a few words, with an index that was sorted in many runs. */
    private IndexedGraph inSegments(byte[] table) {
        HdtFile hdt = HdtFile.open(HdtInput.of("test", ByteBuffer.wrap(table), 4));
        try (var scratch = new Scratch(directory, 4096)) {
            byte[] index = Encoded.bytes(out -> IndexWriter.write(hdt, "digest", scratch, Progress.NONE, out));
            return IndexedGraph.open(hdt, HdtInput.of("index", ByteBuffer.wrap(index), 3), "digest");
        }
    }

    private static List<Quad> rest(IndexedGraph table, QuadCursor cursor) {
        TermSource terms = table.dictionary().reader();
        List<Quad> found = new ArrayList<>();
        while (cursor.next()) {
            found.add(Quad.create(
                    terms.node(cursor.graph()),
                    terms.node(cursor.subject()),
                    terms.node(cursor.predicate()),
                    terms.node(cursor.object())));
        }
        return found;
    }

    @Test
    void everyPatternFindsCountsSkipsAndResumes() {
        for (int seed = 0; seed < 40; seed++) {
            var random = new Random(seed);
            List<Quad> quads = quads(random);
            IndexedGraph table = seed % 2 == 0 ? Encoded.open(table(quads)) : inSegments(table(quads));
            assertThat(table.quadCount()).isEqualTo(quads.size());
            for (int trial = 0; trial < 96; trial++) {
                Quad one = quads.get(random.nextInt(quads.size()));
                Quad other = random.nextBoolean() ? one : quads.get(random.nextInt(quads.size()));
                Node[] terms = {
                    one.getSubject(),
                    other.getPredicate(),
                    one.getObject(),
                    random.nextInt(9) == 0 ? one.getSubject() : other.getGraph()
                };
                for (int place = 0; place < 4; place++) {
                    if ((trial >> place & 1) == 0) terms[place] = Node.ANY;
                }
                check(table, quads, terms, random);
            }
        }
    }

    private static void check(IndexedGraph table, List<Quad> quads, Node[] terms, Random random) {
        int[] ids = Arrays.stream(terms)
                .mapToInt(term -> term == Node.ANY
                        ? TripleCursor.ANY
                        : table.dictionary().reader().locate(term))
                .toArray();
        QuadCursor cursor = table.quadCursor();
        Supplier<QuadCursor> open = () -> cursor.open(ids[0], ids[1], ids[2], ids[3]);
        List<Quad> found = rest(table, open.get());
        assertThat(found)
                .containsExactlyInAnyOrderElementsOf(quads.stream()
                        .filter(quad -> {
                            List<Node> own =
                                    List.of(quad.getSubject(), quad.getPredicate(), quad.getObject(), quad.getGraph());
                            return IntStream.range(0, 4)
                                    .allMatch(place -> terms[place] == Node.ANY || terms[place].equals(own.get(place)));
                        })
                        .toList());
        if (cursor.isEstimateExact()) assertThat(cursor.estimate()).isEqualTo(found.size());
        int skipped = random.nextInt(found.size() + 2);
        List<Quad> after = found.subList(Math.min(skipped, found.size()), found.size());
        long position = open.get().skip(skipped).position();
        assertThat(rest(table, cursor)).isEqualTo(after);
        assertThat(open.get().seek(position)).isTrue();
        assertThat(rest(table, cursor)).isEqualTo(after);
    }

    @Test
    void aPartitionKeepsItsGraphsAndIsStillHdtAndANamedGraphIsTheSameAsIfBuiltAlone() throws IOException {
        for (int seed = 0; seed < 20; seed++) {
            List<Quad> quads = quads(new Random(seed));
            IndexedGraph table = inSegments(table(quads));
            TermDictionary dictionary = table.dictionary();
            int[] subjects = IntStream.rangeClosed(1, dictionary.subjectCount())
                    .filter(id -> id % 3 == 1)
                    .toArray();
            byte[] cut = Encoded.bytes(new Subgraph(table, subjects, predicate -> true)::writeTo);
            List<Quad> kept = quads.stream()
                    .filter(quad -> dictionary.reader().locate(quad.getSubject()) % 3 == 1)
                    .toList();
            assertThat(cut).isEqualTo(table(kept));
            try (HDT other = HDTManager.loadHDT(new ByteArrayInputStream(cut))) {
                assertThat(other.getTriples().getNumberOfElements())
                        .isEqualTo(kept.stream().map(Quad::asTriple).distinct().count());
            }
            for (int graph = 1; graph <= dictionary.graphCount(); graph++) {
                Node name = dictionary.reader().node(dictionary.graphTerm(graph));
                assertThat(Encoded.bytes(Subgraph.ofNamedGraph(table, graph)::writeTo))
                        .isEqualTo(RandomGraphs.hdt(quads.stream()
                                .filter(quad -> quad.getGraph().equals(name))
                                .map(Quad::asTriple)
                                .toList()));
            }
        }
    }
}
