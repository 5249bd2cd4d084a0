package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.server.StarlaneServer;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.jena.graph.Graph;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code ldf query} does for a person at a terminal, and does not do in a pipe. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ScreenOutputTest {
    private static final String DATA = """
            @prefix bk: <http://example.org/books/> .
            @prefix schema: <http://example.org/own/> .
            bk:emma a schema:Book ; <http://www.w3.org/2000/01/rdf-schema#label> "Emma"@en, "Ema \\"1\\"" ;
                schema:year "1815"^^<http://www.w3.org/2001/XMLSchema#gYear> ; schema:by [ schema:name "Jane" ] .
            """;
    private static final String TYPES = "SELECT ?s ?type { ?s a ?type }";

    private Path store;
    private StarlaneServer server;

    @BeforeAll
    void serve(@TempDir Path work) throws IOException {
        store = work.resolve("store");
        CommandRun.of("build", Files.writeString(work.resolve("books.ttl"), DATA), "-o", store)
                .out();
        server = StarlaneServer.builder().dataset("books", store).port(0).start();
    }

    @AfterAll
    void stop() {
        server.close();
    }

    @Test
    void aTerminalGetsShortNamesAndAPipeWholeIris() {
        String shortened = "s        type\n-------  -----------\nbk:emma  schema:Book\n";
        assertThat(CommandRun.onScreen(80, "query", store, "-q", TYPES).out()).isEqualTo(shortened);
        assertThat(CommandRun.of("query", store, "-q", TYPES, "--shorten").out())
                .isEqualTo(shortened);
        assertThat(CommandRun.of("query", store, "-q", TYPES).out())
                .endsWith("\n<http://example.org/books/emma>  <http://example.org/own/Book>\n")
                .isEqualTo(CommandRun.onScreen(80, "query", store, "-q", TYPES, "--no-shorten")
                        .out());
        String declared = "PREFIX bk: <http://example.org/other/> PREFIX o: <http://example.org/own/> ";
        assertThat(CommandRun.onScreen(80, "query", store, "-q", declared + TYPES)
                        .out())
                .endsWith("\n<http://example.org/books/emma>  o:Book\n");
    }

    @Test
    void aQueryNeedsNoPrefixLinesAndItsOwnWin() {
        for (Object source : List.of(store, server.uri("books"))) {
            String ask = "ASK { bk:emma a schema:Book ; rdfs:label 'Emma'@en }";
            assertThat(CommandRun.of("query", source, "-q", ask).out()).isEqualTo("true\n");
            assertThat(CommandRun.of("query", source, "-q", "PREFIX schema: <http://schema.org/> " + ask)
                            .out())
                    .isEqualTo("false\n");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "tpf"})
    void prefixesCostNoRequest(String strategy) throws IOException {
        try (var proxy = new FaultyProxy(server.uri("books"), 1)) {
            Object[] arguments = {"query", proxy.uri("/books"), "-q", TYPES, "--strategy", strategy, "--stats"};
            CommandRun run = CommandRun.onScreen(80, arguments);
            int requests = proxy.requests.size();
            assertThat(run.err()).contains(" " + requests + " requests");
            CommandRun.of(arguments).out();
            assertThat(proxy.requests).hasSize(2 * requests);
        }
    }

    @Test
    void turtleDeclaresThePrefixesThatItUses() {
        String query = "CONSTRUCT WHERE { ?s ?p ?o }";
        String turtle = CommandRun.onScreen(80, "query", store, "-q", query).out();
        assertThat(turtle).contains("bk:emma", "rdfs:label", "xsd:gYear").doesNotContain("foaf");
        assertThat(graph(turtle, Lang.TURTLE).isIsomorphicWith(graph(DATA, Lang.TURTLE)))
                .isTrue();
        assertThat(CommandRun.of("query", store, "-q", query).out()).doesNotContain("bk:");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "CONSTRUCT WHERE { ?s ?p ?o }",
                "CONSTRUCT { ?s <x:a> ?o ; <x:b> [] ; <x:a> ?p } { ?s ?p ?o }",
                "DESCRIBE bk:emma",
                "DESCRIBE bk:none"
            })
    void jsonLdHoldsTheSameGraphAsNTriples(String query) {
        Graph json = graph(
                CommandRun.of("query", store, "-q", query, "--format", "jsonld").out(), Lang.JSONLD);
        Graph lines = graph(
                CommandRun.of("query", store, "-q", query, "--format", "nt").out(), Lang.NTRIPLES);
        assertThat(json.isIsomorphicWith(lines)).isTrue();
        CommandRun.of("query", store, "-q", TYPES, "--format", "jsonld").failed(1, "is for CONSTRUCT");
    }

    private static Graph graph(String text, Lang lang) {
        return RDFParser.fromString(text, lang).toGraph();
    }

    @Test
    void textWrapsBeforeAnIriDoes() {
        String query = "SELECT (<http://example.org/a/long/path/to/it> AS ?s) ('one two three four five six' AS ?o) {}";
        assertThat(CommandRun.onScreen(56, "query", store, "-q", query)
                        .out()
                        .lines()
                        .skip(2))
                .containsExactly(
                        "<http://example.org/a/long/path/to/it>  \"one two three", " ".repeat(40) + "four five six\"");
    }

    /** Each column has a letter of its own, so its text can be gathered from any layout. */
    @Test
    void aTableFitsAndLosesNothing() {
        var random = new Random(3);
        for (int round = 0; round < 30; round++) {
            List<String> letters = List.of("a", "b", "é", "東", "😀", "f").subList(0, 1 + random.nextInt(6));
            List<String> cells = new ArrayList<>();
            for (String letter : letters) {
                cells.add(random.ints(random.nextInt(8), 1, 30)
                        .mapToObj(letter::repeat)
                        .collect(Collectors.joining(" ")));
            }
            String query = IntStream.range(0, cells.size())
                    .mapToObj(i -> "('" + cells.get(i) + "' AS ?V" + i + ")")
                    .collect(Collectors.joining(" ", "SELECT ", " {}"));
            int columns = 20 + random.nextInt(100);
            String table =
                    CommandRun.onScreen(columns, "query", store, "-q", query).out();
            assertThat(table.lines())
                    .allMatch(line -> line.replaceAll("[東😀]", "##").length() <= columns);
            for (int i = 0; i < letters.size(); i++) {
                assertThat(table.replaceAll("[^" + letters.get(i) + "]", ""))
                        .isEqualTo(cells.get(i).replace(" ", ""));
            }
        }
    }

    @Test
    @Timeout(60)
    void aLongQueryShowsProgressAndErasesItBeforeTheAnswer() throws IOException {
        var shown = new CompletableFuture<Boolean>();
        var screen = new ByteArrayOutputStream() {
            @Override
            public synchronized void write(byte[] bytes, int offset, int length) {
                super.write(bytes, offset, length);
                if (toString(UTF_8).contains("Running for")) shown.complete(true);
            }
        };
        var printer = new PrintStream(screen, true, UTF_8);
        try (var proxy = new FaultyProxy(server.uri("books"), 1)) {
            proxy.inject(() -> {
                shown.join();
                return FaultyProxy.Fault.NONE;
            });
            var streams = new StandardStreams(
                    InputStream.nullInputStream(), printer, printer, new Screen(false, true, true, () -> 80));
            assertThat(Ldf.run(
                            new String[] {"query", proxy.uri("/books").toString(), "-q", "ASK { ?s ?p ?o }"}, streams))
                    .isZero();
        }
        assertThat(screen.toString(UTF_8)).matches("(?s).*Running for \\d+ s: 0 rows.*\r +\rtrue\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"query|-q|CONSTRUCT WHERE { ?s ?p ?o }", "export", "embed|--walks-out|-"})
    @EnabledOnOs(OS.LINUX)
    void aReaderThatLeavesEndsTheCommandQuietly(String command) throws Exception {
        List<Object> arguments = new ArrayList<>(List.of(command.split("\\|")));
        arguments.add(store);
        Process process = new ProcessBuilder(CommandRun.process("256m", arguments.toArray())).start();
        process.getInputStream().close();
        assertThat(new String(process.getErrorStream().readAllBytes(), UTF_8))
                .doesNotContain("Cannot", "error", "Exception");
        assertThat(process.waitFor()).isEqualTo(141);
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aFullDiskIsStillAFailure() throws Exception {
        Process process = new ProcessBuilder(CommandRun.process("256m", "help"))
                .redirectOutput(new File("/dev/full"))
                .start();
        assertThat(process.getErrorStream()).hasContent("ldf: Cannot write to standard output");
        assertThat(process.waitFor()).isEqualTo(1);
    }
}
