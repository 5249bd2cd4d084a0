package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.StarlaneException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.InputStream;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;

/** The {@code ldf} command. Exits with 0 on success, 1 on failure and 2 on wrong usage. */
@Command(
        name = "ldf",
        description = "Publishes and queries knowledge graphs as Linked Data Fragments.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  ldf serve books.ttl",
            "  ldf query http://localhost:8080/books -q 'SELECT * { ?s ?p ?o } LIMIT 5'",
            "  ldf help query"
        },
        mixinStandardHelpOptions = true,
        versionProvider = Ldf.Version.class,
        scope = ScopeType.INHERIT)
public final class Ldf {
    private static final List<String> COMMANDS =
            List.of("serve", "query", "build", "update", "inspect", "export", "shard", "embed", "completion", "help");

    /** What a shell reports for a program that SIGPIPE ends. */
    private static final int READER_LEFT = 141;

    private Ldf() {}

    /** Runs the command and exits with its status. */
    public static void main(String[] args) {
        Runnable beforeWork = args.length > 0 && args[0].equals("query") ? Preloader.start()::awaitJena : () -> {};

        var err = new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8);
        var streams = new StandardStreams(System.in, StandardOutput.open(), err, Screen.detect());
        if (!"UTF-8".equals(System.getProperty("sun.jnu.encoding"))
                && String.join("", args).contains("\uFFFD")) {
            streams.report("An argument has characters that this locale cannot hold; set LC_ALL=C.UTF-8");
            System.exit(CommandLine.ExitCode.USAGE);
        }
        System.exit(run(args, streams, beforeWork));
    }

    /** Runs the command on the given streams and returns its exit status. */
    static int run(String[] args, InputStream in, PrintStream out, PrintStream err) {
        return run(args, new StandardStreams(in, out, err, Screen.NONE));
    }

    static int run(String[] args, StandardStreams streams) {
        return run(args, streams, () -> {});
    }

    private static int run(String[] args, StandardStreams streams, Runnable beforeWork) {
        // Describing a command to picocli loads its classes, so only the chosen one is described.
        CommandLine commandLine = withCommands(
                        args.length > 0 && COMMANDS.contains(args[0]) ? List.of(args[0]) : COMMANDS, streams)
                .setOut(new PrintWriter(new OutputStreamWriter(streams.out(), UTF_8), true))
                .setErr(new PrintWriter(new OutputStreamWriter(streams.err(), UTF_8), true))
                .setExecutionStrategy(parsed -> {
                    ParseResult chosen = parsed.hasSubcommand() ? parsed.subcommand() : parsed;
                    if (parsed.isUsageHelpRequested()
                            || chosen.isUsageHelpRequested()
                            || !(parsed.hasSubcommand() || parsed.isVersionHelpRequested())) {
                        HelpText.print(chosen.commandSpec(), streams);
                        return CommandLine.ExitCode.OK;
                    }
                    beforeWork.run();
                    return new CommandLine.RunLast().execute(parsed);
                })
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler((e, arguments) -> misused(e, streams))
                .setExecutionExceptionHandler((e, command, parsed) -> failed(e, streams));
        try {
            int status = commandLine.execute(args);
            if (status == 0) streams.requireWritten();
            return status;
        } catch (StarlaneException | OutOfMemoryError | StackOverflowError e) {
            return failed(e, streams);
        }
    }

    private static CommandLine withCommands(List<String> names, StandardStreams streams) {
        var commandLine = new CommandLine(new Ldf());
        names.forEach(name -> commandLine.addSubcommand(name, command(name, streams)));
        return commandLine;
    }

    private static Object command(String name, StandardStreams streams) {
        return switch (name) {
            case "serve" -> new ServeCommand(streams);
            case "query" -> new QueryCommand(streams);
            case "build" -> new BuildCommand(streams);
            case "update" -> new UpdateCommand(streams);
            case "inspect" -> new InspectCommand(streams);
            case "export" -> new ExportCommand(streams);
            case "shard" -> new ShardCommand(streams);
            case "embed" -> new EmbedCommand(streams);
            case "completion" -> new CompletionCommand(streams, () -> withCommands(COMMANDS, streams));
            case "help" -> new HelpCommand(streams, () -> withCommands(COMMANDS, streams));
            default -> throw new IllegalArgumentException(name);
        };
    }

    private static int misused(ParameterException e, StandardStreams streams) {
        streams.report(Misuse.explain(e));
        return CommandLine.ExitCode.USAGE;
    }

    private static int failed(Throwable failure, StandardStreams streams) {
        if (streams.readerLeft()) return READER_LEFT;
        streams.report(failure);
        return CommandLine.ExitCode.SOFTWARE;
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            String version = Ldf.class.getPackage().getImplementationVersion();
            return new String[] {"Starlane " + Objects.requireNonNullElse(version, "(development build)")};
        }
    }
}
