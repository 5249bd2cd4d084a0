package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.cost.Strategy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How the command helps someone who does not know it. */
class HelpTest {
    private static final Path DIST = Path.of(System.getProperty("starlane.root"), "ldf-cli/src/main/dist");

    @Test
    void theCommandAloneListsTheCommands() {
        assertThat(CommandRun.of().out())
                .contains("Usage: ldf COMMAND", "\n  serve ", "\n  query ", "\n  help ", "Examples:")
                .isEqualTo(CommandRun.of("help").out())
                .isEqualTo(CommandRun.of("--help").out());
    }

    @ParameterizedTest
    @ValueSource(strings = {"serve", "query", "build", "update", "inspect", "export", "shard", "embed"})
    void everyFlagIsInAGroup(String command) {
        String help = CommandRun.of("help", command).out();
        assertThat(help)
                .startsWith("Usage: ldf " + command)
                .isEqualTo(CommandRun.of(command, "-h").out());
        assertThat(found("--[a-z-]+", help.substring(help.indexOf("\nOther options:\n"))))
                .containsExactly("--help", "--version");
        assertThat(help.lines().filter(line -> !line.startsWith("  ldf "))).allMatch(line -> line.length() <= 80);
    }

    @ParameterizedTest
    @CsvSource({
        "qeury a.ttl, query",
        "help serv, serve",
        "--verison, --version",
        "query a.ttl --fromat csv, --format",
        "query a.ttl --stratgy=ship, --strategy",
        "query a.ttl -explain, --explain",
        "build a.ttl --otu store, --out",
        "serve --prot 80, --port",
        "query a.ttl --format jsn, json",
        "query a.ttl --format turtle, ttl",
        "query a.ttl --strategy smartkgplus, smartkg-plus",
        "export a.ttl --format json-ld, jsonld",
        "build a.ttl -o store --input-format trg, trig",
        "shard a.ttl --method hsah, hash",
        "shard a.ttl --linkage compleet, complete",
        "embed a.ttl --method deepwlak, deepwalk"
    })
    void aTypoGetsASuggestion(String arguments, String meant) {
        CommandRun.of((Object[]) arguments.split(" ")).failed(2, "did you mean '" + meant + "'?");
    }

    @ParameterizedTest
    @CsvSource({"frobnicate, see 'ldf --help'", "query a --zebra, see 'ldf query --help'", "query a --format pdf, tsv"})
    void aWordThatIsLikeNoneGetsNoGuess(String arguments, String advice) {
        CommandRun run = CommandRun.of((Object[]) arguments.split(" "));
        run.failed(2, advice);
        assertThat(run.err()).doesNotContain("did you mean");
    }

    @Test
    @Tag("external")
    void bashCompletesCommandsFlagsAndValuesAndLeavesFilesToItself(@TempDir Path work) throws Exception {
        Path script = Files.writeString(
                work.resolve("completion"), CommandRun.of("completion").out());
        assertThat(completed(script, "qu")).containsExactly("query");
        assertThat(completed(script, "help s")).containsExactly("serve", "shard");
        assertThat(completed(script, "query a --str")).containsExactly("--strategy");
        assertThat(completed(script, "query a --strategy "))
                .containsExactlyElementsOf(
                        Arrays.stream(Strategy.values()).map(Strategy::label).toList());
        assertThat(completed(script, "query a --format = js")).containsExactly("json", "jsonld");
        assertThat(completed(script, "shard a --method w")).containsExactly("wawpart");
        assertThat(completed(script, "query a --timeout ")).isEmpty();
        for (String line : List.of("query ", "serve a ", "query a -f ", "build a --out ", "query --stats ")) {
            assertThat(completed(script, line)).as(line).containsExactly("FILES");
        }
    }

    private static List<String> completed(Path script, String line) throws Exception {
        String driver = """
                source "$1"; shift
                files=$(complete -p ldf | grep -q -e '-o default' && echo FILES)
                compopt() { files=; }
                COMP_WORDS=(ldf "$@"); COMP_CWORD=$#
                _ldf; echo "${COMPREPLY[*]:-$files}"
                """;
        List<String> command = new ArrayList<>(List.of("bash", "-c", driver, "bash", script.toString()));
        command.addAll(List.of(line.split(" ", -1)));
        Process bash = new ProcessBuilder(command).redirectErrorStream(true).start();
        return found("\\S+", new String(bash.getInputStream().readAllBytes(), UTF_8));
    }

    @Test
    void bothLaunchersGiveJavaTheSameFlags() throws IOException {
        String posix = Files.readString(DIST.resolve("bin/ldf"));
        String windows = Files.readString(DIST.resolve("bin/ldf.cmd"));
        String flag = "-X[^\\s'\"]+";
        assertThat(found(flag, windows))
                .containsExactlyInAnyOrderElementsOf(found(flag, posix.substring(posix.indexOf("case $command in"))));
        for (String command : List.of("query", "serve")) {
            assertThat(found(
                            flag,
                            found("(?m)^if .*\"" + command + "\".*", windows).get(0)))
                    .isEqualTo(found(
                            flag, found("(?m)^" + command + "\\).*", posix).get(0)));
        }
    }

    @Test
    void theArchivesReadmeNeedsOnlyTheArchive() throws IOException {
        String readme = Files.readString(DIST.resolve("README.md"));
        assertThat(readme).doesNotContain("scripts/", "mvn");
        Path root = Path.of(System.getProperty("starlane.root"));
        assertThat(found("(?<=]\\()[^)#]+", readme))
                .isNotEmpty()
                .allMatch(link ->
                        link.matches("docs.*|deploy/nginx.conf|LICENSE|NOTICE") && Files.exists(root.resolve(link)));
    }

    private static List<String> found(String regex, String text) {
        return Pattern.compile(regex)
                .matcher(text)
                .results()
                .map(MatchResult::group)
                .toList();
    }
}
