package dev.starlane.update;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.Progress;
import dev.starlane.client.StarlaneClient;
import dev.starlane.family.internal.WorkloadReader;
import dev.starlane.rdf.internal.ReadOptions;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.store.internal.Store;
import dev.starlane.workload.internal.Design;
import dev.starlane.workload.internal.ShardSwitch;
import dev.starlane.workload.internal.ShardWorkspace;
import dev.starlane.workload.internal.method.Job;
import dev.starlane.workload.internal.method.Linkage;
import dev.starlane.workload.internal.method.ShardMethod;
import dev.starlane.workload.internal.method.SourceData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.exec.QueryExec;
import org.apache.jena.sparql.exec.RowSet;
import org.apache.jena.update.UpdateAction;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Updates of shards give what Jena makes of them, keep every join answerable, and leave alone the shards that they do not change. */
class ShardUpdatesTest {
    private static final int SHARDS = 3;
    private static final List<String> QUERIES = List.of(
            "SELECT * { ?a :p0 ?b . ?b :p1 ?c }",
            "SELECT ?a ?b { ?a :p0 ?b . ?b :p2 [] }",
            "SELECT * { ?a :p1 ?b ; ?p ?c }",
            "SELECT * { ?a :p2 ?b . ?c :p3 ?b }",
            "SELECT * { GRAPH ?g { ?a :p0 ?b } GRAPH ?h { ?a ?p ?c } }",
            "SELECT * { ?s ?p ?o }");

    @TempDir
    Path directory;

    private static String quads(Random random, int count, int nodes, int predicates) {
        return Stream.generate(() -> (random.nextInt(4) == 0 ? "GRAPH :g" + random.nextInt(2) + " { %s }" : "%s .")
                        .formatted(":n" + random.nextInt(nodes) + " :p" + random.nextInt(predicates) + " :n"
                                + random.nextInt(nodes)))
                .limit(count)
                .collect(Collectors.joining("\n"));
    }

    private Path shard(String trig, String name, double replication) throws IOException {
        Path queries = Files.createDirectory(directory.resolve("queries"));
        for (int i = 0; i < 2; i++) Files.writeString(queries.resolve(i + ".rq"), Stores.PREFIX + QUERIES.get(i));
        var data = SourceData.of(Store.open(Stores.build(trig, directory.resolve("store"))));
        var job = new Job(
                data,
                SHARDS,
                WorkloadReader.read(List.of(queries), ReadOptions.DEFAULTS, Progress.NONE),
                Linkage.AVERAGE,
                false,
                1);
        Path out = directory.resolve("shards");
        try (var turn = new ShardSwitch(out, Progress.NONE);
                var workspace = new ShardWorkspace(directory, Progress.NONE)) {
            turn.write(
                    Design.of(ShardMethod.named(name), job, replication, workspace),
                    ShardMap.localLocations(SHARDS),
                    false,
                    workspace);
        }
        assertThat(ShardMap.read(out).layout().replicas().isEmpty()).isEqualTo(replication == 0);
        return out;
    }

    @ParameterizedTest
    @CsvSource({"hash, 0", "range, 0", "vertical, 0", "wawpart, 0", "kway, 0", "hash, 1", "kway, 1", "vertical, 1"})
    void shardsGiveTheAnswersOfTheChangedData(String method, double replication) throws IOException {
        var random = new Random(method.hashCode());
        String trig = quads(random, 150, 20, 3);
        DatasetGraph expected = Stores.parse(trig);
        Path shards = shard(trig, method, replication);
        for (String request : List.of(
                "INSERT DATA { " + quads(random, 40, 30, 5) + " } ; DELETE DATA { " + quads(random, 300, 20, 3) + " }",
                "INSERT { ?c :p3 ?a } WHERE { ?a :p0 ?b . ?b :p1 ?c } ; DELETE WHERE { ?s :p1 ?o } ; MOVE :g0 TO :g2",
                "DELETE WHERE { GRAPH ?g { ?s :p1 ?o } } ; INSERT { ?o :p1 ?s } WHERE { ?s :p2 ?o }")) {
            UpdateAction.parseExecute(Stores.PREFIX + request, expected);
            StoreUpdater updater = StoreUpdater.of(shards).sparql(Stores.PREFIX + request);
            assertThat(updater.dryRun()).isEqualTo(updater.apply());
            try (var client = StarlaneClient.builder().source(shards).build()) {
                for (String query : QUERIES) {
                    assertThat(rows(client.select(Stores.PREFIX + query)))
                            .as("%s after %s", query, request)
                            .isEqualTo(rows(QueryExec.dataset(expected)
                                    .query(Stores.PREFIX + query)
                                    .select()));
                }
            }
        }
    }

    private static List<String> rows(RowSet answer) {
        return answer.stream()
                .map(row ->
                        answer.getResultVars().stream().map(row::get).toList().toString())
                .sorted()
                .toList();
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 1})
    void onlyTheShardThatChangesIsWritten(double replication) throws IOException {
        Path shards = shard(quads(new Random(1), 150, 20, 3), "hash", replication);
        Supplier<List<FileTime>> written = () -> ShardMap.localLocations(SHARDS).stream()
                .map(name -> FileTime.fromMillis(shards.resolve(name)
                        .resolve("starlane-manifest.json")
                        .toFile()
                        .lastModified()))
                .toList();
        List<FileTime> before = written.get();
        assertThat(StoreUpdater.of(shards)
                        .sparql("INSERT DATA { <x:n1> <x:other> 1 }")
                        .apply())
                .isEqualTo(new UpdateReport(1, 0));
        List<FileTime> after = written.get();
        assertThat(IntStream.range(0, SHARDS).filter(shard -> !after.get(shard).equals(before.get(shard))))
                .hasSize(1);
    }
}
