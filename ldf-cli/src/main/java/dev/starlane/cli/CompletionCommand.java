package dev.starlane.cli;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** {@code ldf completion}. Picocli's own script offers enums by their Java names, and no files for a source. */
@Command(
        name = "completion",
        description = "Print a completion script for bash and zsh.",
        footerHeading = "%nExample:%n",
        footer = "  source <(ldf completion)")
record CompletionCommand(StandardStreams streams, Supplier<CommandLine> all) implements Runnable {
    private static final String SCRIPT = """
            # Completion for ldf in bash and zsh. Where it sets no words, the shell offers files.
            if [ -n "${ZSH_VERSION:-}" ]; then
              type compdef >/dev/null 2>&1 || { autoload -U compinit && compinit; }
              autoload -U bashcompinit && bashcompinit
            fi

            _ldf() {
              local word=${COMP_WORDS[COMP_CWORD]} flag=${COMP_WORDS[COMP_CWORD-1]} choices=
              # Bash splits --flag=value into three words.
              if [ "$word" = "=" ]; then word=; elif [ "$flag" = "=" ]; then flag=${COMP_WORDS[COMP_CWORD-2]}; fi
              if [ "$COMP_CWORD" = 1 ] || [ "${COMP_WORDS[1]}" = help ]; then
                choices='%s'
              else
                case "${COMP_WORDS[1]} $flag" in
            %s    *)
                  case "${COMP_WORDS[1]} $word" in
            %s      *) return ;;
                  esac ;;
                esac
              fi
              compopt +o default 2>/dev/null
              COMPREPLY=($(compgen -W "$choices" -- "$word"))
            }
            complete -o default -F _ldf ldf
            """;

    @Override
    public void run() {
        CommandSpec ldf = all.get().getCommandSpec();
        var values = new StringBuilder();
        var flags = new StringBuilder();
        ldf.subcommands().forEach((name, command) -> {
            for (OptionSpec option : command.getCommandSpec().options()) {
                if (option.arity().max() == 0 || takesFile(option)) continue;
                String patterns = Arrays.stream(option.names())
                        .map(flag -> "'" + name + " " + flag + "'")
                        .collect(Collectors.joining("|"));
                values.append(branch("    " + patterns, Misuse.values(option)));
            }
            flags.append(branch("      '" + name + " -'*", Misuse.flags(command.getCommandSpec())));
        });
        String commands = String.join(" ", ldf.subcommands().keySet()) + " " + String.join(" ", Misuse.flags(ldf));
        streams.print(SCRIPT.formatted(commands, values, flags));
    }

    private static String branch(String pattern, List<String> choices) {
        return pattern + ") choices='" + String.join(" ", choices) + "' ;;\n";
    }

    private static boolean takesFile(OptionSpec option) {
        return Arrays.asList(option.auxiliaryTypes()).contains(Path.class)
                || option.paramLabel().contains("FILE")
                || option.paramLabel().contains("PATH");
    }
}
