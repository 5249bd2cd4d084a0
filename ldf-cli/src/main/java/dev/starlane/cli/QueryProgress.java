package dev.starlane.cli;

import dev.starlane.client.QueryRun;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Locale;
import java.util.function.LongSupplier;

/** Shows on a terminal that a query is still running, and how far it has come. Elsewhere it shows nothing. */
final class QueryProgress implements AutoCloseable {
    private static final Duration QUIET = Duration.ofSeconds(1);
    private static final Duration REDRAW = Duration.ofMillis(200);

    private final StandardStreams streams;
    private final ConsoleProgress line;
    private final QueryRun run;
    private final LongSupplier rows;
    private final long started = System.nanoTime();
    private boolean closed;

    private QueryProgress(StandardStreams streams, ConsoleProgress line, QueryRun run, LongSupplier rows) {
        this.streams = streams;
        this.line = line;
        this.run = run;
        this.rows = rows;
    }

    static QueryProgress start(StandardStreams streams, ConsoleProgress line, QueryRun run, LongSupplier rows) {
        var progress = new QueryProgress(streams, line, run, rows);
        if (streams.screen().error()) {
            var thread = new Thread(progress::show, "starlane-progress");
            thread.setDaemon(true);
            thread.start();
        }
        return progress;
    }

    /** Ends the display before the answer can reach the screen, where the two would garble each other. */
    OutputStream yieldingTo(OutputStream standardOutput) {
        if (!streams.screen().error() || streams.screen().outputIsFile()) return standardOutput;
        return new FilterOutputStream(standardOutput) {
            @Override
            public void write(int value) throws IOException {
                write(new byte[] {(byte) value}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                QueryProgress.this.close();
                out.write(bytes, offset, length);
            }
        };
    }

    private void show() {
        // Measuring the terminal now, while the query runs, spares its table the wait.
        var unused = streams.screen().columns().getAsInt();
        synchronized (this) {
            try {
                while (!closed) {
                    Duration elapsed = Duration.ofNanos(System.nanoTime() - started);
                    if (elapsed.compareTo(QUIET) >= 0 && !line.isBusy()) line.draw(describe(elapsed));
                    wait(REDRAW.toMillis());
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private String describe(Duration elapsed) {
        long bytes = run.bytesReceived();
        return String.format(Locale.ROOT, "Running for %d s: %,d rows", elapsed.toSeconds(), rows.getAsLong())
                + (bytes == 0 ? "" : ", " + ByteSize.format(bytes) + " received");
    }

    /** Erases the line for good. */
    @Override
    public synchronized void close() {
        closed = true;
        line.close();
    }
}
