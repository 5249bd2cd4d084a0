package dev.starlane.encode.internal;

import dev.starlane.Progress;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.HdtFile;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.Terms;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;

/** Fills a buffer, and gets its tables as bytes. */
public final class Encoded {
    private Encoded() {}

    public static void add(DatasetBuffer buffer, Node graph, Triple triple) {
        buffer.add(
                graph == null ? DatasetBuffer.DEFAULT_GRAPH : buffer.term(Terms.encode(graph)),
                buffer.term(Terms.encode(triple.getSubject())),
                buffer.term(Terms.encode(triple.getPredicate())),
                buffer.term(Terms.encode(triple.getObject())));
    }

    /** Each table's HDT file, followed by its graph column if it has one. */
    public static Map<Table, byte[]> tables(DatasetBuffer buffer) {
        Map<Table, byte[]> tables = new EnumMap<>(Table.class);
        buffer.drain(
                EnumSet.allOf(Table.class),
                Progress.NONE,
                (table, hdt, column) -> tables.put(table, bytes(out -> {
                    hdt.writeTo(out);
                    if (column != null) column.writeTo(out);
                })));
        return tables;
    }

    public static byte[] bytes(AtomicFiles.Content content) {
        var out = new ByteArrayOutputStream();
        try {
            content.writeTo(out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return out.toByteArray();
    }

    public static IndexedGraph open(byte[] hdt) {
        return IndexedGraph.of(HdtFile.open("test", hdt));
    }
}
