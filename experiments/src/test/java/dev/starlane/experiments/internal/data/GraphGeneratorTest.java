package dev.starlane.experiments.internal.data;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.hdt.internal.Digests;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.core.DatasetGraph;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GraphGeneratorTest {
    @Test
    void aSeedFixesAGraphOfTheSizeAskedFor(@TempDir Path directory) throws IOException {
        var generator = new GraphGenerator(30_000, 7);
        generator.write(directory.resolve("a.nt"));
        new GraphGenerator(30_000, 7).write(directory.resolve("b.nt"));
        new GraphGenerator(30_000, 8).write(directory.resolve("c.nt"));
        assertThat(Digests.of(directory.resolve("a.nt")))
                .isEqualTo(Digests.of(directory.resolve("b.nt")))
                .isNotEqualTo(Digests.of(directory.resolve("c.nt")));

        DatasetGraph whole = RDFParser.source(directory.resolve("a.nt")).toDatasetGraph();
        assertThat(whole.getDefaultGraph().size()).isCloseTo(30_000, Percentage.withPercentage(10));
        List<BenchQuery> selective = generator.selective("some", 20).queries();
        assertThat(selective).anyMatch(query -> query.expected().rows() > 0);
        for (BenchQuery query : selective) {
            assertThat(query.expected().digest())
                    .isEqualTo(Expected.of(query.text(), whole).digest());
        }
    }
}
