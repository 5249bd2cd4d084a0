package dev.starlane.rdf.internal;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;

/** Words the errors and warnings of one file, each with its place. */
final class Problems {
    private static final int WARNINGS_SHOWN = 10;
    private static final int LONGEST_MESSAGE = 300;

    /** A fault in one statement, which lenient reading may skip. */
    static final class SyntaxError extends RuntimeException {
        private static final long serialVersionUID = 1L;

        /** Below 1 if unknown. */
        final long line;

        final long column;

        SyntaxError(String message, long line, long column) {
            super(message, null, false, false);
            this.line = line;
            this.column = column;
        }
    }

    private final String name;
    private final boolean lenient;
    private final Progress progress;
    private long linesBefore;
    private long columnsBefore;
    private long lastLine = -1;
    private long lastColumn = -1;
    private long warnings;
    private long skipped;

    Problems(String name, boolean lenient, Progress progress) {
        this.name = name;
        this.lenient = lenient;
        this.progress = progress;
    }

    /** The start of a message; a line or column below 1 is unknown. */
    static String place(String name, long line, long column) {
        return name + (line < 1 ? "" : ", line " + line + (column < 1 ? "" : ", column " + column)) + ": ";
    }

    /** Says where in the file the text starts that a parser is about to get. */
    void startAt(long line, long column) {
        linesBefore = line - 1;
        columnsBefore = column - 1;
        reached(1, -1);
    }

    /** Notes the parser's place, for the faults that are reported without one. */
    void reached(long line, long column) {
        lastLine = line;
        lastColumn = column;
    }

    void warning(String message) {
        warning(message, -1, -1);
    }

    void warning(String message, long line, long column) {
        if (++warnings <= WARNINGS_SHOWN) progress.warn(describe(message, line, column));
    }

    SyntaxError syntaxError(String message) {
        return syntaxError(message, -1, -1);
    }

    SyntaxError syntaxError(String message, long line, long column) {
        if (line < 1 && lastLine >= 1) return syntaxError(message, lastLine, lastColumn);
        return new SyntaxError(describe(message, line, column), lineInFile(line), columnInFile(line, column));
    }

    String describe(String message) {
        return describe(message, -1, -1);
    }

    private String describe(String message, long line, long column) {
        if (line < 1 && lastLine >= 1) return describe(message, lastLine, lastColumn);
        String text = message.strip().replaceAll("\\p{Cc}+", " ");
        if (text.length() > LONGEST_MESSAGE) text = text.substring(0, LONGEST_MESSAGE) + "...";
        return place(name, lineInFile(line), columnInFile(line, column)) + text;
    }

    private long lineInFile(long line) {
        return line < 1 ? line : linesBefore + line;
    }

    private long columnInFile(long line, long column) {
        return line == 1 && column > 0 ? columnsBefore + column : column;
    }

    /** Runs a parser, turning whatever it throws on bad input into a {@link SyntaxError}. */
    void guard(Runnable parser) {
        try {
            parser.run();
        } catch (SyntaxError | StarlaneException e) {
            throw e;
        } catch (RuntimeException e) {
            for (Throwable cause = e.getCause(); cause != null; cause = cause.getCause()) {
                if (cause instanceof StarlaneException unreadable) throw unreadable;
            }
            throw syntaxError(Failures.reason(e));
        } catch (StackOverflowError e) {
            throw syntaxError("the nesting is too deep");
        }
    }

    /** Reports that a statement is left out, or fails if that is not allowed. */
    void skip(SyntaxError error, String what) {
        if (!lenient) throw error;
        skipped++;
        progress.warn(error.getMessage() + " (skipped " + what + ")");
    }

    /** Reports the totals, and returns the number of statements skipped. */
    long finish() {
        if (warnings > WARNINGS_SHOWN) progress.warn(name + ": " + (warnings - WARNINGS_SHOWN) + " more warnings");
        if (skipped > 0) progress.warn(name + ": skipped " + skipped + " bad statement" + (skipped == 1 ? "" : "s"));
        return skipped;
    }
}
