package dev.starlane.rdf.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.hdt.internal.Words;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.util.Arrays;

/** Reads N-Triples or N-Quads a line at a time, so that a bad line costs no other. */
final class LineReader {
    private static final int LINES_AT_ONCE = 128;

    private final int[] ends = new int[LINES_AT_ONCE];
    private final PlainLine plain;
    private final JenaParser jena;
    private final Problems problems;
    private final String complaint;
    private final int maxLineBytes;
    private final CharsetDecoder utf8 = UTF_8.newDecoder();
    private CharBuffer chars = CharBuffer.allocate(0);
    private long lineNumber;

    /** Reads UTF-8; {@code complaint} is what to say of other bytes. */
    LineReader(Syntax syntax, DatasetBuffer dataset, ReadOptions options, Problems problems, String complaint) {
        var terms = new TermMaker(dataset, problems, options.maxLiteralBytes());
        this.plain = new PlainLine(dataset, terms, syntax == Syntax.N_QUADS, options.maxLiteralBytes());
        this.jena = new JenaParser(syntax, "", terms, problems);
        this.problems = problems;
        this.complaint = complaint;
        this.maxLineBytes = options.maxStatementBytes();
    }

    /** Returns the number of the line after the last. */
    long read(InputStream in, long firstLine) throws IOException {
        lineNumber = firstLine;
        byte[] buffer = new byte[2 * Decompressed.HEAD_BYTES];
        int kept = 0;
        boolean afterReturn = false;
        for (boolean ended = false; !ended; ) {
            if (kept == buffer.length) {
                problems.startAt(lineNumber, 1);
                if (kept > maxLineBytes) throw jena.tooLong();
                buffer = Arrays.copyOf(buffer, (int) Math.min(2L * kept, maxLineBytes + 1L));
            }
            int filled = kept + in.readNBytes(buffer, kept, buffer.length - kept);
            ended = filled < buffer.length;
            if (ended) buffer[filled++] = '\n';
            int start = 0;
            for (int lines = findEnds(buffer, 0, filled); lines > 0; lines = findEnds(buffer, start, filled)) {
                plain.prefetch(buffer, start, ends, lines);
                for (int i = 0; i < lines; i++) {
                    int end = ends[i];
                    if (!(afterReturn && end == start && buffer[end] == '\n')) readLine(buffer, start, end);
                    afterReturn = buffer[end] == '\r';
                    start = end + 1;
                }
            }
            kept = filled - start;
            System.arraycopy(buffer, start, buffer, 0, kept);
        }
        return lineNumber;
    }

    /** Fills {@link #ends} with those of the next lines, and returns how many there are. */
    private int findEnds(byte[] buffer, int from, int to) {
        int lines = 0;
        for (int start = from; lines < ends.length; start = ends[lines++] + 1) {
            ends[lines] = Words.find(buffer, start, to, '\n', '\r');
            if (ends[lines] == to) break;
        }
        return lines;
    }

    private void readLine(byte[] buffer, int from, int to) {
        problems.startAt(lineNumber++, 1);
        try {
            if (!Words.isAscii(buffer, from, to)) decode(buffer, from, to);
            if (plain.add(buffer, from, to)) return;
            String line = decode(buffer, from, to).toString();
            // Joining files leaves their byte-order marks at the start of a line.
            jena.parsePiece(line.startsWith("\uFEFF") ? line.substring(1) : line);
        } catch (Problems.SyntaxError e) {
            problems.skip(e, "the line");
        }
    }

    private CharBuffer decode(byte[] buffer, int from, int to) {
        if (chars.capacity() < to - from) chars = CharBuffer.allocate(to - from);
        if (utf8.reset()
                .decode(ByteBuffer.wrap(buffer, from, to - from), chars.clear(), true)
                .isError()) {
            throw problems.syntaxError(complaint, 1, chars.position() + 1);
        }
        return chars.flip();
    }
}
