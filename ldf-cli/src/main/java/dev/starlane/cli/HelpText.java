package dev.starlane.cli;

import java.util.Arrays;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** A command's help: what it does, examples, and then its flags in groups. */
final class HelpText {
    /** Longer lines are hard to read. */
    private static final int WIDEST = 110;

    private static final int NARROWEST = 50;
    private static final int COMMAND_INDENT = 14;
    private static final int FLAG_INDENT = 30;

    private final StringBuilder text = new StringBuilder();
    private final int columns;

    private HelpText(int columns) {
        this.columns = Math.max(NARROWEST, Math.min(WIDEST, columns));
    }

    static void print(CommandSpec command, StandardStreams streams) {
        Screen screen = streams.screen().output() ? streams.screen() : Screen.NONE;
        streams.print(new HelpText(screen.columns().getAsInt()).of(command));
    }

    private String of(CommandSpec command) {
        text.append("Usage: ").append(synopsis(command)).append('\n');
        entry("", 0, command.usageMessage().description());
        if (!command.subcommands().isEmpty()) text.append("\nCommands:\n");
        command.subcommands()
                .forEach((name, each) -> entry(
                        name,
                        COMMAND_INDENT,
                        each.getCommandSpec().usageMessage().description()));
        for (PositionalParamSpec parameter : command.positionalParameters()) {
            text.append('\n');
            entry(parameter.paramLabel(), parameter.paramLabel().length() + 4, parameter.description());
        }
        text.append(command.usageMessage().footerHeading().replace("%n", "\n"));
        Arrays.stream(command.usageMessage().footer())
                .forEach(example -> text.append(example).append('\n'));
        FlagGroups.of(command).forEach((heading, options) -> {
            text.append('\n').append(heading).append(":\n");
            options.forEach(
                    option -> entry(names(option), Math.min(FLAG_INDENT, columns * 3 / 8), option.description()));
        });
        return text.toString();
    }

    private static String synopsis(CommandSpec command) {
        if (command.parent() == null) return command.name() + " COMMAND [OPTIONS]";
        var synopsis = new StringBuilder(command.qualifiedName());
        for (PositionalParamSpec parameter : command.positionalParameters()) {
            String label = parameter.paramLabel() + (parameter.isMultiValue() ? "..." : "");
            synopsis.append(' ').append(parameter.required() ? label : "[" + label + "]");
        }
        for (OptionSpec option : command.options()) {
            if (option.required() && option.group() == null) {
                synopsis.append(' ').append(option.longestName()).append(' ').append(option.paramLabel());
            }
        }
        return synopsis + " [OPTIONS]";
    }

    private static String names(OptionSpec option) {
        String names = String.join(", ", option.names());
        if (option.negatable()) return names.replace("--", "--[no-]");
        return option.arity().max() == 0 ? names : names + " " + option.paramLabel();
    }

    /** A term, and its description in a column beside it or, if the term is too long for that, below it. */
    private void entry(String term, int indent, String[] description) {
        String margin = term.isEmpty() ? "" : "  " + term + "  ";
        if (margin.length() > indent) {
            text.append(margin.stripTrailing()).append('\n');
            margin = "";
        }
        // Picocli's descriptions are format strings.
        List<String> lines = TextWidth.wrapped(String.join(" ", description).replace("%%", "%"), columns - indent);
        for (String line : lines) {
            text.append(TextWidth.padded(margin, indent)).append(line).append('\n');
            margin = "";
        }
    }
}
