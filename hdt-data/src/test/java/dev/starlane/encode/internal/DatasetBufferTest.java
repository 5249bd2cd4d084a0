package dev.starlane.encode.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import dev.starlane.sort.internal.Scratch;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Quad;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DatasetBufferTest {
    @TempDir
    Path directory;

    private static Node iri(String name) {
        return NodeFactory.createURI("x:" + name);
    }

    private static Node resource(Random random) {
        return random.nextInt(3) == 0
                ? NodeFactory.createBlankNode("n" + random.nextInt(12))
                : iri("" + random.nextInt(12));
    }

    private static Triple triple(Random random) {
        Node object = switch (random.nextInt(6)) {
            case 0 -> NodeFactory.createTripleTerm(triple(random));
            case 1 -> NodeFactory.createLiteralString("_:n" + "1".repeat(random.nextInt(200)));
            default -> resource(random);
        };
        return Triple.create(resource(random), iri("" + random.nextInt(4)), object);
    }

    private static List<Quad> quads(Random random) {
        return Stream.generate(() ->
                        Quad.create(random.nextBoolean() ? Quad.defaultGraphIRI : resource(random), triple(random)))
                .limit(40 + random.nextInt(80))
                .toList();
    }

    private Map<Table, byte[]> encode(List<Quad> quads, long memoryBytes, boolean keepLabels) {
        try (var scratch = new Scratch(directory, memoryBytes)) {
            DatasetBuffer buffer =
                    keepLabels ? DatasetBuffer.keepingLabels(scratch) : DatasetBuffer.relabelling(scratch);
            buffer.startFile();
            quads.forEach(quad -> Encoded.add(buffer, quad.isDefaultGraph() ? null : quad.getGraph(), quad.asTriple()));
            return Encoded.tables(buffer);
        }
    }

    private static List<Quad> contents(byte[] table) {
        List<Quad> quads = new ArrayList<>();
        DatasetBuffer buffer = DatasetBuffer.forwarding((g, s, p, o) -> quads.add(Quad.create(
                g == null ? Quad.defaultGraphIRI : Terms.decode(g),
                Terms.decode(s),
                Terms.decode(p),
                Terms.decode(o))));
        IndexedGraph graph = Encoded.open(table);
        if (graph.hasGraphColumn()) {
            GraphCopy.quads(graph, buffer);
        } else {
            GraphCopy.triples(graph, null, buffer);
        }

        return quads;
    }

    private static List<Quad> statements(Map<Table, byte[]> tables) {
        return Stream.of(Table.DEFAULT, Table.QUADS)
                .filter(tables::containsKey)
                .flatMap(table -> contents(tables.get(table)).stream())
                .toList();
    }

    private static Stream<Triple> quoted(Triple triple) {
        Node object = triple.getObject();
        return object.isTripleTerm()
                ? Stream.concat(Stream.of(object.getTriple()), quoted(object.getTriple()))
                : Stream.empty();
    }

    @Test
    void eachTableHasItsTriplesOnce() {
        for (int seed = 0; seed < 30; seed++) {
            List<Quad> quads = quads(new Random(seed));
            Map<Table, byte[]> tables = encode(quads, 1 << 15, true);
            assertThat(statements(tables)).containsExactlyInAnyOrderElementsOf(Set.copyOf(quads));
            assertThat(contents(tables.get(Table.UNION)))
                    .map(Quad::asTriple)
                    .containsExactlyInAnyOrderElementsOf(
                            quads.stream().map(Quad::asTriple).distinct().toList());
            assertThat(contents(tables.get(Table.TRIPLE_TERMS)))
                    .map(Quad::asTriple)
                    .containsExactlyInAnyOrderElementsOf(quads.stream()
                            .flatMap(quad -> quoted(quad.asTriple()))
                            .distinct()
                            .toList());
        }
    }

    @Test
    void theBytesDoNotDependOnTheMemory() {
        for (int seed = 0; seed < 30; seed++) {
            List<Quad> quads = quads(new Random(seed));
            Map<Table, byte[]> roomy = encode(quads, 1 << 30, false);
            for (long memory : new long[] {1, 22_000, 30_000}) {
                assertThat(encode(quads, memory, false)).as("seed %d", seed).containsExactlyEntriesOf(roomy);
            }
        }
    }

    @Test
    void newLabelsAreOneToOneAlsoInGraphNamesAndTripleTerms() {
        for (int seed = 0; seed < 30; seed++) {
            var random = new Random(seed);
            List<Quad> quads = new ArrayList<>(quads(random));
            // Each node's old label goes along as a literal, by which the new one can be changed back.
            for (int node = 0; node < 12; node++) {
                quads.add(Quad.create(
                        Quad.defaultGraphIRI,
                        NodeFactory.createBlankNode("n" + node),
                        iri("was"),
                        NodeFactory.createLiteralString("n" + node)));
            }
            Map<Table, byte[]> tables = encode(quads, 22_000, false);
            List<Quad> found = statements(tables);
            Map<Node, Node> old = found.stream()
                    .filter(quad -> quad.getPredicate().equals(iri("was")))
                    .collect(Collectors.toMap(
                            Quad::getSubject,
                            quad -> NodeFactory.createBlankNode(quad.getObject().getLiteralLexicalForm())));
            UnaryOperator<Node> back =
                    term -> TripleTerms.mapLeaves(term, leaf -> leaf.isBlank() ? old.get(leaf) : leaf);
            assertThat(found)
                    .map(quad -> Quad.create(
                            back.apply(quad.getGraph()),
                            back.apply(quad.getSubject()),
                            quad.getPredicate(),
                            back.apply(quad.getObject())))
                    .containsExactlyInAnyOrderElementsOf(Set.copyOf(quads));
            assertThat(contents(tables.get(Table.TRIPLE_TERMS)))
                    .map(Quad::asTriple)
                    .containsExactlyInAnyOrderElementsOf(found.stream()
                            .flatMap(quad -> quoted(quad.asTriple()))
                            .distinct()
                            .toList());
        }
    }

    @Test
    void aBlankNodeKeepsItsLabelWhenOthersComeBeforeItAndAlikeNodesStayApart() {
        IntFunction<List<Quad>> numberedFrom = first -> IntStream.range(0, 6)
                .mapToObj(i -> Quad.create(
                        Quad.defaultGraphIRI,
                        NodeFactory.createBlankNode("g" + (first + i)),
                        iri("p"),
                        iri("" + i / 2)))
                .toList();
        List<Quad> before = statements(encode(numberedFrom.apply(0), 1, false));
        List<Quad> changed = new ArrayList<>(numberedFrom.apply(7));
        changed.add(0, Quad.create(Quad.defaultGraphIRI, NodeFactory.createBlankNode("g0"), iri("p"), iri("new")));
        assertThat(before).hasSize(6);
        assertThat(statements(encode(changed, 1, false))).hasSize(7).containsAll(before);
    }
}
