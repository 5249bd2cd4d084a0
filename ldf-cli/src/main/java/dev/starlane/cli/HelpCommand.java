package dev.starlane.cli;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

/** {@code ldf help}. */
@Command(
        name = "help",
        description = "Show the help of a command.",
        footerHeading = "%nExample:%n",
        footer = "  ldf help query")
final class HelpCommand implements Runnable {
    private final StandardStreams streams;
    private final Supplier<CommandLine> all;

    @Parameters(paramLabel = "COMMAND", arity = "0..1", description = "The command (default: list them all).")
    private @Nullable String name;

    HelpCommand(StandardStreams streams, Supplier<CommandLine> all) {
        this.streams = streams;
        this.all = all;
    }

    @Override
    public void run() {
        CommandLine ldf = all.get();
        CommandLine command = name == null ? ldf : ldf.getSubcommands().get(name);
        if (command == null) {
            throw new ParameterException(ldf, Misuse.unknownCommand(String.valueOf(name), ldf.getCommandSpec()));
        }
        HelpText.print(command.getCommandSpec(), streams);
    }
}
