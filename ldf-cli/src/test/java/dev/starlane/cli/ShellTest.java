package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.server.StarlaneServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The shell, in a real terminal. */
@Tag("external")
class ShellTest {
    private static final String PROMPT = "ldf> ";
    private static final String DATA = Clients.chains(3000) + ":a a :Book ; :titleOfBook 'Emma!' .";

    @TempDir
    Path temp;

    private static String answer(PseudoTerminal terminal, String keys) throws IOException, InterruptedException {
        return terminal.type(keys).await(" partitions downloaded") + terminal.await(PROMPT);
    }

    @Test
    void aSessionKeepsItsClientThroughErrorsAndCancellingAndTheNextHasItsHistory()
            throws IOException, InterruptedException {
        try (var server = StarlaneServer.builder()
                .port(0)
                .dataset("d", Clients.store(temp.resolve("store"), DATA))
                .start()) {
            String ldf =
                    PseudoTerminal.ldf("query", server.uri("d"), "--strategy", "ship", "--stats", "--cache-size", "0");
            try (var terminal = new PseudoTerminal(temp, 100, ldf)) {
                terminal.await(PROMPT);
                // Tab completes a keyword, a class, and a predicate by a part of its name.
                terminal.type("sel\t").await("SELECT ");
                terminal.type("* { ?s a :B\t").await("ook ");
                terminal.type("; OfB\t").await(":titleOfBook ");
                assertThat(answer(terminal, "?t }\r")).contains("Emma!", "1 rows", "1 partitions downloaded");
                assertThat(answer(terminal, PseudoTerminal.UP + "\r")).contains("Emma!", "0 partitions downloaded");

                terminal.type("SELECT ?n {\r").await("...> ");
                terminal.type("?o :q ?n FILTER(?n != 2999) }\r").await("...> ");
                assertThat(answer(terminal, "ORDER BY DESC(?n) LIMIT 1;\r")).contains("2998", "1 rows");

                terminal.type("SELECT * { ?s ?p }\r").await("Syntax error");
                terminal.await(PROMPT);
                terminal.type("half a line").await("half a line");
                terminal.type(PseudoTerminal.CTRL_C).await(PROMPT);
                terminal.type("SELECT (SUM(?a * ?b * ?c) AS ?n) { ?x :q ?a . ?y :q ?b . ?z :q ?c }\r")
                        .await("Running for");
                terminal.type(PseudoTerminal.CTRL_C).await("cancelled");
                terminal.await(PROMPT);

                terminal.type("PREFIX my: <http://e/>\r").await(PROMPT);
                terminal.type("format json\r").await(PROMPT);
                assertThat(answer(terminal, "SELECT ?t { my:a my:titleOfBook ?t }\r"))
                        .contains("\"bindings\"", "Emma!");
                assertThat(terminal.type(PseudoTerminal.CTRL_D).status()).isZero();
            }
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(temp.resolve("history"))))
                    .isEqualTo("rw-------");
            try (var terminal = new PseudoTerminal(temp, 100, ldf)) {
                terminal.await(PROMPT);
                terminal.type("\22DESC").await("LIMIT 1");
                assertThat(answer(terminal, "\r")).contains("2998");
                assertThat(terminal.type("exit\r").status()).isZero();
            }
        }
    }

    @Test
    void withoutATerminalForInputThereIsNoShellAndJLineIsNotLoaded() throws IOException, InterruptedException {
        Path store = Clients.store(temp.resolve("store"), ":a :b :c .");
        Path classes = temp.resolve("classes.log");
        String piped = "echo 'ASK {}' | " + PseudoTerminal.ldf("query", store);
        String plain = "export JAVA_TOOL_OPTIONS=-Xlog:class+load:file=" + classes + "; "
                + PseudoTerminal.ldf("query", store, "-q", Clients.EVERYTHING);
        try (var terminal = new PseudoTerminal(temp, 100, piped + "; echo status $?; " + plain)) {
            assertThat(terminal.await("status 2")).contains("-q or -f");
            assertThat(terminal.status()).isZero();
        }
        assertThat(Files.readAllLines(classes))
                .anyMatch(line -> line.contains("QueryRunner"))
                .noneMatch(line -> line.contains("org.jline"));
    }
}
