package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.shard.internal.ShardMap;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code ldf shard} in a heap that is smaller than the terms of its data. */
class ShardMemoryTest {
    private static final String HEAP = "40m";
    private static final int SUBJECTS = 40_000;

    @TempDir
    Path directory;

    private String ldf(Object... arguments) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(CommandRun.process(HEAP, arguments))
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }

    private Path log(String pattern) throws IOException {
        return Files.writeString(Files.createTempFile(directory, "queries", ".log"), "ASK { " + pattern + " }");
    }

    /** 48 MB of distinct texts, of which half belong to blank nodes and half are in graphs of their own. */
    @Test
    void splitsAdaptsAndJoins() throws Exception {
        Path source = directory.resolve("data.nq");
        try (Writer out = Files.newBufferedWriter(source)) {
            for (int i = 0; i < SUBJECTS; i++) {
                for (int p = 0; p < 4; p++) {
                    out.write((i % 2 == 0 ? "_:s" + i : "<a:s" + i + ">") + " <a:p" + p + "> \"" + i + "-" + p
                            + "x".repeat(300) + "\"" + (i % 4 < 2 ? "" : " <a:g" + i + ">") + " .\n");
                }
            }
        }
        Path shards = directory.resolve("shards");
        Path temporary = directory.resolve("temporary");
        ldf(
                "shard",
                source,
                "--shards",
                2,
                "--workload",
                log("?s <a:p0> ?a; <a:p1> ?b"),
                "--temp-dir",
                temporary,
                "--out",
                shards);
        assertThat(ShardMap.read(shards).layout().listsGraphs())
                .as("a list of graphs that this heap could not read")
                .isFalse();
        assertThat(ldf("shard", shards, "--adapt", "--workload", log("?s <a:p0> 'x'; <a:p2> ?b")))
                .contains("Switched");
        ldf("shard", shards, "--shards", 1, "--out", shards);
        assertThat(temporary).isEmptyDirectory();
        assertThat(CommandRun.of(
                                "query",
                                shards,
                                "--format",
                                "csv",
                                "-q",
                                "SELECT (COUNT(*) AS ?n) (COUNT(DISTINCT ?s) AS ?m) { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }")
                        .out())
                .contains(4 * SUBJECTS + "," + SUBJECTS);
    }
}
