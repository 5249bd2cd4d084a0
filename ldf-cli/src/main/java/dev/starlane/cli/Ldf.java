package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** The {@code ldf} command. Exits with 0 on success, 1 on failure and 2 on wrong usage. */
@Command(
        name = "ldf",
        description = "Publishes and queries knowledge graphs as Linked Data Fragments.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  ldf serve books.ttl",
            "  ldf query http://localhost:8080/books -q 'SELECT * { ?s ?p ?o } LIMIT 5'",
            "  ldf query --help"
        },
        synopsisSubcommandLabel = "COMMAND",
        mixinStandardHelpOptions = true,
        versionProvider = Ldf.Version.class,
        sortOptions = false,
        scope = ScopeType.INHERIT)
public final class Ldf {
    private static final List<String> COMMANDS =
            List.of("serve", "query", "build", "update", "inspect", "export", "shard", "embed", "completion");

    private static final String TRACE_VARIABLE = "STARLANE_TRACE";

    private Ldf() {}

    /** Runs the command and exits with its status. */
    public static void main(String[] args) {
        Runnable beforeWork = args.length > 0 && args[0].equals("query") ? Preloader.start()::awaitJena : () -> {};
        var out = new PrintStream(new FileOutputStream(FileDescriptor.out), false, UTF_8);
        var err = new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8);
        var streams = new StandardStreams(System.in, out, err, errorIsTerminal());
        if (!"UTF-8".equals(System.getProperty("sun.jnu.encoding"))
                && String.join("", args).contains("\uFFFD")) {
            streams.report("An argument has characters that this locale cannot hold; set LC_ALL=C.UTF-8");
            System.exit(CommandLine.ExitCode.USAGE);
        }
        System.exit(run(args, streams, beforeWork));
    }

    /** Java's own console says nothing about standard error. Where this cannot tell, plain lines do no harm. */
    private static boolean errorIsTerminal() {
        try {
            return Path.of("/dev/stderr").toRealPath().toString().matches("/dev/(pts/|tty).*");
        } catch (IOException e) {
            return false;
        }
    }

    /** Runs the command on the given streams and returns its exit status. */
    static int run(String[] args, InputStream in, PrintStream out, PrintStream err) {
        return run(args, new StandardStreams(in, out, err, false), () -> {});
    }

    private static int run(String[] args, StandardStreams streams, Runnable beforeWork) {
        // Describing a command to picocli loads its classes, so only the chosen one is described.
        CommandLine commandLine = withCommands(
                        args.length > 0 && COMMANDS.contains(args[0]) ? List.of(args[0]) : COMMANDS, streams)
                .setOut(new PrintWriter(new OutputStreamWriter(streams.out(), UTF_8), true))
                .setErr(new PrintWriter(new OutputStreamWriter(streams.err(), UTF_8), true))
                .setExecutionStrategy(parsed -> {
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
            default -> throw new IllegalArgumentException(name);
        };
    }

    private static int misused(ParameterException e, StandardStreams streams) {
        String command = e.getCommandLine().getCommandSpec().qualifiedName();
        streams.report(Failures.reason(e) + "; see '" + command + " --help'");
        return CommandLine.ExitCode.USAGE;
    }

    private static int failed(Throwable failure, StandardStreams streams) {
        if (failure instanceof OutOfMemoryError || failure.getCause() instanceof OutOfMemoryError) {
            streams.report("Out of memory in a heap of " + (Runtime.getRuntime().maxMemory() >> 20)
                    + " MB; give Java more with -Xmx");
        } else if (failure instanceof StarlaneException) {
            streams.report(String.valueOf(failure.getMessage()));
        } else {
            boolean traced = System.getenv(TRACE_VARIABLE) != null;
            streams.report("Internal error: " + Failures.reason(failure)
                    + (traced ? "" : "; set " + TRACE_VARIABLE + "=1 for details to report"));
            if (traced) LoggerFactory.getLogger(Ldf.class).error("The details", failure);
        }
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
