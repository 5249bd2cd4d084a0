package dev.starlane.rdf.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.hdt.internal.Failures;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;

/**
 * A text stream, past any byte-order mark, with its encoding.
 *
 * @param head its start, decoded loosely
 * @param whole whether the head is all of it
 */
record DecodedText(String name, InputStream bytes, Charset charset, String head, boolean whole) {
    private static final List<ByteOrderMark> MARKS = List.of(
            ByteOrderMark.UTF_8,
            ByteOrderMark.UTF_32LE,
            ByteOrderMark.UTF_32BE,
            ByteOrderMark.UTF_16LE,
            ByteOrderMark.UTF_16BE);
    private static final Pattern XML_ENCODING = Pattern.compile("<\\?xml[^>]*encoding\\s*=\\s*[\"']([\\w.:-]+)");

    /** The encoding is the first known of: a byte-order mark, UTF-16's zero bytes, {@code stated}, XML's, UTF-8. */
    static DecodedText of(String name, InputStream in, @Nullable Charset stated) throws IOException {
        Charset marked = skipMarks(in);
        byte[] head = Decompressed.head(in, Decompressed.HEAD_BYTES);
        Charset charset;
        if (marked != null) {
            charset = marked;
        } else if (isUnmarkedUtf16(head) && !isUtf32(stated)) {
            charset = head[0] == 0 ? UTF_16BE : UTF_16LE;
        } else {
            charset = stated != null ? stated : declared(name, new String(head, ISO_8859_1));
        }
        return new DecodedText(name, in, charset, new String(head, charset), head.length < Decompressed.HEAD_BYTES);
    }

    /** Every syntax starts with an ASCII character and has more, each with a zero byte on the same side. */
    private static boolean isUnmarkedUtf16(byte[] head) {
        if (head.length < 2 || (head[0] == 0) == (head[1] == 0)) return false;
        for (int at = head[0] == 0 ? 2 : 3; at < head.length; at += 2) {
            if (head[at] == 0) return true;
        }
        return false;
    }

    private static boolean isUtf32(@Nullable Charset charset) {
        return charset != null && charset.name().startsWith("UTF-32");
    }

    /** An editor that takes a mark for text saves the file with two. */
    private static @Nullable Charset skipMarks(InputStream in) throws IOException {
        for (ByteOrderMark mark : MARKS) {
            boolean found = false;
            while (Arrays.equals(Decompressed.head(in, mark.length()), mark.getBytes())) {
                in.skipNBytes(mark.length());
                found = true;
            }
            if (found) return Charset.forName(mark.getCharsetName());
        }
        return null;
    }

    private static Charset declared(String name, String head) {
        Matcher declaration = XML_ENCODING.matcher(head.stripLeading());
        // A declaration that can be read byte by byte is not in UTF-16, whatever it says.
        if (!declaration.lookingAt() || declaration.group(1).matches("(?i)utf-?(16|32).*")) return UTF_8;
        try {
            return Charset.forName(declaration.group(1));
        } catch (IllegalArgumentException e) {
            throw Failures.badInput(name + " declares the unknown encoding " + declaration.group(1));
        }
    }

    /** Whether the text is read in a code page although its start has characters that are valid UTF-8. */
    boolean looksLikeUtf8Instead() {
        if (charset.name().startsWith("UTF-") || !charset.canEncode()) return false;
        String asUtf8 = new String(head.getBytes(charset), UTF_8);
        String complete = whole ? asUtf8 : asUtf8.substring(0, asUtf8.length() - 1);
        return complete.indexOf('\uFFFD') < 0 && complete.chars().anyMatch(c -> c > 0x7F);
    }

    Reader reader() {
        return new StrictReader(name, bytes, charset);
    }

    /** The text in UTF-8. Bytes that were meant to be UTF-8 already are passed on unchecked. */
    InputStream utf8() throws IOException {
        return charset.equals(UTF_8)
                ? bytes
                : ReaderInputStream.builder()
                        .setReader(reader())
                        .setCharset(UTF_8)
                        .get();
    }
}
