package dev.starlane.hdt.internal;

import dev.starlane.sort.internal.Scratch;
import java.io.IOException;
import java.io.OutputStream;

/** Writes a {@link GraphColumn} beside an {@link HdtWriter}. */
public final class GraphColumnWriter {
    private final SectionBuilder names;
    private final SequenceBuilder lastOfTriple;
    private final SequenceBuilder graphs;
    private int graph;

    public GraphColumnWriter(SectionBuilder names, Scratch scratch) {
        this.names = names;
        this.lastOfTriple = new SequenceBuilder(scratch, 1);
        this.graphs = new SequenceBuilder(scratch, names.size());
    }

    /** Appends a quad, of a new triple or else of the one before. A repeat of the quad before is dropped. */
    public void add(boolean newTriple, int graphNumber) {
        if (!newTriple && graphNumber == graph) return;
        if (graphs.size() > 0) lastOfTriple.add(newTriple ? 1 : 0);
        graphs.add(graphNumber);
        HdtFormat.count(graphs.size());
        graph = graphNumber;
    }

    /** Writes the column after the last quad, once. Does not close the stream. */
    public void writeTo(OutputStream stream) throws IOException {
        if (graphs.size() > 0) lastOfTriple.add(1);
        var out = new HdtOutput(stream);
        out.control(HdtFormat.GRAPH_COLUMN, GraphColumn.FORMAT, "");
        out.section(names);
        out.bitmap(lastOfTriple);
        out.sequence(graphs);
    }
}
