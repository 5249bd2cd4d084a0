package dev.starlane.server.internal.star;

import com.github.luben.zstd.ZstdInputStream;
import dev.starlane.StarlaneException;
import dev.starlane.family.internal.BucketStamps;
import dev.starlane.family.internal.Json;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.family.internal.Stamp;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.protocol.internal.Compression;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.protocol.internal.StampList;
import dev.starlane.server.internal.Accepted;
import dev.starlane.server.internal.Caching;
import dev.starlane.server.internal.Dataset;
import dev.starlane.server.internal.Datasets;
import dev.starlane.server.internal.ErrorResponses;
import dev.starlane.server.internal.Exchange;
import dev.starlane.server.internal.InFlight;
import dev.starlane.server.internal.Metrics;
import dev.starlane.server.internal.Refusal;
import dev.starlane.server.internal.ServerSettings;
import dev.starlane.store.internal.ContentName;
import dev.starlane.store.internal.PartitionFiles;
import dev.starlane.store.internal.PartitionNames;
import dev.starlane.store.internal.StoredGraph;
import jakarta.ws.rs.core.MediaType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.io.ByteBufferPool;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/**
 * Answers with the catalog and the partitions, which are kept compressed and never change under a URL, and passes all
 * else on. This is a Jetty handler so that a download holds no thread, and is written in large pieces.
 */
public final class FileHandler extends Handler.Wrapper {
    private static final Pattern VERSIONED =
            Pattern.compile("/([^/]+)/v/([^/]+)/([0-9]{1,9})/(?:catalog\\.json|([^/]+)\\.hdt)");
    private static final Pattern SHARED = Pattern.compile("/([^/]+)/" + Routes.SHARED + "/(" + ContentName.LABEL + ")/("
            + Stamp.PATTERN + ")(?:(?:-(" + BucketStamps.Choice.PATTERN + "))?\\.hdt|(\\.buckets))");
    private static final Pattern STAMPS = Pattern.compile("/([^/]+)/v/([^/]+)/" + Routes.STAMPS);

    /** A proxy sends this to say that it follows the header that it names, and so keeps one copy for all versions. */
    private static final String FOLLOWS = "X-Sendfile-Type";

    private static final String INTERNAL_REDIRECT = "X-Accel-Redirect";
    private static final int PIECE_BYTES = 64 << 10;
    private static final String ZSTD = "zstd";
    /** The window that unpacking a partition keeps. */
    private static final int UNPACKING_BYTES = 2 << 20;

    private final Datasets datasets;
    private final Semaphore awaitingCuts;
    private final Metrics metrics;
    private final Map<StoredGraph, byte[]> compressedCatalogs = Collections.synchronizedMap(new WeakHashMap<>());

    public FileHandler(Datasets datasets, ServerSettings settings, Metrics metrics, Handler next) {
        super(next);
        this.awaitingCuts = new Semaphore(settings.maxAwaitingCuts);
        this.metrics = metrics;
        this.datasets = datasets;
    }

    /** A partition's URL below its dataset's, which outlasts the version if it can. */
    static String urlOf(Dataset.Version version, int graph, PartitionKey key) {
        return version.partitions()
                .names()
                .of(version.graph(graph), key)
                .map(Routes::partition)
                .orElseGet(() -> Routes.partition(version.store().version(), graph, key));
    }

    @Override
    public boolean handle(Request request, Response response, Callback callback) throws Exception {
        String path = request.getHttpURI().getDecodedPath();
        Matcher route = Stream.of(VERSIONED, SHARED, STAMPS)
                .map(pattern -> pattern.matcher(path))
                .filter(Matcher::matches)
                .findFirst()
                .orElse(null);
        if (route == null) return super.handle(request, response, callback);
        Content.Source body;
        try {
            body = answer(route, request, response);
        } catch (IOException e) {
            ErrorResponses.send(Failures.io("read a partition", e), response, callback);
            return true;
        } catch (RuntimeException e) {
            ErrorResponses.send(e, response, callback);
            return true;
        }
        Content.copy(body, response, callback);
        return true;
    }

    private Content.Source answer(Matcher route, Request request, Response response) throws IOException {
        boolean isCatalog = route.pattern().equals(VERSIONED)
                ? route.group(4) == null
                : route.pattern().equals(STAMPS);
        Exchange.of(request).uses(isCatalog ? Metrics.Interface.CATALOG : Metrics.Interface.PARTITION);
        if (!request.getMethod().equals("GET") && !request.getMethod().equals("HEAD")) {
            response.getHeaders().put(HttpHeader.ALLOW, "GET, HEAD, OPTIONS");
            throw new Refusal(405, "Files are read with GET");
        }
        Dataset dataset = datasets.named(route.group(1));
        if (route.pattern().equals(SHARED)) return shared(dataset, route, request, response);
        Dataset.Version version = dataset.version(route.group(2));
        if (route.pattern().equals(STAMPS)) return stamps(version, request, response);
        StoredGraph graph = version.graph(Integer.parseInt(route.group(3)));
        if (!isCatalog) {
            return versioned(
                    dataset,
                    version,
                    new PartitionNames.Partition(graph, PartitionKey.parse(route.group(4))),
                    request,
                    response);
        }
        if (Caching.isUnchanged(request, response, route.group(2), Caching.FOREVER)) return nothing();
        boolean zstd = acceptsZstd(request);
        return described(
                Content.Source.from(ByteBuffer.wrap(zstd ? compressedCatalog(graph) : graph.catalogJson())),
                MediaType.APPLICATION_JSON,
                zstd,
                response);
    }

    private Content.Source versioned(
            Dataset dataset,
            Dataset.Version version,
            PartitionNames.Partition partition,
            Request request,
            Response response)
            throws IOException {
        ContentName name = nameOf(version, partition).orElse(null);
        if (name != null && INTERNAL_REDIRECT.equals(request.getHeaders().get(FOLLOWS))) {
            Exchange.of(request).uses(Metrics.Interface.CATALOG);
            // To anyone else who asks like this, it is an ordinary redirect.
            response.setStatus(307);
            response.getHeaders()
                    .put(INTERNAL_REDIRECT, "/" + dataset.pathSegment() + "/" + Routes.partition(name))
                    .put(HttpHeader.LOCATION, "../../../" + Routes.partition(name));
            return nothing();
        }
        return whole(version, partition, name, request, response);
    }

    private Content.Source shared(Dataset dataset, Matcher route, Request request, Response response)
            throws IOException {
        var name = new ContentName(route.group(2), Stamp.parse(route.group(3)));
        for (Dataset.Version version : dataset.versions()) {
            PartitionFiles files = version.partitions();
            PartitionNames.Partition found = files.names()
                    .find(name.label())
                    .filter(partition -> nameOf(version, partition).equals(Optional.of(name)))
                    .orElse(null);
            if (found == null) continue;
            if (route.group(4) == null && route.group(5) == null) return whole(version, found, name, request, response);
            if (Caching.isUnchanged(request, response, route.group(3), Caching.FOREVER)) return nothing();
            if (route.group(4) == null) {
                return file(
                        () -> waiting(() -> files.openBuckets(found.graph(), found.key())),
                        MediaType.APPLICATION_OCTET_STREAM,
                        request,
                        response);
            }
            BucketStamps.Choice choice = BucketStamps.Choice.parse(route.group(4));
            return file(
                    () -> waiting(() -> files.openPatch(found.graph(), found.key(), choice)),
                    Routes.HDT_TYPE,
                    request,
                    response);
        }
        throw new StarlaneException(
                StarlaneException.Kind.VERSION_CHANGED,
                "No version that is served has that partition; the dataset may have been replaced");
    }

    private Content.Source whole(
            Dataset.Version version,
            PartitionNames.Partition partition,
            @Nullable ContentName name,
            Request request,
            Response response)
            throws IOException {
        if (name != null) response.getHeaders().put(Routes.PARTITION_HEADER, name.toString());
        String tag = name == null ? version.store().version() : name.stamp().toString();
        if (Caching.isUnchanged(request, response, tag, Caching.FOREVER)) return nothing();
        return file(
                () -> open(version.partitions(), partition.graph(), partition.key()),
                Routes.HDT_TYPE,
                request,
                response);
    }

    /** Says for each label that this version has where that partition is now, and what its stamp is. */
    private Content.Source stamps(Dataset.Version version, Request request, Response response) {
        String labels = Request.extractQueryParameters(request).getValue(Routes.LABELS_PARAMETER);
        if (labels == null) throw Failures.badInput("The parameter '" + Routes.LABELS_PARAMETER + "' is missing");
        if (Caching.isUnchanged(request, response, version.store().version(), Caching.FOREVER)) return nothing();
        List<StampList.Entry> entries = new ArrayList<>();
        for (String label : new LinkedHashSet<>(List.of(labels.split(",", -1)))) {
            version.partitions()
                    .names()
                    .find(label)
                    // A partition that has grown into slices has other labels now.
                    .filter(found -> found.graph()
                                    .catalog()
                                    .slicing()
                                    .slices(found.key().whole())
                                    .size()
                            == found.key().slices())
                    .ifPresent(found -> nameOf(version, found)
                            .ifPresent(name -> entries.add(new StampList.Entry(
                                    name.toString(),
                                    found.graph().index(),
                                    found.key().name()))));
        }
        byte[] json = Json.write(new StampList(entries));
        boolean zstd = acceptsZstd(request);
        return described(
                Content.Source.from(ByteBuffer.wrap(zstd ? Compression.compress(json, json.length) : json)),
                MediaType.APPLICATION_JSON,
                zstd,
                response);
    }

    private Optional<ContentName> nameOf(Dataset.Version version, PartitionNames.Partition partition) {
        PartitionNames names = version.partitions().names();
        return names.known(partition.graph(), partition.key()).or(() -> {
            PartitionFiles.requireCuttable(partition.graph(), partition.key());
            return waiting(() -> names.of(partition.graph(), partition.key()));
        });
    }

    private static Content.Source file(
            Supplier<SeekableByteChannel> compressed, String type, Request request, Response response)
            throws IOException {
        Exchange exchange = Exchange.of(request);
        boolean zstd = acceptsZstd(request);
        if (!zstd) exchange.hold(UNPACKING_BYTES);
        SeekableByteChannel file = exchange.closing(compressed.get());
        var pieces = new ByteBufferPool.Sized(request.getComponents().getByteBufferPool(), zstd, PIECE_BYTES);
        return described(
                zstd
                        ? Content.Source.from(pieces, file, 0, file.size())
                        : Content.Source.from(
                                pieces, exchange.closing(new ZstdInputStream(Channels.newInputStream(file)))),
                type,
                zstd,
                response);
    }

    private static boolean acceptsZstd(Request request) {
        return new Accepted(request.getHeaders().get(HttpHeader.ACCEPT_ENCODING)).named(ZSTD) > 0;
    }

    private static Content.Source nothing() {
        return Content.Source.from(ByteBuffer.allocate(0));
    }

    private static Content.Source described(Content.Source body, String type, boolean zstd, Response response) {
        response.getHeaders().put(HttpHeader.CONTENT_TYPE, type);
        if (zstd) {
            response.getHeaders()
                    .put(HttpHeader.CONTENT_ENCODING, ZSTD)
                    .put(HttpHeader.CONTENT_LENGTH, body.getLength());
        }
        return body;
    }

    private byte[] compressedCatalog(StoredGraph graph) {
        return compressedCatalogs.computeIfAbsent(
                graph, key -> Compression.compress(key.catalogJson(), key.catalogJson().length));
    }

    private SeekableByteChannel open(PartitionFiles files, StoredGraph graph, PartitionKey key) {
        boolean ready = files.isReady(graph, key);
        SeekableByteChannel file =
                ready ? files.openCompressed(graph, key) : waiting(() -> files.openCompressed(graph, key));
        metrics.partitionAsked(ready);
        return file;
    }

    /** Does what may hold the request's thread for as long as a cut takes. */
    private <T> T waiting(Supplier<T> work) {
        if (!awaitingCuts.tryAcquire()) throw InFlight.overloaded("too many requests wait for partitions to be cut");
        try {
            return work.get();
        } finally {
            awaitingCuts.release();
        }
    }
}
