package dev.starlane.hdt.internal;

import dev.starlane.StarlaneException;
import dev.starlane.sort.internal.Scratch;
import dev.starlane.sort.internal.TupleSorter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;

/**
 * A {@link GraphColumn} with what leads from a triple to its graphs, and from a graph to its triples. A triple is
 * known by its position in the HDT file.
 *
 * @param quadStarts for each triple, its first quad, and then the number of quads; empty if each has just one
 * @param graphStarts for each graph less one, where its triples start in {@code triples}; then the number of quads
 * @param triples each graph's triples, ascending
 */
record QuadIndex(
        PackedInts graphs, PackedInts quadStarts, PackedInts graphStarts, PackedInts triples, GraphNames names) {
    static QuadIndex read(GraphColumn column, HdtInput in) {
        return new QuadIndex(
                column.graphs(),
                in.sequence(),
                in.sequence(),
                in.sequence(),
                new GraphNames(column.names(), in.sequence(), in.sequence()));
    }

    /** Derives the index on the heap. */
    static QuadIndex of(HdtFile hdt, GraphColumn column) {
        var bytes = new ByteArrayOutputStream();
        try {
            write(hdt, column, Scratch.onHeap(), new HdtOutput(bytes));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return read(column, HdtInput.of(hdt.name(), ByteBuffer.wrap(bytes.toByteArray())));
    }

    /** Writes what {@link #read} reads, checking that the column fits the file. */
    static void write(HdtFile hdt, GraphColumn column, Scratch scratch, HdtOutput out) throws IOException {
        int quads = column.graphs().size();
        int graphCount = column.names().size();
        boolean oneEach = quads == hdt.tripleCount();
        var quadStarts = new SequenceBuilder(scratch, quads);
        var byGraph = new TupleSorter(scratch, 2, 1);
        if (!oneEach) quadStarts.add(0);
        int triple = 0;
        int previous = 0;
        for (int quad = 0; quad < quads; quad++) {
            int graph = column.graphs().get(quad);
            if (graph <= previous || graph > graphCount) throw misfit(hdt);
            byGraph.add(graph, triple);
            previous = graph;
            if (column.lastOfTriple().get(quad) == 1) {
                if (!oneEach) quadStarts.add(quad + 1);
                triple++;
                previous = 0;
            }
        }
        if (triple != hdt.tripleCount() || previous != 0) throw misfit(hdt);
        var graphStarts = new SequenceBuilder(scratch, quads);
        var triples = new SequenceBuilder(scratch, hdt.tripleCount());
        for (TupleSorter.Cursor sorted = byGraph.sorted(); sorted.next(); triples.add(sorted.get(1))) {
            while (graphStarts.size() < sorted.get(0)) graphStarts.add(triples.size());
        }
        while (graphStarts.size() <= graphCount) graphStarts.add(quads);
        out.sequence(quadStarts);
        out.sequence(graphStarts);
        out.sequence(triples);
        GraphNames.write(column.names(), hdt.dictionary(), scratch, out);
    }

    private static StarlaneException misfit(HdtFile hdt) {
        return Failures.damaged(hdt.name(), "its graph column does not fit its triples");
    }

    boolean hasOneGraphForEachTriple() {
        return quadStarts.size() == 0;
    }

    int firstQuad(int triple) {
        return hasOneGraphForEachTriple() ? triple : quadStarts.get(triple);
    }

    boolean contains(int graph, int triple) {
        return graphs.indexOf(firstQuad(triple), firstQuad(triple + 1), graph) >= 0;
    }
}
