package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.StarlaneException;
import dev.starlane.files.internal.OutputFiles;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.Compressor;
import dev.starlane.rdf.internal.SyntaxFault;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import org.slf4j.LoggerFactory;

/**
 * A command's standard streams. Results go to {@code out} and everything else to {@code err}.
 */
record StandardStreams(InputStream in, PrintStream out, PrintStream err, Screen screen) {
    private static final String TRACE_VARIABLE = "STARLANE_TRACE";

    /** The same streams, for a caller that follows the terminal's width as it changes. */
    StandardStreams withColumns(IntSupplier columns) {
        return new StandardStreams(in, out, err, new Screen(screen.input(), screen.output(), screen.error(), columns));
    }
    /** Standard output, buffered, as a stream that fails at once when it cannot be written. Closing only flushes. */
    OutputStream results() {
        return new BufferedOutputStream(
                new OutputStream() {
                    @Override
                    public void write(int value) {
                        write(new byte[] {(byte) value}, 0, 1);
                    }

                    @Override
                    public void write(byte[] bytes, int offset, int length) {
                        out.write(bytes, offset, length);
                        requireWritten();
                    }
                },
                65_536);
    }

    /** Writes results to standard output. */
    void write(AtomicFiles.Content content) {
        try (OutputStream results = results()) {
            content.writeTo(results);
        } catch (IOException e) {
            throw Failures.io("write the results", e);
        }
    }

    /**
     * Returns what writes a file that the user named, compressed as its name says, or standard output for {@code -}.
     * Fails now if the file may not be written.
     */
    Consumer<AtomicFiles.Content> writerOf(Path file, OutputFiles outputs) {
        if (file.equals(InputOptions.STANDARD_INPUT)) return this::write;
        OutputNames.requireWritableContainer(file);
        OutputFiles.Output output = outputs.claim(file);
        return content -> output.write(Compressor.forName(String.valueOf(file.getFileName()), content));
    }

    /** Writes text to standard output in UTF-8. */
    void print(String text) {
        out.writeBytes(text.getBytes(UTF_8));
    }

    /** Writes {@code ldf: message} to standard error, as one line that cannot steer a terminal. */
    void report(String message) {
        err.writeBytes(("ldf: " + printable(message) + "\n").getBytes(UTF_8));
        err.flush();
    }

    /** Says why a command or a query failed, and shows the line of a syntax error. */
    void report(Throwable failure) {
        if (failure instanceof OutOfMemoryError || failure.getCause() instanceof OutOfMemoryError) {
            report("Out of memory in a heap of " + (Runtime.getRuntime().maxMemory() >> 20)
                    + " MB; give Java more with -Xmx");
        } else if (failure instanceof StarlaneException) {
            report(String.valueOf(failure.getMessage()));
            SyntaxFault.behind(failure)
                    .ifPresent(fault -> err.writeBytes(
                            Caret.under(fault, screen.columns().getAsInt()).getBytes(UTF_8)));
            err.flush();
        } else {
            boolean traced = System.getenv(TRACE_VARIABLE) != null;
            report("Internal error: " + Failures.reason(failure)
                    + (traced ? "" : "; set " + TRACE_VARIABLE + "=1 for details to report"));
            if (traced) LoggerFactory.getLogger(Ldf.class).error("The details", failure);
        }
    }

    /** Whether standard output is a pipe whose reader has seen enough, as {@code head} does. */
    boolean readerLeft() {
        return out instanceof StandardOutput output && output.readerLeft();
    }

    static String printable(String text) {
        return text.replaceAll("\\p{Cc}+", " ");
    }

    /** Flushes standard output, and fails if any write to it did. */
    void requireWritten() {
        if (out.checkError()) throw new StarlaneException(StarlaneException.Kind.IO, "Cannot write to standard output");
    }
}
