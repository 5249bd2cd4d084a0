package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Runs a command at a real terminal, which util-linux's {@code script} provides. Tests that use it are external. */
final class PseudoTerminal implements AutoCloseable {
    static final String CTRL_C = "\3";
    static final String CTRL_D = "\4";

    /** As a terminal sends it in application mode. */
    static final String UP = "\033OA";

    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final Pattern CONTROLS = Pattern.compile("\033\\[[0-9;?]*[A-Za-z]|\033[=>]|\033\\(B|\r");

    private final Process process;
    private final Thread listener = new Thread(this::listen, "terminal");
    private final StringBuilder received = new StringBuilder();
    private boolean ended;
    private int awaited;

    /** Starts a line of {@code sh}, with {@code cache} as Starlane's cache directory. */
    PseudoTerminal(Path cache, int columns, String line) throws IOException {
        // A test run that was started in the background ignores SIGINT, and its children would inherit that.
        var builder = new ProcessBuilder(
                        "env",
                        "--default-signal=INT",
                        "script",
                        "-qefc",
                        "stty cols " + columns + " rows 50; " + line,
                        "/dev/null")
                .redirectErrorStream(true);
        builder.environment().keySet().removeAll(List.of("COLUMNS", "LINES", "STARLANE_TOKEN"));
        builder.environment().put("SHELL", "/bin/sh");
        builder.environment().put("TERM", "xterm");
        builder.environment().put("LC_ALL", "C.UTF-8");
        builder.environment().put("STARLANE_CACHE", cache.toString());
        process = builder.start();
        listener.setDaemon(true);
        listener.start();
    }

    /** The line that runs {@code ldf}. */
    static String ldf(Object... arguments) {
        return CommandRun.process("256m", arguments).stream()
                .map(word -> "'" + word.replace("'", "'\\''") + "'")
                .collect(Collectors.joining(" ", "exec ", ""));
    }

    private void listen() {
        char[] buffer = new char[4096];
        try (Reader screen = process.inputReader(UTF_8)) {
            for (int length = screen.read(buffer); length >= 0; length = screen.read(buffer)) {
                synchronized (this) {
                    received.append(buffer, 0, length);
                    notifyAll();
                }
            }
        } catch (IOException closed) {
            // The process was destroyed.
        } finally {
            synchronized (this) {
                ended = true;
                notifyAll();
            }
        }
    }

    /** Presses keys; {@code \r} is Enter. */
    PseudoTerminal type(String keys) throws IOException {
        process.getOutputStream().write(keys.getBytes(UTF_8));
        process.getOutputStream().flush();
        return this;
    }

    /** Waits until a text is shown after the one awaited before, and returns what came between, with that text. */
    synchronized String await(String text) throws InterruptedException {
        long end = System.nanoTime() + PATIENCE.toNanos();
        while (shown().indexOf(text, awaited) < 0 && !ended && System.nanoTime() - end < 0) wait(100);
        assertThat(shown().substring(awaited)).contains(text);
        int start = awaited;
        awaited = shown().indexOf(text, start) + text.length();
        return shown().substring(start, awaited);
    }

    /** All that was written to the terminal, without escape sequences and carriage returns. */
    synchronized String shown() {
        return CONTROLS.matcher(received).replaceAll("");
    }

    /** Waits for the command to end, and returns its exit status. */
    int status() throws InterruptedException {
        assertThat(process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS))
                .as(this::shown)
                .isTrue();
        listener.join();
        return process.exitValue();
    }

    @Override
    public void close() {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly().onExit().join();
    }
}
