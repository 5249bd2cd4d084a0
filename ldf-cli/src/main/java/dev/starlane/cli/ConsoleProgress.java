package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.Progress;
import java.time.Duration;

/** Shows progress on standard error: nothing for quick work, one redrawn line on a terminal, else a line now and then. */
final class ConsoleProgress implements Progress, AutoCloseable {
    private static final long QUIET_NANOS = Duration.ofSeconds(2).toNanos();
    private static final long REDRAW_NANOS = Duration.ofMillis(200).toNanos();
    private static final long LOG_NANOS = Duration.ofSeconds(10).toNanos();
    private static final long PHASE_LOG_NANOS = Duration.ofSeconds(1).toNanos();
    /** Leaves room on the line for the share and the time left. */
    private static final int LONGEST_PHASE = 48;

    private final StandardStreams streams;
    private final long started = System.nanoTime();
    private long shownAt = started;
    private String shownPhase = "";
    private int drawnWidth;
    private final Forecast forecast = new Forecast();

    ConsoleProgress(StandardStreams streams) {
        this.streams = streams;
    }

    @Override
    public synchronized void update(String phase, long done, long total) {
        long now = System.nanoTime();
        forecast.note(phase, done, now);
        boolean terminal = streams.screen().error();
        long pause = terminal ? REDRAW_NANOS : phase.equals(shownPhase) ? LOG_NANOS : PHASE_LOG_NANOS;
        // A new phase with no size may not report again, so it is not kept waiting.
        boolean onlyChance = total == 0 && !phase.equals(shownPhase) && terminal;
        if (now - started < QUIET_NANOS || (now - shownAt < pause && !onlyChance)) return;
        shownAt = now;
        shownPhase = phase;
        String share =
                total > 0 ? " " + Math.min(100, 100 * done / total) + "%" : done > 0 ? " " + ByteSize.format(done) : "";
        share += forecast.timeLeft(done, total, now).map(left -> ", " + left).orElse("");
        if (terminal) {
            String shortened = phase.length() > LONGEST_PHASE ? phase.substring(0, LONGEST_PHASE) + "..." : phase;
            draw(StandardStreams.printable(shortened) + share);
        } else {
            streams.report(phase + share);
        }
    }

    @Override
    public synchronized void warn(String message) {
        close();
        streams.report("warning: " + message);
    }

    /** Erases the progress line. The object can still be used. */
    @Override
    public synchronized void close() {
        if (drawnWidth > 0) draw("");
    }

    /** Whether the line shows a phase of work that is still reporting. */
    synchronized boolean isBusy() {
        return !shownPhase.isEmpty() && System.nanoTime() - shownAt < PHASE_LOG_NANOS;
    }

    /** Replaces the progress line on a terminal. */
    synchronized void draw(String whole) {
        String line = TextWidth.start(whole, streams.screen().columns().getAsInt() - 1);
        streams.err().writeBytes(("\r" + " ".repeat(drawnWidth) + "\r" + line).getBytes(UTF_8));
        streams.err().flush();
        drawnWidth = TextWidth.of(line);
    }
}
