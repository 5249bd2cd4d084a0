package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.protocol.internal.Routes;
import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Follows the tutorial. A Turtle block is saved under the name that the text before it gives, a shell block is run, a text
 * block is what the command before it printed, and every link to a local server is opened. The servers get free ports in
 * place of the tutorial's.
 */
class TutorialTest {
    private static final Path PAGE = Path.of(System.getProperty("starlane.root"), "docs", "tutorial.md");
    private static final Pattern WORD = Pattern.compile("'([^']*)'|([\\w./:=?@,+-]+)|(\\S)");
    private static final Pattern FILE_NAME = Pattern.compile("`([\\w-]+\\.ttl)`");
    private static final Pattern LINK = Pattern.compile("\\[([^]]+)]\\((http://127\\.0\\.0\\.1[^)]+)\\)");

    /** The words of the tutorial's commands that are files or directories. */
    private static final Pattern PATH = Pattern.compile("[\\w-]+\\.ttl|books|site(/books)?");

    @TempDir
    private Path work;

    private final Map<String, String> origins = new HashMap<>();
    private @Nullable ServeProcess server;
    private @Nullable LoopbackServer host;
    private String printed = "";

    @AfterEach
    void stop() {
        if (server != null) server.close();
        if (host != null) host.close();
    }

    @Test
    void everyStepDoesWhatItSays() throws Exception {
        List<CodeBlock> blocks = CodeBlock.in(PAGE);
        assertThat(blocks).extracting(CodeBlock::language).contains("turtle", "sh", "text");
        for (CodeBlock block : blocks) {
            LINK.matcher(block.lead()).results().forEach(link -> open(link.group(2), link.group(1)));
            switch (block.language()) {
                case "turtle" -> {
                    List<MatchResult> names =
                            FILE_NAME.matcher(block.lead()).results().toList();
                    Files.writeString(work.resolve(names.get(names.size() - 1).group(1)), block.text());
                }
                case "sh" -> {
                    for (List<String> command : commands(block.text())) printed = run(command);
                }
                case "text" ->
                    assertThat(printed.lines().map(String::stripTrailing))
                            .containsExactlyElementsOf(
                                    local(block.text()).lines().toList());
                default -> throw new AssertionError("Nothing checks a block of " + block.language());
            }
        }
    }

    /** A link's text is on the page that it leads to. */
    private void open(String url, String text) {
        HttpResponse<String> page = ServeProcess.get(URI.create(local(url)), "Accept", "text/html");
        assertThat(page.statusCode()).as(url).isEqualTo(200);
        assertThat(page.body()).as(url).containsIgnoringCase(text);
    }

    private String local(String text) {
        String moved = text;
        for (Map.Entry<String, String> origin : origins.entrySet()) {
            moved = moved.replace(origin.getKey(), origin.getValue());
        }
        return moved;
    }

    /** The words of each command. Anything that a shell would treat specially must be in single quotes. */
    private List<List<String>> commands(String script) {
        List<List<String>> commands = new ArrayList<>();
        String joined = script.replace("\\\n", "");
        Matcher word = WORD.matcher(joined);
        for (int end = 0; word.find(); end = word.end()) {
            assertThat(word.group(3)).as(script).isNull();
            if (commands.isEmpty() || joined.substring(end, word.start()).contains("\n")) {
                commands.add(new ArrayList<>());
            }
            String text = word.group(1) != null ? word.group(1) : word.group(2);
            commands.get(commands.size() - 1)
                    .add(PATH.matcher(text).matches() ? work.resolve(text).toString() : local(text));
        }
        return commands;
    }

    private String run(List<String> command) throws IOException, InterruptedException {
        String line = String.join(" ", command);
        if (line.startsWith("ldf serve ")) {
            if (server != null) server.close();
            server = new ServeProcess(
                    work, "256m", command.subList(2, command.size()).toArray());
            origins.put("http://127.0.0.1:8080/", server.root.toString());
            return server.output();
        }
        if (line.startsWith("python3 -m http.server ")) {
            host = new LoopbackServer(LoopbackServer.files(Path.of(after("--directory", command)), true));
            origins.put(
                    "http://127.0.0.1:" + command.get(3) + "/", host.uri("/").toString());
            return "";
        }
        if (line.startsWith("curl ")) return curl(command);
        assertThat(command.get(0)).isEqualTo("ldf");
        CommandRun run = CommandRun.of(command.subList(1, command.size()).toArray());
        String out = run.out();
        if (command.get(1).equals("update")) awaitVersionOf(Path.of(command.get(2)));
        return out.isEmpty() ? run.err() : out;
    }

    private static String after(String flag, List<String> command) {
        assertThat(command).contains(flag);
        return command.get(command.indexOf(flag) + 1);
    }

    /** Sends what {@code curl URL --data-urlencode NAME=VALUE ...} would. */
    private static String curl(List<String> command) {
        var form = new StringJoiner("&");
        for (int i = 2; i < command.size(); i += 2) {
            String[] field =
                    after("--data-urlencode", command.subList(i, i + 2)).split("=", 2);
            form.add(field[0] + "=" + URLEncoder.encode(field[1], UTF_8));
        }
        HttpRequest post = HttpRequest.newBuilder(URI.create(command.get(1)))
                .header("Content-Type", "application/x-www-form-urlencoded")
                .POST(HttpRequest.BodyPublishers.ofString(form.toString()))
                .build();
        return ServeProcess.HTTP
                .sendAsync(post, HttpResponse.BodyHandlers.ofString())
                .join()
                .body();
    }

    private void awaitVersionOf(Path store) throws InterruptedException {
        URI dataset = requireNonNull(server).root.resolve(store.getFileName().toString());
        for (int waited = 0;
                !ServeProcess.get(dataset)
                        .headers()
                        .firstValue(Routes.VERSION_HEADER)
                        .equals(Store.versionAt(store));
                waited++) {
            assertThat(waited).as("tenths of a second without the new version").isLessThan(600);
            Thread.sleep(100);
        }
    }
}
