package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.jena.graph.Graph;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DataCommandsTest {
    private static final String DATA = """
            @prefix : <http://example.org/> .
            :a a :C ; :p "é", "01"^^<http://www.w3.org/2001/XMLSchema#integer> ; :q [ :p "tab\\t\\"zero\\u0000"@en-GB ] .
            :b a :D ; :p :a .
            :c :p :a ; :q :b .
            """;

    @TempDir
    Path directory;

    @Test
    void aStaticExportIsNotTakenForADirectoryOfHdtFiles() throws IOException {
        Path data = Files.createDirectory(directory.resolve("data"));
        String quad = "<x:a> <x:p> <x:b> <x:g> .\n";
        CommandRun.of("export", Files.writeString(data.resolve("one.nq"), quad), "--static", data.resolve("site"))
                .out();
        CommandRun.of("query", data.resolve("site"), "-q", "ASK {}").failed(1, "is a static export", "URL");
        CommandRun around = CommandRun.of("export", data);
        assertThat(around.out()).isEqualTo(quad);
        assertThat(around.err()).contains("site is a static export, and is left out");
    }

    private Path file(String name, String text) throws IOException {
        return Files.writeString(directory.resolve(name), text);
    }

    private JsonNode built(Object... flags) throws IOException {
        Path store = directory.resolve("store");
        CommandRun.of(Stream.concat(Stream.of("build", file("d.ttl", DATA), "--out", store), Stream.of(flags))
                        .toArray())
                .out();
        return CommandRun.of("inspect", store, "--json").json();
    }

    @ParameterizedTest
    @ValueSource(strings = {"nt", "nq", "ttl", "hdt"})
    void whatIsExportedCanBeReadBack(String format) throws IOException {
        built();
        Path out = directory.resolve("out." + format);
        assertThat(CommandRun.of("export", directory.resolve("store"), "--out", out)
                        .out())
                .isEmpty();
        assertThat(out)
                .hasBinaryContent(CommandRun.of("export", directory.resolve("store"), "--format", format)
                        .bytes());
        String again =
                CommandRun.withInput(Files.readAllBytes(out), "export", "-").out();
        Graph read = format.equals("hdt")
                ? RDFParser.fromString(again, Lang.NT).toGraph()
                : RDFParser.source(out).toGraph();
        assertThat(read.isIsomorphicWith(RDFParser.fromString(DATA, Lang.TTL).toGraph()))
                .isTrue();
        assertThat(again).hasLineCount(9).contains("\"é\"", "\"01\"");
    }

    @Test
    void inspectCountsAndTheThresholdsPrune() throws IOException {
        JsonNode unpruned = built("--materialize");
        assertThat(Stream.of(
                                "triples",
                                "subjects",
                                "predicates",
                                "families",
                                "partitions",
                                "materializedPartitions",
                                "materializedTypedPartitions")
                        .map(key -> unpruned.get(key).asInt()))
                .containsExactly(9, 4, 3, 4, 4, 4, 3);
        assertThat(CommandRun.of("inspect", directory.resolve("store")).out())
                .containsPattern("partitions +4 after .*; 4 cut ahead");
        assertThat(built().get("materializedPartitions").asInt()).isZero();
        assertThat(built("-L", "25").get("partitions").asInt()).isEqualTo(1);
        assertThat(built("-H", "25").get("partitions").asInt()).isEqualTo(3);
        assertThat(built("-c").get("partitions").asInt()).isZero();
        for (String baseFamiliesOnly : List.of("-u", "-m=5", "-P=50")) {
            assertThat(built(baseFamiliesOnly).get("typedPartitions").asInt())
                    .as(baseFamiliesOnly)
                    .isEqualTo(2);
        }
        assertThat(built("-C", file("classes", "\uFEFF<http://example.org/D>\r\n\r\n"))
                        .get("typedPartitions")
                        .asInt())
                .isEqualTo(1);
        for (String noClasses : List.of("--untyped", "--min-class-frequency=20", "--max-class-frequency=5")) {
            assertThat(built(noClasses).get("typedPartitions").asInt())
                    .as(noClasses)
                    .isZero();
        }
    }

    @Test
    void namedGraphsAreNeverSilentlyDropped() throws IOException {
        Path data = file("d.trig", "<x:a> <x:p> 'default' . <x:g> { <x:a> <x:p> 'named' }");
        CommandRun.of("export", data, "--format", "ttl").failed(1, "named graphs", "--format nq");
        CommandRun.of("export", data, "--graph", "x:h").failed(1, "no graph named x:h");
        assertThat(CommandRun.of("export", data).out())
                .isEqualTo("<x:a> <x:p> \"default\" .\n<x:a> <x:p> \"named\" <x:g> .\n");
        assertThat(CommandRun.of("export", data, "--format", "nt", "--graph", "x:g")
                        .out())
                .isEqualTo("<x:a> <x:p> \"named\" .\n");
        JsonNode counts = CommandRun.of("inspect", data, "--json").json();
        assertThat(List.of(counts.get("triples").asInt(), counts.get("subjects").asInt()))
                .containsExactly(2, 1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"nt", "ttl", "rdf", "jsonld", "hdt"})
    void oneGraphOrTheUnionIsExportedInAnyFormat(String format) throws IOException {
        // No element of RDF/XML could stand for the predicate of the graph that is not asked for.
        Path odd = file("odd.trig", "<x:g> { <x:a> <http://e/p> 'g' } <x:h> { <x:a> <http://e/1> 'h' }");
        Path data = file("d.trig", "<x:a> <http://e/p> 'd', 'g' . <x:g> { <x:a> <http://e/p> 'g', 'h' }");
        Path out = directory.resolve("out." + format);

        CommandRun.of("export", odd, "--graph", "x:g", "--out", out).out();
        assertThat(CommandRun.of("export", out).out())
                .startsWith("<x:a> <http://e/p> \"g\" ")
                .hasLineCount(1);
        CommandRun.of("export", data, "--union-default-graph", "--out", out).out();
        assertThat(CommandRun.of("export", out).out().lines())
                .containsExactly(
                        "<x:a> <http://e/p> \"d\" .", "<x:a> <http://e/p> \"g\" .", "<x:a> <http://e/p> \"h\" .");
    }

    @Test
    void aStoreWithAUnionIsExportedAndCountedAsItsInput() throws IOException {
        Path data = file("d.trig", "<x:a> <x:p> 'default' . <x:g> { <x:a> <x:p> 'named' }");
        Path store = directory.resolve("store");
        CommandRun.of("build", data, "--union-default-graph", "--out", store).out();

        assertThat(CommandRun.of("export", store).out())
                .isEqualTo(CommandRun.of("export", data).out());
        assertThat(CommandRun.of("inspect", store).out())
                .containsPattern("triples +2\n")
                .contains("union of all graphs");
        CommandRun.of("export", store, "--union-default-graph", "--graph", "x:g")
                .failed(2, "does not go with");
    }

    @Test
    void filesHdtAndStandardInputMakeOneDataset() throws IOException {
        Path hdt = directory.resolve("one.hdt");
        CommandRun.of("export", file("one.nt", "_:b <x:p> \"1\" ."), "--out", hdt)
                .out();
        Path store = directory.resolve("store");
        byte[] piped = "_:b <x:p> \"é\" .\nbad\n".getBytes(StandardCharsets.ISO_8859_1);
        CommandRun run = CommandRun.withInput(
                piped,
                "build",
                hdt,
                file("two.ttl", "_:b <x:p> <rel> ."),
                "-",
                "-o",
                store,
                "--base",
                "http://e/",
                "--encoding",
                "latin1",
                "--lenient");
        assertThat(run.err()).contains("standard input, line 2", "1 bad statement");
        assertThat(CommandRun.of("export", store).out().lines())
                .satisfies(lines ->
                        assertThat(lines).map(line -> line.split(" ")[0]).doesNotHaveDuplicates())
                .map(line -> line.replaceFirst("_:\\w+", "[]"))
                .containsExactlyInAnyOrder("[] <x:p> \"1\" .", "[] <x:p> <http://e/rel> .", "[] <x:p> \"é\" .");
    }

    @Test
    void badInputGetsOneLineAndTheRightStatus() throws IOException {
        Path good = file("good.ttl", DATA);
        Path store = directory.resolve("store");
        CommandRun.of("build", directory.resolve("none.nt"), "-o", store).failed(1, "none.nt", "no such file");
        CommandRun.of("build", good, file("bad.nt", "\n<x:a> <x:p> \u001B ."), "-o", store)
                .failed(1, "bad.nt, line 2, column 13");
        CommandRun.of("build", file("cut.hdt", "$HDT\1<http"), "-o", store).failed(1, "cut.hdt is damaged");
        CommandRun.of("build", good, "-o", good.resolve("below")).failed(1, "Cannot write");
        CommandRun.of("build", good, "-o", store, "--workload", good).failed(1, "holds no SPARQL query");
        CommandRun.of("build", good, "-o", store, "-L", "9", "-H", "1").failed(1, "threshold");
        CommandRun.of("inspect", Files.createDirectory(directory.resolve("empty")))
                .failed(1, "holds no RDF files");
        CommandRun.of("build", good).failed(2, "--out");
        CommandRun.of("build", good, "-o", store, "-m", "101").failed(2, "percentage");
        CommandRun.of("build", good, "-o", store, "--encoding", "nope").failed(2, "not an encoding");
        CommandRun.of("export", good, "--format", "xls").failed(2, "--format");
        CommandRun.of("frobnicate").failed(2, "frobnicate");
        assertThat(directory.toFile().list()).containsExactlyInAnyOrder("good.ttl", "bad.nt", "cut.hdt", "empty");
        assertThat(CommandRun.of("--version").out()).startsWith("Starlane ");
        assertThat(CommandRun.of("build", "--help").out()).contains("--materialize");
    }

    @ParameterizedTest
    @ValueSource(strings = {"inspect", "export"})
    void aFailedWriteOfResultsIsAFailure(String command) throws IOException {
        OutputStream closed = OutputStream.nullOutputStream();
        closed.close();
        var err = new ByteArrayOutputStream();
        String[] arguments = {command, file("d.ttl", DATA).toString()};
        assertThat(Ldf.run(arguments, InputStream.nullInputStream(), new PrintStream(closed), new PrintStream(err)))
                .isEqualTo(1);
        assertThat(err.toString(UTF_8)).isEqualTo("ldf: Cannot write to standard output\n");
    }
}
