package dev.starlane.rdf.internal;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.StringReader;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import org.apache.jena.query.QueryParseException;
import org.apache.jena.shared.JenaException;
import org.jspecify.annotations.Nullable;

/**
 * The text around a syntax error. It travels as the cause of the failure, so that the message stays one line, and a log
 * or a response does not quote the text.
 */
public final class SyntaxFault extends Exception {
    private static final long serialVersionUID = 1L;

    /** The characters kept on each side of the fault, since a file may be one line. */
    private static final int CONTEXT = 200;
    /** The error should not be kept waiting for the search in a huge file. */
    private static final long MAX_SEARCHED_CHARS = 64 << 20;

    private final long line;
    private final String before;
    private final String after;
    private final boolean columnKnown;

    private SyntaxFault(long line, String before, String after, boolean columnKnown) {
        super("line " + line, null, false, false);
        this.line = line;
        this.before = before;
        this.after = after;
        this.columnKnown = columnKnown;
    }

    /** The failure for a text that the parser of SPARQL refused; {@code what} is "query" or "update". */
    public static StarlaneException inSparql(String what, String text, JenaException refusal) {
        SyntaxFault fault = refusal instanceof QueryParseException placed
                ? inText(text, placed.getLine(), placed.getColumn())
                : null;
        return new StarlaneException(
                StarlaneException.Kind.BAD_INPUT,
                "Syntax error in the " + what + ": " + Failures.reason(refusal),
                fault);
    }

    /** A text that ends too soon may end in blank lines. The place to show is then its last word. */
    private static @Nullable SyntaxFault inText(String text, long line, long column) {
        List<String> lines = text.stripTrailing().lines().toList();
        return line > lines.size() && !lines.isEmpty()
                ? find(
                        new StringReader(text),
                        lines.size(),
                        lines.get(lines.size() - 1).length())
                : find(new StringReader(text), line, column);
    }

    /** Whether an input can be read a second time, as a stream or an archive's member cannot. */
    static boolean canReread(Input input) {
        return input.opener() instanceof Input.OfFile stored && Files.isRegularFile(stored.file());
    }

    /** Reads an input again, up to a fault. Null if its line cannot be had. */
    public static @Nullable SyntaxFault inFile(Input input, ReadOptions options, long line, long column) {
        if (!canReread(input)) return null;
        try (InputStream in = Decompressed.open(input, options.maxDecompressedBytes(), Progress.NONE)) {
            DecodedText text = DecodedText.of(input.name(), in, options.encoding());
            return find(new InputStreamReader(text.bytes(), text.charset()), line, column);
        } catch (IOException | StarlaneException gone) {
            return null;
        }
    }

    /** The fault among a failure's causes. */
    public static Optional<SyntaxFault> behind(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof SyntaxFault fault) return Optional.of(fault);
        }
        return Optional.empty();
    }

    /** Null if the line is blank or cannot be had. Lines and columns count from 1; a column below that is unknown. */
    static @Nullable SyntaxFault find(Reader source, long line, long column) {
        if (line < 1) return null;
        var text = new BufferedReader(source);
        var before = new StringBuilder();
        var after = new StringBuilder();
        try {
            long current = 1;
            long position = 0;
            int previous = 0;
            for (long searched = 0; current <= line && after.length() < CONTEXT; searched++) {
                if (searched == MAX_SEARCHED_CHARS) return null;
                int next = text.read();
                if (next < 0) break;
                if (next == '\r' || next == '\n') {
                    if (next == '\r' || previous != '\r') current++;
                } else if (current == line && ++position >= column - CONTEXT) {
                    (position < column ? before : after).append((char) next);
                }
                previous = next;
            }
        } catch (IOException | StarlaneException unreadable) {
            return null;
        }
        return (before.toString() + after).isBlank()
                ? null
                : new SyntaxFault(line, before.toString(), after.toString(), column >= 1);
    }

    public long line() {
        return line;
    }

    /** The end of the line's text before the fault. */
    public String before() {
        return before;
    }

    /** The line from the fault on, or from its start if the column is unknown. A long one is cut. */
    public String after() {
        return after;
    }

    public boolean columnKnown() {
        return columnKnown;
    }
}
