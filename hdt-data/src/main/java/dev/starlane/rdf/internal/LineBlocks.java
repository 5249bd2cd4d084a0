package dev.starlane.rdf.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.encode.internal.DatasetBuffer;
import dev.starlane.hdt.internal.Failures;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.Arrays;

/**
 * Reads N-Triples or N-Quads in blocks of bounded size. A
 * file can be read in ranges by several readers, each of which takes the lines that start in its range.
 */
public final class LineBlocks implements AutoCloseable {
    private static final int BLOCK_BYTES = 16 << 20;

    private final Syntax syntax;
    private final InputStream in;
    private final Problems problems;
    private long left;
    private long line = 1;

    /**
     * What the start of a file shows.
     *
     * @param splittable whether it is plain UTF-8, in which a reader can start anywhere
     */
    public record Kind(Syntax syntax, boolean splittable) implements Serializable {
        /** Fails unless the file is N-Triples or N-Quads. */
        public static Kind of(Input input) {
            try (InputStream raw = input.opener().open();
                    InputStream in = Decompressed.open(input, Long.MAX_VALUE, Progress.NONE)) {
                if (RdfReader.isHdt(in)) throw notLines(input);
                DecodedText text = DecodedText.of(input.name(), in, null);
                OtherFormats.refuse(text);
                Syntax syntax = Syntax.detect(text);
                if (!syntax.isLineBased()) throw notLines(input);
                return new Kind(
                        syntax,
                        text.charset().equals(UTF_8)
                                && Arrays.equals(
                                        raw.readNBytes(Decompressed.HEAD_BYTES),
                                        Decompressed.head(in, Decompressed.HEAD_BYTES)));
            } catch (IOException e) {
                throw Failures.io("read " + input.name(), e);
            }
        }
    }

    private static StarlaneException notLines(Input input) {
        return Failures.badInput(input.name() + " is not N-Triples or N-Quads; convert it with 'ldf export'");
    }

    /** Opens a splittable file's bytes from some place on. */
    public interface Seeker {
        InputStream openAt(long offset) throws IOException;
    }

    private LineBlocks(Syntax syntax, InputStream in, long length, String name, Progress progress) {
        this.syntax = syntax;
        this.in = new BufferedInputStream(in);
        this.left = length;
        this.problems = new Problems(name, false, progress);
    }

    public static LineBlocks whole(Input input, Syntax syntax, Progress progress) throws IOException {
        InputStream text = DecodedText.of(input.name(), Decompressed.open(input, Long.MAX_VALUE, Progress.NONE), null)
                .utf8();
        return new LineBlocks(syntax, text, Long.MAX_VALUE, input.name(), progress);
    }

    /** Reads the lines that start at {@code from} or later, and before {@code to}. Messages count lines from there. */
    public static LineBlocks range(Input input, Syntax syntax, Seeker seeker, long from, long to, Progress progress)
            throws IOException {
        if (from == 0) return new LineBlocks(syntax, seeker.openAt(0), to, input.name(), progress);
        var blocks = new LineBlocks(
                syntax, seeker.openAt(from - 1), to - from + 1, input.name() + " after byte " + from, progress);
        for (boolean atStart = false; blocks.left > 0 && !atStart; ) atStart = blocks.endsLine(blocks.read());
        return blocks;
    }

    /** Adds the next block to a buffer; false at the end. */
    public boolean next(DatasetBuffer block) throws IOException {
        if (left <= 0) return false;
        // The last byte of the range is read below, since it may be the end of a line.
        var text = new ByteArrayOutputStream();
        text.write(in.readNBytes((int) Math.min(BLOCK_BYTES, left - 1)));
        left -= text.size();
        ReadOptions options = ReadOptions.DEFAULTS;
        for (int next = read();
                !endsLine(next) && text.size() <= (long) BLOCK_BYTES + options.maxStatementBytes();
                next = read()) {
            text.write(next);
        }

        try {
            line = new LineReader(syntax, block, options, problems, "the text is not valid UTF-8; save it as UTF-8")
                    .read(new ByteArrayInputStream(text.toByteArray()), line);
        } catch (Problems.SyntaxError e) {
            throw Failures.badInput(String.valueOf(e.getMessage()));
        }
        return true;
    }

    private int read() throws IOException {
        int next = in.read();
        left = next < 0 ? 0 : left - 1;
        return next;
    }

    private boolean endsLine(int last) throws IOException {
        return last < 0
                || last == '\n'
                || (last == '\r' && !Arrays.equals(Decompressed.head(in, 1), new byte[] {'\n'}));
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
