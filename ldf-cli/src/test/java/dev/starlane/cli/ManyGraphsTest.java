package dev.starlane.cli;

import static dev.starlane.cli.ServeProcess.get;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.starlane.cost.Strategy;
import java.io.IOException;
import java.io.Writer;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** Commands in a heap that is smaller than the terms of a store with many named graphs. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ManyGraphsTest {
    private static final int GRAPHS = 50_000;
    private static final String HEAP = "40m";
    private static final String PADDING = "x".repeat(900);

    private Path directory;
    private Path store;

    @BeforeAll
    void build(@TempDir Path temporary) throws IOException {
        directory = temporary;
        store = directory.resolve("store");
        Path input = directory.resolve("input.nq");
        try (Writer out = Files.newBufferedWriter(input)) {
            out.write("<http://e/s0> <http://e/own> <http://e/s1> .\n");
            for (int i = 0; i < GRAPHS; i++) {
                String subject = "<http://e/s" + i + "> ";
                String graph = " <http://e/g" + i + "> .\n";
                out.write(subject + "<http://e/next> <http://e/s" + (i + 1) + ">" + graph);
                out.write(subject + "<http://e/text> \"" + i + PADDING + "\"" + graph);
            }
        }
        CommandRun.of("build", input, "--out", store).out();
    }

    private String run(Object... arguments) throws IOException, InterruptedException {
        return ServeProcess.run(directory, CommandRun.process(HEAP, arguments));
    }

    @Test
    void inspectCountsEachTermOnceAndListsTheGraphs() throws Exception {
        JsonNode report = new ObjectMapper().readTree(run("inspect", store, "--json"));
        assertThat(Stream.of("triples", "subjects", "predicates", "objects", "namedGraphs")
                        .map(key -> report.get(key).asInt()))
                .containsExactly(2 * GRAPHS + 1, GRAPHS, 3, 2 * GRAPHS, GRAPHS);
        assertThat(report.get("graphs")).hasSize(GRAPHS + 1);
        assertThat(report.get("graphs").get(1).toString())
                .isEqualTo("{\"name\":\"http://e/g0\",\"triples\":2,\"subjects\":1,\"predicates\":2,\"families\":1}");
        assertThat(CommandRun.of("inspect", store).out().lines())
                .filteredOn(line -> line.contains(" in http://e/g"))
                .hasSize(20);
        assertThat(CommandRun.of("inspect", store, "--json", "--max-graphs", 2)
                        .json()
                        .get("graphs"))
                .hasSize(3);
    }

    @Test
    void exportWritesEveryGraph() throws Exception {
        Path out = directory.resolve("out.nq");
        run("export", store, "--out", out);
        try (Stream<String> written = Files.lines(out);
                Stream<String> read = Files.lines(directory.resolve("input.nq"))) {
            assertThat(written.mapToInt(String::hashCode).sorted().toArray())
                    .isEqualTo(read.mapToInt(String::hashCode).sorted().toArray());
        }
    }

    @Test
    void theServerShowsAllItsPagesAndAnswersLookupsInARequest() throws Exception {
        try (var server = new ServeProcess(directory, HEAP, store)) {
            for (String path : List.of("", "store", "store/query", "store?subject=http://e/s9", "status")) {
                assertThat(get(server.root.resolve(path), "Accept", "text/html").statusCode())
                        .as(path)
                        .isEqualTo(200);
            }
            for (String path : List.of(
                    "metrics", "store/void", "store/sparql", "store?page=999", "store/dump.hdt?graph=" + GRAPHS)) {
                assertThat(get(server.root.resolve(path)).statusCode()).as(path).isEqualTo(200);
            }
            URI dataset = server.root.resolve("store");
            var expected = Clients.parse(":g7 { :s7 :next :s8 } :g8 { :s8 :next :s9 }");
            for (Strategy strategy : List.of(Strategy.TPF, Strategy.BRTPF)) {
                // Two requests find the dataset and its forms, and a join counts each of its patterns.
                assertThat(Clients.agrees(
                                        Clients.of(dataset).strategy(strategy),
                                        "SELECT * { GRAPH ?g { :s7 :next ?o } }",
                                        expected)
                                .requests())
                        .isEqualTo(2 + 1);
                assertThat(Clients.agrees(
                                        Clients.of(dataset).strategy(strategy),
                                        "SELECT * { GRAPH ?g { :s7 :next ?o } GRAPH ?h { ?o :next ?z } }",
                                        expected)
                                .requests())
                        .isEqualTo(2 + 3);
            }
            assertThat(server.output()).doesNotContain("OutOfMemoryError");
        }
    }
}
