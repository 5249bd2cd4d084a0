package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.Console;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntSupplier;

/**
 * Which of the standard streams are a terminal. A terminal library would take longer to load than a short query takes
 * to run, so this does without.
 *
 * @param columns the terminal's width, or the usual one if there is no terminal or it does not say
 */
record Screen(boolean input, boolean output, boolean error, IntSupplier columns) {
    private static final int USUAL_COLUMNS = 80;
    private static final Path OUTPUT = Path.of("/dev/stdout");
    private static final Path ERROR = Path.of("/dev/stderr");

    static final Screen NONE = new Screen(false, false, false, () -> USUAL_COLUMNS);

    static Screen detect() {
        if (!Files.isDirectory(Path.of("/proc/self/fd"))) {
            return hasConsole() ? new Screen(true, true, errorJoinsOutput(), new Width(OUTPUT)) : NONE;
        }
        boolean output = isTerminal(OUTPUT);
        boolean error = isTerminal(ERROR);
        return output || error
                ? new Screen(isTerminal(Path.of("/dev/stdin")), output, error, new Width(output ? OUTPUT : ERROR))
                : NONE;
    }

    /** Whether someone can be asked for input. */
    boolean interactive() {
        return input && output;
    }

    /** Whether standard output is certain not to reach the terminal, as it may through a pipe. */
    boolean outputIsFile() {
        return !output && Files.isRegularFile(OUTPUT);
    }

    private static boolean isTerminal(Path stream) {
        try {
            String device = stream.toRealPath().toString();
            return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
        } catch (IOException e) {
            return false;
        }
    }

    /** Java's console stands for standard input and output together. Java 22 to 24 have one even for pipes. */
    @SuppressWarnings("SystemConsoleNull")
    private static boolean hasConsole() {
        Console console = System.console();
        try {
            return console != null
                    && (Runtime.version().feature() < 22
                            || (Boolean) Console.class.getMethod("isTerminal").invoke(console));
        } catch (ReflectiveOperationException e) {
            return false;
        }
    }

    private static boolean errorJoinsOutput() {
        try {
            return Files.isSameFile(OUTPUT, ERROR);
        } catch (IOException e) {
            return false;
        }
    }

    /** Asks once, and only when the width is needed, since that starts a process. */
    private static final class Width implements IntSupplier {
        private final Path terminal;
        private int columns;

        Width(Path terminal) {
            this.terminal = terminal;
        }

        @Override
        public synchronized int getAsInt() {
            if (columns == 0) columns = number(System.getenv().getOrDefault("COLUMNS", ""));
            if (columns == 0) columns = measured();
            if (columns == 0) columns = USUAL_COLUMNS;
            return columns;
        }

        private int measured() {
            try {
                Process stty = new ProcessBuilder("stty", "size")
                        .redirectInput(terminal.toFile())
                        .redirectError(ProcessBuilder.Redirect.DISCARD)
                        .start();
                String rowsAndColumns = new String(stty.getInputStream().readAllBytes(), US_ASCII).strip();
                return number(rowsAndColumns.substring(rowsAndColumns.indexOf(' ') + 1));
            } catch (IOException noSuchProgram) {
                return 0;
            }
        }

        private static int number(String text) {
            return text.matches("[0-9]{1,5}") ? Integer.parseInt(text) : 0;
        }
    }
}
