package dev.starlane.client.internal.http;

import dev.starlane.hdt.internal.Failures;
import dev.starlane.protocol.internal.Compression;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpHeaders;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/**
 * A response that has arrived whole.
 *
 * @param uri where it came from, after redirects
 * @param redirectedFrom the URLs before that one, starting with the one requested
 * @param encoded the body as it was sent; empty if it is in a file
 * @param file null unless the body went to the call's {@link Overflow}
 */
public record Reply(
        URI uri,
        List<URI> redirectedFrom,
        int status,
        HttpHeaders headers,
        byte[] encoded,
        @Nullable Path file,
        int maxBytes) {
    /** The size of the body as it was sent. */
    public long size() {
        return file == null ? encoded.length : file.toFile().length();
    }

    /** The body as it was sent, wherever it is. */
    public InputStream open() throws IOException {
        return file == null ? new ByteArrayInputStream(encoded) : Files.newInputStream(file);
    }
    /** Without parameters, in lower case; empty if there is none. */
    public String mediaType() {
        return mediaTypeOf(headers);
    }

    /** As {@link #mediaType()}, before the body has arrived. */
    public static String mediaTypeOf(HttpHeaders headers) {
        return headers.firstValue("Content-Type")
                .orElse("")
                .split(";", -1)[0]
                .strip()
                .toLowerCase(Locale.ROOT);
    }

    /** A header's first value, or the empty string. */
    public String header(String name) {
        return headers.firstValue(name).orElse("");
    }

    /**
     * Fails as damaged unless the body is known to be whole. RDF that is cut between two statements still parses, so an end
     * that nothing vouches for must repeat.
     */
    public void requireWhole(String name, LongSupplier sizeOfSecondReply) {
        if (!isDelimited() && sizeOfSecondReply.getAsLong() != size()) throw Failures.damaged(name, "it is cut short");
    }

    /** Whether the body's end was marked by more than the closing of the connection, which a fault also causes. */
    private boolean isDelimited() {
        return Stream.of("Content-Length", "Transfer-Encoding", "Content-Encoding")
                .anyMatch(name -> !header(name).isEmpty());
    }

    public boolean isZstd() {
        return header("Content-Encoding").equalsIgnoreCase("zstd");
    }

    /** The body with its content coding undone. */
    public byte[] body() {
        String name = "The answer from " + Transport.withoutQuery(uri);
        if (file != null) throw Compression.tooLarge(name, maxBytes);
        if (isZstd()) return Compression.decompress(name, encoded, maxBytes);
        if (!header("Content-Encoding").equalsIgnoreCase("gzip")) return encoded;
        try (var in = new GZIPInputStream(new ByteArrayInputStream(encoded))) {
            return Compression.readAtMost(name, in, maxBytes);
        } catch (IOException e) {
            throw Failures.damaged(name, Failures.reason(e));
        }
    }
}
