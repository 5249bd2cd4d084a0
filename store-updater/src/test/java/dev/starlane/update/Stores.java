package dev.starlane.update;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.store.StoreBuilder;
import dev.starlane.store.internal.Store;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.apache.jena.atlas.lib.tuple.Tuple;
import org.apache.jena.atlas.lib.tuple.TupleFactory;
import org.apache.jena.graph.Node;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.riot.RDFWriter;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.DatasetGraphFactory;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.util.IsoMatcher;

/** Builds small stores, and reads them back as Jena's datasets. */
final class Stores {
    static final String PREFIX = "PREFIX : <x:>\n";

    private Stores() {}

    static InputStream bytes(String text) {
        return new ByteArrayInputStream(text.getBytes(UTF_8));
    }

    static Path build(String trig, Path out) {
        StoreBuilder.create().input("data.trig", bytes(PREFIX + trig)).build(out);
        return out;
    }

    static Path build(DatasetGraph dataset, StoreBuilder builder, Path out) {
        builder.input(
                        "data.nq",
                        bytes(RDFWriter.source(dataset).lang(Lang.NQUADS).asString()))
                .build(out);
        return out;
    }

    static DatasetGraph parse(String trig) {
        DatasetGraph dataset = DatasetGraphFactory.create();
        RDFParser.fromString(PREFIX + trig, Lang.TRIG).parse(dataset);
        return dataset;
    }

    static DatasetGraph read(Path store) {
        DatasetGraph dataset = DatasetGraphFactory.create();
        Store.open(store)
                .copyTo(DatasetBuffer.forwarding((graph, subject, predicate, object) -> dataset.add(
                        graph == null ? Quad.defaultGraphIRI : Terms.decode(graph),
                        Terms.decode(subject),
                        Terms.decode(predicate),
                        Terms.decode(object))));
        return dataset;
    }

    /** Compares up to the labels of blank nodes, and leaves out empty graphs. */
    static void assertHolds(Path store, DatasetGraph expected, String context) {
        Function<DatasetGraph, List<Tuple<Node>>> quads = dataset -> dataset.stream()
                .map(quad -> TupleFactory.tuple(
                        quad.isDefaultGraph() ? Quad.defaultGraphIRI : quad.getGraph(),
                        quad.getSubject(),
                        quad.getPredicate(),
                        quad.getObject()))
                .toList();
        List<Tuple<Node>> found = quads.apply(read(store));
        assertThat(IsoMatcher.isomorphicTuples(found, quads.apply(expected)))
                .as("%s%nfound %s%nexpected %s", context, found, quads.apply(expected))
                .isTrue();
    }
}
