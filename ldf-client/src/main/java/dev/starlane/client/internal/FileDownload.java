package dev.starlane.client.internal;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.client.internal.http.Call;
import dev.starlane.client.internal.http.Overflow;
import dev.starlane.client.internal.http.Reply;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.http.Transport;
import dev.starlane.client.internal.hydra.HydraServer;
import dev.starlane.family.internal.FileCache;
import dev.starlane.files.internal.TemporaryDirectory;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.protocol.internal.Compression;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.rdf.internal.Input;
import dev.starlane.rdf.internal.RdfFiles;
import dev.starlane.store.internal.DownloadedStore;
import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpHeaders;
import java.nio.file.Path;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The requests for a URL that may turn out to be a file of any size, and the store that such a file becomes. */
final class FileDownload implements Overflow, AutoCloseable {
    private final URI uri;
    private final String name;
    private final ClientSettings settings;
    private final Requests requests;
    private final DownloadedStore cache;
    private final Map<String, String> conditions;
    private volatile boolean allowsAnySize;
    private volatile boolean outgrown;
    private @Nullable TemporaryDirectory temporary;

    FileDownload(URI uri, ClientSettings settings, Requests requests) {
        this.uri = uri;
        this.name = Transport.withoutQuery(uri);
        this.settings = settings;
        this.requests = requests;
        this.cache = new DownloadedStore(uri, settings.readOptions, new Progress() {
            @Override
            public void update(String phase, long done, long total) {
                requests.deadline().check();
                settings.progress.update(phase, done, total);
            }

            @Override
            public void warn(String message) {
                settings.progress.warn(message);
            }
        });
        this.conditions = cache.conditions();
        this.allowsAnySize = !conditions.isEmpty();
    }

    /** Whether a URL ends as the name of an RDF file, an HDT file or an archive does. */
    static boolean isNamedAsFile(URI uri) {
        return RdfFiles.isDataName(uri.getRawPath());
    }

    /** The request that the server answers with 304 if the cached store is still right. */
    Call conditional(String accept) {
        return Call.download(uri, accept, conditions, this);
    }

    Call unconditional(String accept) {
        return Call.download(uri, accept, Map.of(), this);
    }

    /**
     * Whether a request was ended because its answer is large, and nothing says that the URL is a file. Some
     * endpoints answer a request without a query with all their data.
     */
    boolean wasOutgrown() {
        return outgrown;
    }

    void allowAnySize() {
        allowsAnySize = true;
        outgrown = false;
    }

    @Override
    public long bytesInMemory(HttpHeaders headers) {
        String type = Reply.mediaTypeOf(headers);
        return type.equals(Routes.DESCRIPTOR_TYPE) || type.equals("text/html")
                ? Long.MAX_VALUE
                : HydraServer.largestPage(requests);
    }

    @Override
    public synchronized Path newFile() {
        if (!allowsAnySize && !isNamedAsFile(uri)) {
            outgrown = true;
            throw Compression.tooLarge("The answer from " + name, HydraServer.largestPage(requests));
        }
        try {
            // The system's temporary directory may be in memory.
            if (temporary == null) {
                temporary = TemporaryDirectory.in(FileCache.userDirectory()).closedOnExit();
            }
        } catch (IOException e) {
            throw Failures.io("write in " + FileCache.userDirectory(), e);
        }
        return temporary.newName();
    }

    @Override
    public void arrived(long bytes, long total) {
        long limit = settings.readOptions.maxDecompressedBytes();
        if (bytes > limit) {
            throw new StarlaneException(
                    StarlaneException.Kind.LIMIT,
                    name + " is larger than the limit of " + limit + " bytes; raise it with --max-decompressed-size");
        }
        settings.progress.update("Downloading " + name, bytes, total);
    }

    /** After a 304: the cached store, unless it has been lost since the request, or a redirect now leads to another file. */
    Optional<RemoteDataset> cached(Reply reply) {
        return cache.reopen(Transport.withoutQuery(reply.uri()), conditions).map(store -> FileDataset.of(store, true));
    }

    /** Builds the file in a reply to {@code call}. */
    RemoteDataset build(Call call, Reply reply) {
        reply.requireWhole("The download of " + name, () -> requests.send(call, Reply::size));
        URI at = reply.uri();
        // A query string that a redirect added is most likely a signature, which would change the data each time.
        String query = reply.redirectedFrom().isEmpty() && at.getRawQuery() != null ? "?" + at.getRawQuery() : "";
        Store store = cache.build(new Input(
                isNamedAsFile(uri) ? name : Transport.withoutQuery(at),
                Transport.withoutQuery(at) + query,
                reply.size(),
                reply::open));
        if (!isNamedAsFile(uri) && !isNamedAsFile(at)) requireDataset(store);
        Map<String, String> next = conditionsFor(reply);
        cache.keep(store, Transport.withoutQuery(at), next);
        return FileDataset.of(store, !next.isEmpty());
    }

    /** Either would make every query's answer short. */
    private void requireDataset(Store store) {
        if (store.statementCount() == 0) throw Failures.badInput("it holds no triples");
        if (store.tables().stream().anyMatch(table -> HydraServer.linksToNextPage(table.catalog()))) {
            throw Failures.badInput("it is one page of a collection, without a form that this client can read");
        }
    }

    private static Map<String, String> conditionsFor(Reply reply) {
        if (!reply.header("ETag").isEmpty()) return Map.of("If-None-Match", reply.header("ETag"));
        try {
            // A file can change twice in the second in which it is fetched.
            return time(reply, "Last-Modified").isBefore(time(reply, "Date"))
                    ? Map.of("If-Modified-Since", reply.header("Last-Modified"))
                    : Map.of();
        } catch (DateTimeParseException missing) {
            return Map.of();
        }
    }

    private static ZonedDateTime time(Reply reply, String header) {
        return ZonedDateTime.parse(reply.header(header), DateTimeFormatter.RFC_1123_DATE_TIME);
    }

    @Override
    public synchronized void close() {
        if (temporary != null) temporary.close();
    }
}
