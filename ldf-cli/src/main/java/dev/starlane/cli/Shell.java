package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.client.StarlaneClient;
import dev.starlane.client.internal.Outline;
import dev.starlane.engine.internal.sparql.Queries;
import dev.starlane.family.internal.FileCache;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.Prefixes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jspecify.annotations.Nullable;

/** {@code ldf query} without a query, at a terminal: reads queries and answers them, all with one client. */
final class Shell {
    static final List<String> COMMANDS = List.of("help", "format", "prefixes", "exit");

    private static final String HELP = """
            Type a SPARQL query. One line runs with Enter; end several with ; or an empty line.
              Tab              completes keywords, variables, prefixes, classes and predicates
              Up, Ctrl-R       go through and search the earlier queries
              Ctrl-C           stops the query that is running, or drops what you have typed
              PREFIX ex: <IRI> on its own, declares a prefix for the queries that follow
              prefixes         lists the prefixes that need no declaration
              format NAME      writes answers as --format NAME does; without a name, as usual
              exit, Ctrl-D     leaves
            """;

    /** How long Tab waits for the dataset's terms. A later Tab has them. */
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(3);

    private final QueryRunner runner;
    private final StandardStreams streams;
    private final ReportPrinter reports;
    private @Nullable Future<List<Outline.Contents>> contents;
    private @Nullable ResultFormat format;
    private Prefixes prefixes = Prefixes.NONE;

    private @Nullable Terminal terminal;

    /** {@code runners} makes the runner for streams that follow the terminal's width. */
    Shell(
            Function<StandardStreams, QueryRunner> runners,
            StandardStreams streams,
            ReportPrinter reports,
            @Nullable ResultFormat format) {
        this.streams = streams.withColumns(() -> terminal != null && terminal.getWidth() > 0
                ? terminal.getWidth()
                : streams.screen().columns().getAsInt());
        this.runner = runners.apply(this.streams);
        this.reports = reports;
        this.format = format;
    }

    /** Runs until the user leaves. */
    void run() {
        try (runner) {
            // A source that cannot be used fails now. Until JLine takes over, Ctrl-C ends a long build as it usually
            // does.
            prefixes = runner.prefixes();
            try (Terminal opened = TerminalBuilder.builder()
                    .system(true)
                    .dumb(true)
                    .encoding(UTF_8)
                    .build()) {
                terminal = opened;
                converse(opened);
            }
        } catch (IOException e) {
            throw Failures.io("use the terminal", e);
        }
    }

    private void converse(Terminal terminal) {
        LineReader reader = LineReaderBuilder.builder()
                .terminal(terminal)
                .appName("ldf")
                .parser(new ShellParser())
                .completer(new ShellCompleter(() -> prefixes, this::contents))
                .variable(LineReader.SECONDARY_PROMPT_PATTERN, "...> ")
                // SPARQL has its own uses for ! and \.
                .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                .option(LineReader.Option.CASE_INSENSITIVE, true)
                .option(LineReader.Option.COMPLETE_MATCHER_TYPO, false)
                .option(LineReader.Option.HISTORY_IGNORE_SPACE, false)
                .build();
        historyFile().ifPresent(file -> reader.setVariable(LineReader.HISTORY_FILE, file));
        Thread main = Thread.currentThread();
        // While it reads a line, JLine has a handler of its own. Before a query runs, it may wait for the source's
        // prefixes.
        terminal.handle(Terminal.Signal.INT, signal -> {
            if (!runner.cancel()) main.interrupt();
        });
        say("Type a SPARQL query, or help. Tab completes, and Ctrl-D leaves.\n");
        while (true) {
            var unused = Thread.interrupted();
            try {
                if (!obey(new ShellText(reader.readLine("ldf> ")))) return;
            } catch (UserInterruptException dropped) {
                // The next prompt starts afresh.
            } catch (EndOfFileException left) {
                return;
            } catch (RuntimeException | OutOfMemoryError | StackOverflowError e) {
                streams.requireWritten();
                streams.report(e);
            }
        }
    }

    /** Returns false if the user leaves. */
    private boolean obey(ShellText typed) {
        String text = typed.withoutEnd();
        List<String> words = new ShellText(text).words();
        switch (String.join(" ", words).toLowerCase(Locale.ROOT)) {
            case "" -> {}
            case "exit", "quit" -> {
                return false;
            }
            case "help", "?" -> say(HELP);
            case "prefixes" ->
                prefixes.asMap()
                        .forEach((name, iri) -> say(StandardStreams.printable(name + ": <" + iri + ">") + "\n"));
            case "format" -> format = null;
            default -> {
                if (words.get(0).equalsIgnoreCase("format")) {
                    format = formatNamed(String.join("", words.subList(1, words.size())));
                } else if (typed.onlyDeclaresPrefixes()) {
                    Map<String, String> declared = Queries.parse(text + "\nASK {}", Queries.DEFAULT_BASE)
                            .getPrefixMapping()
                            .getNsPrefixMap();
                    runner.declare(declared);
                    prefixes = prefixes.with(declared);
                } else {
                    runner.answer(text, format, reports);
                }
            }
        }
        return true;
    }

    private static ResultFormat formatNamed(String name) {
        return Stream.of(ResultFormat.values())
                .filter(format -> format.name().equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(() -> Failures.badInput("'" + name + "' is not a format; Tab lists them"));
    }

    /** Counting may cost a server much, so it waits for the first Tab that needs it. */
    private List<Outline.Contents> contents() {
        if (contents == null) {
            StarlaneClient client = runner.client();
            contents = CompletableFuture.supplyAsync(() -> client.outlines().stream()
                    .flatMap(outline -> outline.contents().stream())
                    .toList());
        }
        try {
            return contents.get(LONGEST_WAIT.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return List.of();
        } catch (TimeoutException stillCounting) {
            return List.of();
        } catch (ExecutionException failed) {
            // The next Tab tries again, and a query reports what is wrong with the source.
            contents = null;
            return List.of();
        }
    }

    /** Queries may be private, so only their author can read the file. */
    private Optional<Path> historyFile() {
        Path file = FileCache.userDirectory().resolve("history");
        try {
            if (Files.notExists(file)) {
                Files.createDirectories(FileCache.userDirectory());
                if (file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
                    Files.createFile(
                            file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
                }
            }
            return Optional.of(file);
        } catch (IOException e) {
            streams.report(
                    "warning: " + Failures.io("keep the history in " + file, e).getMessage());
            return Optional.empty();
        }
    }

    private void say(String text) {
        streams.print(text);
        streams.requireWritten();
    }
}
