package dev.starlane.embedding.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TermSource;
import dev.starlane.hdt.internal.TermTable;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.store.internal.Store;
import dev.starlane.workload.internal.graph.NodeGraph;
import dev.starlane.workload.internal.method.SourceData;
import java.util.function.IntUnaryOperator;

/**
 * A dataset's IRIs and blank nodes as nodes, and the triples of all its graphs that link two of them as undirected
 * edges. A resource with no such triple is left out, since no walk could start there.
 */
public record ResourceGraph(NodeGraph graph, TermTable names) {
    /** For a literal or a triple term. */
    private static final int NO_NODE = -1;

    public static ResourceGraph of(Store store) {
        var names = new TermTable();
        NodeGraph.Edges edges = visitor -> SourceData.of(store)
                .tables()
                .forEach(table -> forEachLink(table.stored().triples(), names, visitor));
        edges.forEach((from, to) -> {});
        return new ResourceGraph(NodeGraph.of(names.size(), edges), names);
    }

    private static void forEachLink(IndexedGraph graph, TermTable names, NodeGraph.EdgeVisitor visitor) {
        TermSource terms = graph.dictionary().reader();
        int[] ids = new int[graph.dictionary().maxId() + 1];
        IntUnaryOperator id = term -> {
            if (ids[term] == 0) {
                int length = terms.read(term);
                ids[term] = switch (Terms.kind(terms.bytes(), 0, length)) {
                    case IRI, BLANK_NODE -> names.intern(terms.bytes(), 0, length);
                    case LITERAL, TRIPLE_TERM -> NO_NODE;
                };
            }
            return ids[term];
        };
        for (TripleCursor all = graph.cursor().open(TripleCursor.ANY, TripleCursor.ANY, TripleCursor.ANY);
                all.next(); ) {
            if (all.subject() == all.object() || id.applyAsInt(all.object()) == NO_NODE) continue;
            visitor.visit(id.applyAsInt(all.subject()) - 1, id.applyAsInt(all.object()) - 1);
        }
    }

    /** A node's IRI or {@code _:label}, as one word. */
    public byte[] word(int node) {
        return VectorFile.word(Terms.string(names.array(node + 1), names.offset(node + 1), names.length(node + 1)))
                .getBytes(UTF_8);
    }

    public boolean isBlank(int node) {
        return Terms.isBlank(names.array(node + 1), names.offset(node + 1), names.length(node + 1));
    }
}
