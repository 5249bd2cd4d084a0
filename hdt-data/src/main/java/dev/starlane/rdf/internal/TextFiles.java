package dev.starlane.rdf.internal;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.IOConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads queries, settings and lists as people save them: compressed or not, with or without a byte-order mark, in
 * UTF-8, UTF-16 or a stated encoding. Bytes that do not fit the encoding are refused with their line and column.
 */
public final class TextFiles {
    /** The most that is read as one text. */
    public static final int MAX_CHARS = 64 << 20;

    private TextFiles() {}

    /** Reads a whole file; {@code encoding} applies if the file does not show its own. */
    public static String read(Path file, @Nullable Charset encoding) {
        return read(Input.of(file), encoding);
    }

    /** Reads a stream to its end and leaves it open; {@code name} is for messages. */
    public static String read(String name, InputStream in, @Nullable Charset encoding) {
        return read(Input.of(name, in), encoding);
    }

    /** Reads the whole of any input. */
    public static String read(Input input, @Nullable Charset encoding) {
        try (InputStream in = Decompressed.open(input, 4L * MAX_CHARS, Progress.NONE)) {
            var text = new StringWriter();
            Reader reader = DecodedText.of(input.name(), in, encoding).reader();
            if (IOUtils.copyLarge(reader, text, 0, MAX_CHARS + 1L) > MAX_CHARS) {
                throw new StarlaneException(
                        StarlaneException.Kind.LIMIT, input.name() + " is longer than " + MAX_CHARS + " characters");
            }
            return text.toString();
        } catch (IOException e) {
            throw Failures.io("read " + input.name(), e);
        }
    }

    /** Gives a parser a text that may be too long to hold. */
    public static void stream(Input input, ReadOptions options, Progress progress, IOConsumer<Reader> parser) {
        try (InputStream in = Decompressed.open(input, options.maxDecompressedBytes(), progress)) {
            parser.accept(DecodedText.of(input.name(), in, options.encoding()).reader());
        } catch (IOException e) {
            throw Failures.io("read " + input.name(), e);
        }
    }

    /** Visits the lines of a file that may be too long to hold. */
    public static void forEachLine(Path file, ReadOptions options, Consumer<String> visitor) {
        stream(Input.of(file), options, Progress.NONE, text -> {
            var lines = new BufferedReader(text);
            for (String line = lines.readLine(); line != null; line = lines.readLine()) visitor.accept(line);
        });
    }

    /** Receives a text by its name. */
    public interface TextVisitor {
        void visit(String name, BufferedReader text) throws IOException;
    }

    /**
     * Visits a file such as a log, or each file of an archive, with U+FFFD for the bytes that do not fit the encoding.
     * A file of a binary format is named in a warning.
     */
    public static void forEachTextLoosely(Path file, ReadOptions options, Progress progress, TextVisitor visitor) {
        Archive.FileVisitor decoder = (input, bytes) -> {
            DecodedText text;
            try {
                text = DecodedText.of(input.name(), bytes, options.encoding());
            } catch (StarlaneException e) {
                if (e.kind() != StarlaneException.Kind.BAD_INPUT) throw e;
                progress.warn(e.getMessage() + " (left out)");
                return;
            }
            visitor.visit(input.name(), new BufferedReader(new InputStreamReader(text.bytes(), text.charset())));
        };
        Input input = Input.of(file);
        try (InputStream in = Decompressed.open(input, options.maxDecompressedBytes(), Progress.NONE)) {
            if (Archive.isArchive(in)) {
                Archive.forEachFile(input, in, options.maxDecompressedBytes(), progress, decoder);
            } else {
                decoder.visit(input, in);
            }
        } catch (IOException e) {
            throw Failures.io("read " + file, e);
        }
    }
}
