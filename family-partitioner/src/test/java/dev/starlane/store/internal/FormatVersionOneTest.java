package dev.starlane.store.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.family.internal.PartitionKey;
import dev.starlane.hdt.internal.HdtFile;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.rdf.internal.RdfWriter;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.apache.commons.io.FileUtils;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.util.IsoMatcher;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The store in the test resources stands for those that users have. It must never be built again. */
class FormatVersionOneTest {
    @Test
    void aStoreOfFormatVersionOneOpensWhole(@TempDir Path directory) throws Exception {
        Path fixture = Path.of(getClass().getResource("/store-format-1").toURI());
        FileUtils.copyDirectory(fixture.resolve("store").toFile(), directory.toFile());
        List<String> repairs = new ArrayList<>();
        Store store = Store.open(directory, TestStores.warningsTo(repairs));
        assertThat(repairs).isEmpty();
        assertThat(store.version()).isEqualTo("09ea52effec10ce1");

        var quads = new ByteArrayOutputStream();
        for (StoredGraph graph : store.graphs()) new RdfWriter(quads).writeLines(graph.triples(), graph.name());
        assertThat(IsoMatcher.isomorphic(
                        RDFParser.fromString(quads.toString(UTF_8), Lang.NQ).toDatasetGraph(),
                        RDFParser.source(fixture.resolve("source.trig")).toDatasetGraph()))
                .isTrue();

        StoredGraph graph = store.graphs().get(0);
        int predicate = graph.triples().dictionary().reader().locate(NodeFactory.createURI("http://example.org/p"));
        assertThat(graph.triples()
                        .cursor()
                        .open(TripleCursor.ANY, predicate, TripleCursor.ANY)
                        .count())
                .isEqualTo(4);
        assertThat(graph.catalog().families()).hasSize(2);
        try (var files = new PartitionFiles(store, OptionalLong.empty(), 1)) {
            assertThat(HdtFile.open("p0", TestStores.fetch(files, graph, PartitionKey.of(0)))
                            .tripleCount())
                    .isEqualTo(4);
            assertThat(files.cuts()).isZero();
        }
    }
}
