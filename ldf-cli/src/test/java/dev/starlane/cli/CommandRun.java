package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** What one run of {@code ldf} did. */
record CommandRun(int status, byte[] bytes, String err) {
    /** Runs the command in this process; each argument is turned into a string. */
    static CommandRun of(Object... arguments) {
        return withInput(new byte[0], arguments);
    }

    /** The same, as if the results and messages went to a terminal of this width. */
    static CommandRun onScreen(int columns, Object... arguments) {
        return run(new byte[0], new Screen(false, true, true, () -> columns), arguments);
    }

    static CommandRun withInput(byte[] input, Object... arguments) {
        return run(input, Screen.NONE, arguments);
    }

    private static CommandRun run(byte[] input, Screen screen, Object[] arguments) {
        var out = new ByteArrayOutputStream();
        var err = new ByteArrayOutputStream();
        // Not UTF-8, which the command must write whatever the platform's encoding.
        int status = Ldf.run(
                strings(arguments).toArray(String[]::new),
                new StandardStreams(
                        new ByteArrayInputStream(input),
                        new PrintStream(out, false, US_ASCII),
                        new PrintStream(err, false, US_ASCII),
                        screen));
        // Whether progress is shown depends on the machine's speed.
        String messages = err.toString(UTF_8)
                .replaceAll(
                        "(?m)^ldf: (Reading|Checking|Sorting|Merging|Finding|Copying|Stamping|Indexing|Cutting|Placing|Counting|Choosing|Measuring|Writing)\\b.*\n",
                        "");
        return new CommandRun(status, out.toByteArray(), messages);
    }

    /** The command line that runs {@code ldf} as a process of its own. */
    static List<String> process(String heap, Object... arguments) {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        return Stream.concat(
                        Stream.of(
                                java,
                                "-Xmx" + heap,
                                "-XX:TieredStopAtLevel=1",
                                "-XX:-UsePerfData",
                                "-cp",
                                System.getProperty("java.class.path"),
                                Ldf.class.getName()),
                        strings(arguments))
                .toList();
    }

    private static Stream<String> strings(Object[] arguments) {
        return Arrays.stream(arguments).map(String::valueOf);
    }

    /** Standard output, after checking that the run succeeded. */
    String out() {
        assertThat(status).as(err).isZero();
        return new String(bytes, UTF_8);
    }

    JsonNode json() throws IOException {
        return new ObjectMapper().readTree(out());
    }

    /** Checks that the run ended with this status, no result and one line that has these words, and perhaps a caret. */
    void failed(int expectedStatus, String... words) {
        assertThat(status).as(err).isEqualTo(expectedStatus);
        assertThat(bytes).isEmpty();
        assertThat(err.replaceAll("(?m)^ +[0-9]* \\| .*\n", ""))
                .startsWith("ldf: ")
                .hasLineCount(1)
                .contains(words)
                .doesNotContain("Exception");
    }
}
