package dev.starlane.hdt.internal;

/**
 * Says which named graphs each triple of an HDT file is in. Graphs are numbered from 1 in the order of their names. A
 * <em>quad</em> is a triple with one of its graphs, and quads are in the order of the triples.
 *
 * @param graphs for each quad, its graph; ascending within a triple
 * @param lastOfTriple for each quad, whether it is its triple's last
 */
record GraphColumn(FrontCodedSection names, PackedInts lastOfTriple, PackedInts graphs) {
    static final String FORMAT = "starlane-graphs-1";

    static GraphColumn read(HdtInput in) {
        in.require(in.control(HdtFormat.GRAPH_COLUMN).format().equals(FORMAT), "it is not a Starlane graph column");
        var column = new GraphColumn(in.section(), in.bitmap(), in.sequence());
        in.require(column.lastOfTriple.size() == column.graphs.size(), "its graph column is inconsistent");
        return column;
    }
}
