package dev.starlane.cli;

import java.util.function.Supplier;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** {@code ldf completion}. */
@Command(
        name = "completion",
        description = "Print a completion script for bash and zsh.",
        footerHeading = "%nExample:%n",
        footer = "  source <(ldf completion)")
record CompletionCommand(StandardStreams streams, Supplier<CommandLine> all) implements Runnable {
    @Override
    public void run() {
        streams.print(AutoComplete.bash("ldf", all.get()));
    }
}
