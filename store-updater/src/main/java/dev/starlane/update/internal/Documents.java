package dev.starlane.update.internal;

import dev.starlane.StarlaneException;
import dev.starlane.files.internal.SafeWrites;
import dev.starlane.files.internal.TemporaryDirectory;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.Input;
import dev.starlane.rdf.internal.ReadOptions;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.output.ProxyOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Opens what LOAD names, if the user has allowed it.
 *
 * @param allowed URLs in their normal form; each allows itself and, unless it has a query, what is below it
 */
public record Documents(List<String> allowed, ReadOptions options) {
    private static final int MOST_REDIRECTS = 10;
    private static final int TIMEOUT_MILLIS = 60_000;
    private static final String ACCEPT = "application/n-quads, application/n-triples, application/trig, text/turtle,"
            + " application/rdf+xml;q=0.9, application/ld+json;q=0.8, */*;q=0.1";

    /** A server may decode these after the path was checked, and so leave it. */
    private static final Pattern HIDDEN_SEGMENT = Pattern.compile("(?i)%2f|%5c|%2e|\\\\|/\\.\\.");

    public static String allowance(Path fileOrDirectory) {
        try {
            return fileOrDirectory.toRealPath().toUri().toString();
        } catch (IOException e) {
            throw Failures.io("allow LOAD from " + fileOrDirectory, e);
        }
    }

    public static String allowance(URI url) {
        if (!isWeb(url)) throw Failures.badInput(url + " is not an http or https URL with a host");
        int port = url.getPort() >= 0 ? url.getPort() : url.getScheme().equalsIgnoreCase("https") ? 443 : 80;
        return (url.getScheme() + "://" + url.getHost() + ':' + port).toLowerCase(Locale.ROOT)
                + url.normalize().getRawPath()
                + (url.getRawQuery() == null ? "" : '?' + url.getRawQuery());
    }

    private static boolean isWeb(URI url) {
        return url.getScheme() != null && url.getScheme().matches("(?i)https?") && url.getHost() != null;
    }

    /** A document from the Web is first copied to the temporary directory. */
    Input open(String iri, TemporaryDirectory temporary) {
        URI url;
        try {
            url = new URI(new URI(iri).toASCIIString());
        } catch (URISyntaxException e) {
            throw Failures.badInput("LOAD cannot read <" + iri + ">: it is not a URL");
        }
        if (isWeb(url)) return fetch(url, temporary.newName());
        Path file = localFile(url).orElseThrow(() -> refusal(iri));
        // Whether a file exists is told only of one that may be read.
        if (!Files.exists(file)) {
            require(file.normalize().toUri().toString(), iri);
        } else {
            require(allowance(file), iri);
        }
        if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
            throw unreadable(iri, "there is no such file, or it may not be read");
        }
        return Input.of(file);
    }

    /** Empty for a file on another host too, which Windows would contact just to see whether it exists. */
    private static Optional<Path> localFile(URI url) {
        String path = url.getPath();
        if (!"file".equalsIgnoreCase(url.getScheme())
                || path == null
                || url.getRawAuthority() != null
                || path.matches("(?s)[/\\\\]{2}.*")) {
            return Optional.empty();
        }
        try {
            return Optional.of(Path.of(URI.create("file:" + url.getRawPath())));
        } catch (IllegalArgumentException noPath) {
            return Optional.empty();
        }
    }

    private void require(String location, String iri) {
        String path = location.split("\\?", 2)[0];
        if (allowed.stream()
                .noneMatch(one -> location.equals(one)
                        || path.equals(one)
                        || path.startsWith(one.endsWith("/") ? one : one + '/'))) {
            throw refusal(iri);
        }
    }

    private static StarlaneException refusal(String iri) {
        return new StarlaneException(
                StarlaneException.Kind.REFUSED, "LOAD may not read <" + iri + ">; allow it with --allow-load");
    }

    private static StarlaneException unreadable(Object iri, String why) {
        return new StarlaneException(StarlaneException.Kind.NOT_FOUND, "LOAD cannot read <" + iri + ">: " + why);
    }

    private Input fetch(URI first, Path copy) {
        URI url = first;
        for (int redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
            if (!isWeb(url) || HIDDEN_SEGMENT.matcher(url.getRawPath()).find()) throw refusal(url.toString());
            require(allowance(url), url.toString());
            try {
                var connection = (HttpURLConnection) url.toURL().openConnection();
                try {
                    String location = request(connection, url);
                    if (location == null) return download(connection, url, copy);
                    url = url.resolve(location);
                } finally {
                    connection.disconnect();
                }
            } catch (IOException | IllegalArgumentException e) {
                throw unreadable(url, Failures.reason(e));
            }
        }
        throw unreadable(first, "it redirects too often");
    }

    /** Returns where the answer redirects to, or null if it has the document. */
    private static @Nullable String request(HttpURLConnection connection, URI url) throws IOException {
        connection.setInstanceFollowRedirects(false);
        connection.setConnectTimeout(TIMEOUT_MILLIS);
        connection.setReadTimeout(TIMEOUT_MILLIS);
        connection.setRequestProperty("Accept", ACCEPT);
        int status = connection.getResponseCode();
        String location = connection.getHeaderField("Location");
        if (status / 100 == 3 && location != null) return location;
        if (status != HttpURLConnection.HTTP_OK) throw unreadable(url, "the server answers " + status);
        return null;
    }

    private Input download(HttpURLConnection connection, URI url, Path copy) throws IOException {
        long size;
        // A failure to write is no fault of the document, and SILENT must not hide it.
        try (InputStream in = connection.getInputStream();
                OutputStream out = new ProxyOutputStream(SafeWrites.create(copy)) {
                    @Override
                    protected void handleIOException(IOException e) {
                        throw Failures.io("write " + copy, e);
                    }
                }) {
            size = IOUtils.copyLarge(in, out, 0, options.maxDecompressedBytes());
            if (in.read() >= 0) throw unreadable(url, "it is larger than --max-decompressed-size");
        }
        if (size < connection.getContentLengthLong()) throw unreadable(url, "it is cut short");
        return new Input(url.toString(), url.toString(), size, () -> Files.newInputStream(copy));
    }
}
