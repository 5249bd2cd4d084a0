package dev.starlane.rdf.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.starlane.hdt.internal.Failures;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;

/**
 * A text stream, past any byte-order mark, with its encoding.
 *
 * @param fallback the code page of the lines that are not UTF-8, if one was stated
 * @param head its start, decoded loosely
 * @param whole whether the head is all of it
 */
record DecodedText(
        String name,
        InputStream bytes,
        Charset charset,
        @Nullable Charset fallback,
        String head,
        boolean whole) {
    static final String NOT_UTF_8 =
            "the text is not valid UTF-8; save it as UTF-8 or name its encoding, as in --encoding windows-1252";

    private static final List<ByteOrderMark> MARKS = List.of(
            ByteOrderMark.UTF_8,
            ByteOrderMark.UTF_32LE,
            ByteOrderMark.UTF_32BE,
            ByteOrderMark.UTF_16LE,
            ByteOrderMark.UTF_16BE);
    private static final Pattern XML_ENCODING = Pattern.compile("<\\?xml[^>]*encoding\\s*=\\s*[\"']([\\w.:-]+)");

    /**
     * The encoding is the first known of: a byte-order mark, UTF-16's zero bytes, XML's declaration, UTF-8. One
     * {@code stated} encoding serves all the files of a command, so it applies only to text that is not UTF-8.
     */
    static DecodedText of(String name, InputStream in, @Nullable Charset stated) throws IOException {
        OtherFormats.refuseBinary(name, in);
        Charset marked = skipMarks(in);
        byte[] head = Decompressed.head(in, Decompressed.HEAD_BYTES);
        Charset charset = marked != null ? marked : unmarked(name, head, stated);
        boolean fallsBack = charset.equals(UTF_8) && stated != null && !isUnicode(stated);
        return new DecodedText(
                name,
                fallsBack ? new Utf8OrCodePage(in, requireNonNull(stated)) : in,
                charset,
                fallsBack ? stated : null,
                new String(head, charset),
                head.length < Decompressed.HEAD_BYTES);
    }

    private static Charset unmarked(String name, byte[] head, @Nullable Charset stated) {
        if (isUnmarkedUtf16(head) && !isUtf32(stated)) return head[0] == 0 ? UTF_16BE : UTF_16LE;
        String start = new String(head, ISO_8859_1);
        if (stated != null && isUnicode(stated) && (stated.equals(UTF_8) || start.indexOf(0) >= 0)) return stated;
        Charset declared = declared(name, start);
        // Files that declare one of these are often in a code page that extends it.
        boolean extended = stated != null
                && (declared.equals(US_ASCII)
                        || (declared.equals(ISO_8859_1) && stated.name().equals("windows-1252")));
        return extended ? UTF_8 : declared;
    }

    private static boolean isUnicode(Charset charset) {
        return charset.name().contains("UTF-");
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

    /** Why the text may have been decoded wrongly, to be asked once it has been read. */
    Optional<String> doubt() {
        if (bytes instanceof Utf8OrCodePage lines && lines.isMixed()) {
            return Optional.of(name + " mixes UTF-8 and " + fallback + "; each line is read as what it seems to be");
        }
        return looksLikeUtf8Instead()
                ? Optional.of(name + " is read as " + charset + ", as it declares, but looks like UTF-8")
                : Optional.empty();
    }

    private boolean looksLikeUtf8Instead() {
        if (isUnicode(charset) || !charset.canEncode()) return false;
        String asUtf8 = new String(head.getBytes(charset), UTF_8);
        String complete = whole ? asUtf8 : asUtf8.substring(0, asUtf8.length() - 1);
        return complete.indexOf('\uFFFD') < 0 && complete.chars().anyMatch(c -> c > 0x7F);
    }

    /** The head without the line that it cuts. */
    String wholeLines() {
        return whole ? head : head.substring(0, Math.max(head.lastIndexOf('\n'), head.lastIndexOf('\r')) + 1);
    }

    /** What to say of bytes that cannot be decoded. */
    String complaint() {
        if (fallback != null) {
            return "the text is neither UTF-8 nor " + fallback + "; name its encoding with --encoding";
        }
        return charset.equals(UTF_8) ? NOT_UTF_8 : "the text is not valid " + charset + "; save it as UTF-8";
    }

    Reader reader() {
        return new StrictReader(name, bytes, charset, complaint());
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
