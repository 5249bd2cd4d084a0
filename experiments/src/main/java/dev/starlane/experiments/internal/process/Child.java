package dev.starlane.experiments.internal.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.sort.internal.Background;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A process that the harness started. It ends with the harness at the latest. */
public final class Child implements AutoCloseable {
    private static final int SHOWN_LOG_CHARACTERS = 2000;
    /** The unit of the times in {@code /proc} is the same on every Linux. */
    private static final double TICKS_PER_SECOND = 100;

    private final Process process;
    private final String command;
    private final Path log;
    private final Thread hook = new Thread(this::kill);

    /** What a process cost from its start to its end, and what it printed. */
    public record Cost(double seconds, double cpuSeconds, long peakBytes, String output) {}

    /** Starts a process whose standard error goes to {@code log}. */
    public Child(ProcessBuilder builder, Path log) throws IOException {
        this.command = String.join(" ", builder.command());
        this.log = log;
        this.process = builder.redirectError(Redirect.appendTo(log.toFile())).start();
        Runtime.getRuntime().addShutdownHook(hook);
    }

    /** Runs a process to its end, which must be a success. No other child may end meanwhile. */
    public static Cost run(ProcessBuilder builder, Path log) throws IOException {
        return run(builder, in -> {}, log);
    }

    /** The same, writing its standard input meanwhile. */
    public static Cost run(ProcessBuilder builder, AtomicFiles.Content input, Path log) throws IOException {
        Path output = log.resolveSibling(log.getFileName() + ".out");
        double cpuBefore = endedChildrenSeconds();
        long started = System.nanoTime();
        try (var child = new Child(builder.redirectOutput(Redirect.appendTo(output.toFile())), log)) {
            var feeder = new Background();
            feeder.start(() -> child.feed(input));
            long peak = 0;
            while (!child.endsWithin(50)) peak = Math.max(peak, child.peakBytes());
            double seconds = (System.nanoTime() - started) / 1e9;
            if (child.process.exitValue() != 0) throw child.failure("ended with status " + child.process.exitValue());
            feeder.await();
            return new Cost(seconds, endedChildrenSeconds() - cpuBefore, peak, Files.readString(output));
        }
    }

    private void feed(AtomicFiles.Content input) {
        try (OutputStream in = process.getOutputStream()) {
            input.writeTo(in);
        } catch (IOException e) {
            throw Failures.io("write to " + command, e);
        }
    }

    private static double endedChildrenSeconds() throws IOException {
        String stat = Files.readString(Path.of("/proc/self/stat"));
        String[] afterName = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
        return (Long.parseLong(afterName[13]) + Long.parseLong(afterName[14])) / TICKS_PER_SECOND;
    }

    public Process process() {
        return process;
    }

    /** Waits for the process to end, and tells whether it has. */
    public boolean endsWithin(long millis) throws InterruptedIOException {
        try {
            return process.waitFor(millis, TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted while waiting for " + command);
        }
    }

    /** The processor time so far, with that of its workers. */
    public double cpuSeconds() {
        return family().stream().mapToDouble(Child::cpuSeconds).sum();
    }

    public static double cpuSeconds(ProcessHandle process) {
        return process.info().totalCpuDuration().orElse(Duration.ZERO).toNanos() / 1e9;
    }

    /** What it has read from files so far: by asking for their bytes, or by touching the pages of those that it maps. */
    public long bytesRead() {
        return figure(process.toHandle(), "io", "rchar:") + 1024 * figure(process.toHandle(), "status", "RssFile:");
    }

    /** The peak resident size since its start, with that of its workers. Mapped files count. */
    public long peakBytes() {
        return family().stream().mapToLong(Child::peakBytes).sum();
    }

    private static long peakBytes(ProcessHandle process) {
        return 1024 * figure(process, "status", "VmHWM:");
    }

    private static long figure(ProcessHandle process, String file, String label) {
        try {
            return Files.readAllLines(Path.of("/proc/" + process.pid() + "/" + file)).stream()
                    .filter(line -> line.startsWith(label))
                    .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
                    .sum();
        } catch (IOException endedMeanwhile) {
            return 0;
        }
    }

    private List<ProcessHandle> family() {
        return Stream.concat(Stream.of(process.toHandle()), process.descendants())
                .toList();
    }

    /** A failure that quotes the end of the log. */
    public IOException failure(String what) throws IOException {
        String text = new String(Files.readAllBytes(log), UTF_8).strip();
        return new IOException(command.substring(Math.max(0, command.length() - 300)) + " " + what + ":\n"
                + text.substring(Math.max(0, text.length() - SHOWN_LOG_CHARACTERS)));
    }

    /** Ends the process and its workers at once. */
    public void kill() {
        family().forEach(ProcessHandle::destroyForcibly);
        process.onExit().join();
    }

    @Override
    public void close() {
        kill();
        Runtime.getRuntime().removeShutdownHook(hook);
    }
}
