package dev.starlane.experiments.internal.process;

import dev.starlane.hdt.internal.Failures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Divides the cores that the harness was given between it and a server, with {@code taskset}. */
public final class Cores {
    /** For a server that shares every core with the harness. */
    public static final int SHARED = 0;

    private final List<Integer> allowed = new ArrayList<>();
    private final WorkDirectory work;
    private int reserved = SHARED;

    public Cores(WorkDirectory work) throws IOException {
        this.work = work;
        for (String line : Files.readAllLines(Path.of("/proc/self/status"))) {
            if (!line.startsWith("Cpus_allowed_list:")) continue;
            Matcher range = Pattern.compile("(\\d+)(?:-(\\d+))?").matcher(line);
            while (range.find()) {
                int last = Integer.parseInt(Objects.requireNonNullElse(range.group(2), range.group(1)));
                IntStream.rangeClosed(Integer.parseInt(range.group(1)), last).forEach(allowed::add);
            }
        }
    }

    /** Makes a server's command run on the first cores. */
    public ProcessBuilder pin(ProcessBuilder server, int cores) {
        if (cores >= allowed.size()) {
            throw Failures.badInput(
                    "A server on " + cores + " of " + allowed.size() + " cores leaves none for the clients");
        }
        // A child inherits the harness's cores, which may be fewer than all just now.
        if (cores != SHARED || reserved != SHARED) {
            server.command().addAll(0, List.of("taskset", "-c", list(0, cores == SHARED ? allowed.size() : cores)));
        }
        return server;
    }

    /** Keeps the harness off the first cores. */
    public void reserve(int cores) throws IOException {
        if (cores == reserved) return;
        ProcessBuilder taskset = WorkDirectory.command(
                List.of("taskset", "-a", "-p", "-c"),
                list(cores, allowed.size()),
                ProcessHandle.current().pid());
        for (int attempt = 1; reserved != cores; attempt++) {
            try {
                work.run(taskset);
                reserved = cores;
            } catch (IOException e) {
                // It gives up if one of the threads that it has listed ends.
                if (attempt == 5) throw e;
            }
        }
    }

    private String list(int from, int to) {
        return allowed.subList(from, to).stream().map(String::valueOf).collect(Collectors.joining(","));
    }
}
