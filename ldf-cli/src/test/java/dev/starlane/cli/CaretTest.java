package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A syntax error shows its line, with a caret under the fault. */
class CaretTest {
    private static final String GOOD = "<x:a> <x:b> <x:c> .\n";

    @TempDir
    Path work;

    @Test
    void aQueryShowsItsLineBeforeAnySourceIsOpened() {
        assertThat(CommandRun.of("query", work.resolve("absent"), "-q", "SELECT * {\n?s ?p }")
                        .err())
                .isEqualTo("""
                ldf: Syntax error in the query: unexpected '}' at line 2, column 7
                  2 | ?s ?p }
                    |       ^
                """);
    }

    @Test
    void theCaretIsUnderTheFaultWhateverComesBefore() {
        var random = new Random(5);
        List<String> fillers = List.of(
                " ",
                "\t",
                "\n",
                "\r\n",
                "\r",
                "?s ?p '東京😀' .",
                "?s ?p '\\u00e9e\u0301' .",
                "# note\n",
                "?s ?p '\u001b[2J' .");
        for (int i = 0; i < 40; i++) {
            var query = new StringBuilder("ASK {");
            random.ints(random.nextInt(40), 0, fillers.size()).forEach(pick -> query.append(fillers.get(pick)));
            query.append(" ) ").append("?s ?p ?o . ".repeat(random.nextInt(30)));
            int columns = 40 + random.nextInt(60);
            CommandRun run = CommandRun.onScreen(columns, "query", "absent", "-q", query);
            assertPointsAt(run, ")");
            assertThat(run.err()).doesNotContain("\u001b");
            assertThat(run.err().lines().skip(1)).allMatch(line -> TextWidth.of(line) <= columns);
        }
    }

    @Test
    void commonSlipsAreNamed() throws IOException {
        Path data = Files.writeString(work.resolve("d.nt"), GOOD);
        CommandRun.of("query", data, "-q", "SELEKT * { ?s ?p ?o }").failed(1, "did you mean SELECT?");
        CommandRun.of("query", data, "-q", "SELECT * { ?s ?p ?o } limt 5").failed(1, "did you mean LIMIT?");
        CommandRun.of("query", data, "-q", "SELECT * { ?s ?p ?o ").failed(1, "'}' is missing");
        CommandRun.of("query", data, "-q", "ASK { ?s ?p ?o FILTER(?o }").failed(1, "')' is missing");
        CommandRun.of("query", data, "-q", "ASK { ?s ?p ?o ?a ?b ?c }").failed(1, "'.' may be missing");
        CommandRun.of("query", data, "-q", "ASK { ?s ?p Rome }").failed(1, "a string needs quotes");
        CommandRun.of("query", data, "-q", "ASK { ?s sko:p ?o }").failed(1, "did you mean 'skos:'?");
        assertPointsAt(CommandRun.of("query", data, "-q", "ASK { ?s ?p ?o .\n\n"), ".");
        CommandRun run = CommandRun.of("query", data, "-q", "SELECT * { ?s nope:p ?o }");
        run.failed(1, "nope:", "PREFIX");
        assertPointsAt(run, "nope:p");
    }

    @Test
    void queryFilesAndUpdatesShowTheirLines() throws IOException {
        Path data = Files.writeString(work.resolve("d.nt"), GOOD);
        Path queries = Files.createDirectory(work.resolve("queries"));
        Path query = Files.writeString(queries.resolve("a.rq"), "ASK {\n ?s ?p ; }", UTF_16);
        assertPointsAt(CommandRun.of("query", data, "-f", query), ";");
        assertPointsAt(CommandRun.of("query", data, "-f", queries), ";");
        CommandRun.of("build", data, "-o", work.resolve("store")).out();
        assertPointsAt(CommandRun.of("update", work.resolve("store"), "-q", "INSERT DATA { <x:a> <x:b> ] }"), "]");
        Path patch = Files.writeString(work.resolve("p.rdfp"), "TX .\nA <x:a> <x:b> ; .\nTC .\n");
        CommandRun run = CommandRun.of("update", work.resolve("store"), "--patch", patch);
        run.failed(1, "line 2: Expected a term, not ';'");
        assertPointsAt(run, ";");
    }

    @Test
    void dataShowsItsLineWhereThatCanBeHad() throws IOException {
        String bad = "<x:a> <x:b> ; .\n";
        String late = GOOD.repeat(10_000) + bad + GOOD;
        assertPointsAt(build(Files.writeString(work.resolve("a.ttl"), GOOD + bad, UTF_16)), ";");
        assertPointsAt(build(Files.writeString(work.resolve("b.nt"), late)), ";");
        assertPointsAt(build(Files.writeString(work.resolve("c.ttl"), late.replace('\n', ' '))), ";");
        Path packed = work.resolve("d.ttl.gz");
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(packed))) {
            out.write(late.getBytes(UTF_8));
        }
        assertPointsAt(build(packed), ";");
        Object[] piped = {"build", "-", "-o", work.resolve("store")};
        assertPointsAt(CommandRun.withInput((GOOD + bad).getBytes(UTF_8), piped), ";");
        assertThat(CommandRun.withInput(late.getBytes(UTF_8), piped).err())
                .contains("line 10001")
                .hasLineCount(1);
    }

    private CommandRun build(Path input) {
        return CommandRun.of("build", input, "-o", work.resolve("store"));
    }

    private static void assertPointsAt(CommandRun run, String fault) {
        assertThat(run.status()).isEqualTo(1);
        List<String> lines =
                run.err().lines().filter(line -> line.contains(" | ")).toList();
        assertThat(lines).as(run.err()).hasSize(2);
        // Each of these takes two columns or none.
        String cells = lines.get(0).replaceAll("[東京😀]", "##").replace("\u0301", "");
        assertThat(cells.substring(lines.get(1).indexOf('^'))).as(run.err()).startsWith(fault);
    }
}
