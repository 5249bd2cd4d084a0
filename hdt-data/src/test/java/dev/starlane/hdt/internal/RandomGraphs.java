package dev.starlane.hdt.internal;

import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.encode.internal.Encoded;
import dev.starlane.encode.internal.Table;
import dev.starlane.sort.internal.Scratch;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.GraphMemFactory;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;

/** Small random graphs whose terms overlap between positions, so that joins and repeated variables find matches. */
final class RandomGraphs {
    private static final List<String> TEXTS = List.of(
            "",
            "a",
            "a\0",
            "a\0b",
            "ab",
            "é",
            "\uF4D1",
            "\uD85B\uDCE3",
            "\uFF21",
            "\uD800",
            "say \"x\"",
            "back\\slash",
            "line\r\nbreak",
            "x".repeat(300),
            "x".repeat(300) + "y");

    private RandomGraphs() {}

    static Node iri(int number) {
        return NodeFactory.createURI("http://example.org/" + number);
    }

    static Node resource(Random random) {
        return random.nextInt(6) == 0
                ? NodeFactory.createBlankNode("b" + (1 + random.nextInt(3)))
                : iri(random.nextInt(25));
    }

    static Node term(Random random) {
        String text = TEXTS.get(random.nextInt(TEXTS.size()));
        return switch (random.nextInt(8)) {
            case 0 -> NodeFactory.createLiteralString(text);
            case 1 -> NodeFactory.createLiteralLang(text, "en-GB");
            case 2 -> NodeFactory.createLiteralDT("0".repeat(random.nextInt(3)) + "1", XSDDatatype.XSDinteger);
            default -> resource(random);
        };
    }

    static Node predicate(Random random) {
        return iri(22 + random.nextInt(6));
    }

    static List<Triple> triples(Random random, int count) {
        return Stream.generate(() -> Triple.create(resource(random), predicate(random), term(random)))
                .limit(count)
                .toList();
    }

    static byte[] hdt(List<Triple> triples) {
        DatasetBuffer buffer = DatasetBuffer.keepingLabels(Scratch.onHeap());
        triples.forEach(triple -> Encoded.add(buffer, null, triple));
        return Encoded.tables(buffer).get(Table.DEFAULT);
    }

    static IndexedGraph indexed(List<Triple> triples) {
        return IndexedGraph.of(HdtFile.open("test", hdt(triples)));
    }

    static Graph inJena(List<Triple> triples) {
        Graph graph = GraphMemFactory.createDefaultGraphSameTerm();
        triples.forEach(graph::add);
        return graph;
    }

    static List<Triple> rest(IndexedGraph graph, TripleCursor cursor) {
        TermSource terms = graph.dictionary().reader();
        List<Triple> found = new ArrayList<>();
        while (cursor.next()) {
            found.add(Triple.create(
                    terms.node(cursor.subject()), terms.node(cursor.predicate()), terms.node(cursor.object())));
        }
        return found;
    }

    static List<Triple> all(IndexedGraph graph) {
        return rest(graph, graph.cursor().open(TripleCursor.ANY, TripleCursor.ANY, TripleCursor.ANY));
    }
}
