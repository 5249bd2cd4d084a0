package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The command finds out for itself whether it writes to a terminal, and how wide that is. */
@Tag("external")
class TerminalTest {
    @Test
    void aTableFitsARealTerminalAndAPipeOnItGetsWholeLines(@TempDir Path work) throws Exception {
        String words = "word ".repeat(30).strip();
        Path data = Files.writeString(
                work.resolve("d.ttl"), "@prefix ex: <http://example.org/> . ex:a ex:b '" + words + "' .");
        CommandRun.of("build", data, "-o", work.resolve("store")).out();
        String ldf = PseudoTerminal.ldf("query", work.resolve("store"), "-q", "SELECT ?s ?o { ?s ex:b ?o }");
        try (var terminal = new PseudoTerminal(work, 50, "(" + ldf + "); echo piped; " + ldf + " | cat")) {
            String table = terminal.await("piped");
            assertThat(table.substring(table.indexOf("----")).lines())
                    .anyMatch(line -> line.startsWith("ex:a  \"word") && line.length() > 40)
                    .allMatch(line -> line.length() <= 50);
            terminal.await("ex:a  \"" + words + "\"\n");
            assertThat(terminal.status()).isZero();
        }
    }
}
