package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.Progress;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.server.StarlaneServer;
import dev.starlane.store.internal.Sources;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.apache.jena.graph.Graph;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.exec.QueryExec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the README and the help say can be done, done. */
class ReadmeTest {
    private static final Path ROOT = Path.of(System.getProperty("starlane.root"));

    @Test
    void theJavaExampleCompilesAndPrintsWhatJenaFinds(@TempDir Path work) throws Exception {
        String example = CodeBlock.in(ROOT.resolve("README.md")).stream()
                .filter(block -> block.language().equals("java"))
                .findFirst()
                .orElseThrow()
                .text();
        Path source = Files.writeString(work.resolve("Moons.java"), example);
        String classPath = System.getProperty("java.class.path");
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", "-cp", classPath, source.toString()))
                .isZero();

        Path store = Sources.sample(Progress.NONE).directory();
        Graph sample = RDFParser.fromString(
                        CommandRun.of("export", store, "--format", "nt").out(), Lang.NTRIPLES)
                .toGraph();
        String query = example.split("\"\"\"", -1)[1];
        List<String> expected = QueryExec.graph(sample).query(query).select().stream()
                .map(row -> row.get("name").getLiteralLexicalForm())
                .toList();
        try (StarlaneServer server =
                StarlaneServer.builder().dataset("sample", store).port(0).start()) {
            Process run = new ProcessBuilder(
                            Path.of(System.getProperty("java.home"), "bin", "java")
                                    .toString(),
                            "-cp",
                            work + File.pathSeparator + classPath,
                            "Moons",
                            server.uri("sample").toString())
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
            assertThat(new String(run.getInputStream().readAllBytes(), UTF_8).lines())
                    .isNotEmpty()
                    .containsExactlyElementsOf(expected);
            assertThat(run.waitFor()).isZero();
        }
    }

    @Test
    void everyLinkInTheDocsLeadsSomewhere() throws IOException {
        List<Path> pages = new ArrayList<>(AtomicFiles.list(ROOT.resolve("docs")));
        pages.add(ROOT.resolve("README.md"));
        pages.removeIf(Files::isDirectory);
        for (Path page : pages) {
            Stream<Path> targets = Pattern.compile("]\\((?!https?:|#)([^)#]+)")
                    .matcher(Files.readString(page))
                    .results()
                    .map(link -> page.resolveSibling(link.group(1)));
            assertThat(targets).as("%s", page).allMatch(Files::exists);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"serve", "query", "build", "inspect", "export"})
    void eachCommandHasHelpWithExamplesAndCompletion(String command) {
        assertThat(CommandRun.of(command, "--help").out()).contains("Examples:", "  ldf " + command);
        assertThat(CommandRun.of("completion").out()).contains("'" + command + " -'*");
    }
}
