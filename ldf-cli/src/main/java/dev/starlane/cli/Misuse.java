package dev.starlane.cli;

import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.Spelling;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Words a wrong use of the command, with what was probably meant. */
final class Misuse {
    private Misuse() {}

    static String explain(ParameterException misuse) {
        CommandSpec command = misuse.getCommandLine().getCommandSpec();
        String help = "; see '" + command.qualifiedName() + " --help'";
        // A mistyped flag comes first: it is why a required one seems to be missing.
        for (String word : misuse.getCommandLine().getUnmatchedArguments()) {
            if (word.startsWith("-")) {
                String flag = word.split("=", 2)[0];
                return "Unknown option: '" + flag + "'"
                        + suggestion(flag, flags(command)).orElse(help);
            }
            if (command.parent() == null) return unknownCommand(word, command);
            if (misuse instanceof UnmatchedArgumentException) return "One argument too many: '" + word + "'" + help;
        }
        String value = misuse.getValue();
        if (value != null
                && misuse.getArgSpec() instanceof OptionSpec option
                && !values(option).isEmpty()) {
            List<String> values = values(option);
            return "'" + value + "' is not a value of " + option.longestName()
                    + suggestion(value, values).map(guess -> guess + " Choose").orElse("; choose") + " from "
                    + String.join(", ", values);
        }
        String reason = Failures.reason(misuse);
        return reason.endsWith("?") || reason.endsWith("--help'") ? reason : reason + help;
    }

    static String unknownCommand(String word, CommandSpec ldf) {
        return "Unknown command: '" + word + "'"
                + suggestion(word, List.copyOf(ldf.subcommands().keySet())).orElse("; see 'ldf --help'");
    }

    /** The values that an argument takes, as they are typed; none if they cannot be listed. */
    static List<String> values(ArgSpec argument) {
        Iterable<String> candidates = argument.completionCandidates();
        return candidates == null
                ? List.of()
                : StreamSupport.stream(candidates.spliterator(), false)
                        .map(name -> name.toLowerCase(Locale.ROOT).replace('_', '-'))
                        .toList();
    }

    /** A command's long flags. */
    static List<String> flags(CommandSpec command) {
        return Stream.concat(
                        command.options().stream().flatMap(option -> Arrays.stream(option.names())),
                        command.negatedOptionsMap().keySet().stream())
                .filter(name -> name.startsWith("--"))
                .toList();
    }

    private static Optional<String> suggestion(String typed, List<String> known) {
        return Spelling.nearest(typed, known).map(meant -> "; did you mean '" + meant + "'?");
    }
}
