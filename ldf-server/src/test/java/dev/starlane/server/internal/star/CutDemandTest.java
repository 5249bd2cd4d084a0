package dev.starlane.server.internal.star;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starlane.family.internal.PartitionKey;
import dev.starlane.rdf.internal.Prefixes;
import dev.starlane.server.internal.Dataset;
import dev.starlane.store.StoreBuilder;
import dev.starlane.store.internal.PartitionFiles;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.sse.SSE;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CutDemandTest {
    @Test
    void workOnTheServerPaysForTheCutsThatWouldHaveSparedIt(@TempDir Path directory) throws IOException {
        StoreBuilder.create()
                .input(Files.writeString(
                        directory.resolve("data.ttl"), "<x:a> <x:p> 1, 2, 3 . <x:b> <x:q> 1 . <x:c> <x:r> 1, 2 ."))
                .build(directory.resolve("store"));
        Store store = Store.open(directory.resolve("store"));
        StoredGraph graph = store.graphs().get(0);
        List<PartitionKey> p = List.of(PartitionKey.of(0));
        List<PartitionKey> q = List.of(PartitionKey.of(1));
        List<PartitionKey> r = List.of(PartitionKey.of(2));
        List<List<Triple>> patterns = List.of(
                SSE.parseBGP("(bgp (?a <x:p> ?n) (?b <x:q> ?n))").getList(),
                SSE.parseBGP("(bgp (?c <x:absent> ?n))").getList());
        try (var files = new PartitionFiles(store, OptionalLong.empty(), 1)) {
            var version = new Dataset.Version(store, files, Prefixes.NONE);
            var demand = new CutDemand();
            demand.add(version, graph, patterns, 2);
            assertThat(demand.unpaidSeconds(version, graph, p, 1)).isCloseTo(1.5, within(1e-9));
            assertThat(demand.unpaidSeconds(version, graph, q, 1)).isCloseTo(0.5, within(1e-9));

            files.openCompressed(graph, q.get(0)).close();
            demand.add(version, graph, patterns, 1.25);
            assertThat(demand.unpaidSeconds(version, graph, p, 1)).isCloseTo(0.25, within(1e-9));

            demand.add(version, graph, patterns, 100);
            assertThat(demand.unpaidSeconds(version, graph, p, 1)).isZero();
            assertThat(demand.unpaidSeconds(version, graph, r, 1)).isCloseTo(2, within(1e-9));
        }
    }
}
