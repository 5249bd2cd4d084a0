package dev.starlane.rdf.internal;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;

/**
 * Reads Turtle or TriG a statement at a time, so that a bad one can be skipped. A statement ends at a dot that is
 * followed by white space, outside strings, IRIs and comments; a TriG graph block counts as one statement.
 */
final class StatementReader {
    private final JenaParser jena;
    private final Problems problems;
    private final boolean blocks;
    private final int maxLength;
    private final StringBuilder statement = new StringBuilder();
    /** What will close the string or IRI that is open, if any. */
    private String closer = "";

    private boolean inBlock;
    private long line = 1;
    private long firstLine = -1;
    private long startLine = 1;
    private long startColumn = 1;

    StatementReader(JenaParser jena, Problems problems, boolean blocks, int maxLength) {
        this.jena = jena;
        this.problems = problems;
        this.blocks = blocks;
        this.maxLength = maxLength;
    }

    void read(Reader text) throws IOException {
        var in = new BufferedReader(text);
        var current = new StringBuilder();
        for (int next = in.read(); next >= 0; next = in.read()) {
            if (current.length() + statement.length() > maxLength) {
                problems.startAt(startLine, startColumn);
                throw jena.tooLong();
            }
            current.append((char) next);
            if (next == '\n') {
                scan(current.toString());
                current.setLength(0);
                line++;
            }
        }
        scan(current.toString());
        parse(1);
    }

    private void scan(String text) {
        int copied = 0;
        for (int at = 0; at < text.length(); at++) {
            char next = text.charAt(at);
            if (closer.isEmpty() && next == '#') {
                while (at + 1 < text.length() && text.charAt(at + 1) != '\r') at++;
                continue;
            }
            if (firstLine < 0 && !Character.isWhitespace(next)) firstLine = line;
            if (next == '\\') {
                at++;
            } else if (!closer.isEmpty()) {
                if (text.startsWith(closer, at)) {
                    at += closer.length() - 1;
                    closer = "";
                }
            } else if (next == '"' || next == '\'') {
                String three = String.valueOf(next).repeat(3);
                closer = text.startsWith(three, at) ? three : String.valueOf(next);
                at += closer.length() - 1;
            } else if (text.startsWith("<<", at) || text.startsWith("{|", at) || text.startsWith("|}", at)) {
                // These belong to a triple term or an annotation, and open or close no IRI or graph.
                at++;
            } else if (next == '<') {
                closer = ">";
            } else if (endsStatement(text, at)) {
                statement.append(text, copied, at + 1);
                copied = at + 1;
                parse(copied + 1);
            }
        }
        statement.append(text, copied, text.length());
        if (closer.length() == 1) {
            // A short string or an IRI cannot span lines, so its closer is missing and may have hidden the dot.
            closer = "";
            if (!inBlock && text.stripTrailing().endsWith(".")) {
                parse(1);
                startLine++;
            }
        }
    }

    private boolean endsStatement(String text, int at) {
        char next = text.charAt(at);
        if (blocks && (next == '{' || next == '}')) {
            inBlock = next == '{';
            return !inBlock;
        }
        return next == '.' && !inBlock && (at + 1 == text.length() || " \t\r\n#".indexOf(text.charAt(at + 1)) >= 0);
    }

    private void parse(long nextColumn) {
        problems.startAt(startLine, startColumn);
        try {
            jena.parsePiece(statement.toString());
        } catch (Problems.SyntaxError e) {
            problems.skip(e, firstLine == line ? "the statement" : "lines " + firstLine + " to " + line);
        }
        statement.setLength(0);
        firstLine = -1;
        startLine = line;
        startColumn = nextColumn;
    }
}
