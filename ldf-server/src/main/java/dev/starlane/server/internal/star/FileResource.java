package dev.starlane.server.internal.star;

import com.github.luben.zstd.ZstdInputStream;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.protocol.internal.Compression;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.server.internal.Accepted;
import dev.starlane.server.internal.Caching;
import dev.starlane.server.internal.Dataset;
import dev.starlane.server.internal.Datasets;
import dev.starlane.server.internal.Exchange;
import dev.starlane.server.internal.InFlight;
import dev.starlane.server.internal.Metrics;
import dev.starlane.server.internal.ServerSettings;
import dev.starlane.store.internal.PartitionFiles;
import dev.starlane.store.internal.StoredGraph;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.EntityTag;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;

/** The catalog and the partitions: files that are kept compressed, and never change within a version. */
@Path("{dataset}/v/{version}/{graph:[0-9]{1,9}}")
public final class FileResource {
    private static final String ZSTD = "zstd";
    /** The window that unpacking a partition keeps. */
    private static final int UNPACKING_BYTES = 2 << 20;

    private final Datasets datasets;
    private final Semaphore awaitingCuts;
    private final Metrics metrics;
    private final Map<StoredGraph, byte[]> compressedCatalogs = Collections.synchronizedMap(new WeakHashMap<>());

    public FileResource(Datasets datasets, ServerSettings settings, Metrics metrics) {
        this.awaitingCuts = new Semaphore(settings.maxAwaitingCuts);
        this.metrics = metrics;
        this.datasets = datasets;
    }

    @GET
    @Path("catalog.json")
    public Response catalog(
            @PathParam("dataset") String dataset,
            @PathParam("version") String version,
            @PathParam("graph") int index,
            @Context ContainerRequestContext request) {
        Exchange.of(request).uses(Metrics.Interface.CATALOG);
        StoredGraph graph = datasets.named(dataset).version(version).graph(index);
        return file(
                request,
                version,
                MediaType.APPLICATION_JSON,
                graph::catalogJson,
                () -> Response.ok(compressedCatalogs.computeIfAbsent(
                        graph, key -> Compression.compress(key.catalogJson(), key.catalogJson().length))));
    }

    @GET
    @Path("{key}.hdt")
    public Response partition(
            @PathParam("dataset") String dataset,
            @PathParam("version") String version,
            @PathParam("graph") int index,
            @PathParam("key") String name,
            @Context ContainerRequestContext request) {
        Exchange exchange = Exchange.of(request);
        exchange.uses(Metrics.Interface.PARTITION);
        Dataset.Version files = datasets.named(dataset).version(version);
        StoredGraph graph = files.graph(index);
        PartitionKey key = PartitionKey.parse(name);
        Supplier<FileChannel> open = () -> exchange.closing(open(files.partitions(), graph, key));
        Supplier<Object> plain = () -> {
            exchange.hold(UNPACKING_BYTES);
            return exchange.closing(unpacked(open.get()));
        };
        return file(request, version, Routes.HDT_TYPE, plain, () -> asItIs(open.get()));
    }

    private FileChannel open(PartitionFiles files, StoredGraph graph, PartitionKey key) {
        boolean ready = files.isReady(graph, key);
        if (!ready && !awaitingCuts.tryAcquire()) {
            throw InFlight.overloaded("too many requests wait for partitions to be cut");
        }
        try {
            FileChannel file = files.openCompressed(graph, key);
            metrics.partitionAsked(ready);
            return file;
        } finally {
            if (!ready) awaitingCuts.release();
        }
    }

    private static Response file(
            ContainerRequestContext request,
            String version,
            String type,
            Supplier<Object> plain,
            Supplier<Response.ResponseBuilder> compressed) {
        boolean zstd = new Accepted(request.getHeaderString(HttpHeaders.ACCEPT_ENCODING)).named(ZSTD) > 0;
        var tag = new EntityTag(zstd ? version + "-" + ZSTD : version);
        Response.ResponseBuilder response = request.getRequest().evaluatePreconditions(tag);
        if (response == null) response = (zstd ? compressed.get().encoding(ZSTD) : Response.ok(plain.get())).type(type);
        return response.tag(tag)
                .header(HttpHeaders.CACHE_CONTROL, Caching.FOREVER)
                .header(HttpHeaders.VARY, HttpHeaders.ACCEPT_ENCODING)
                .build();
    }

    private static Response.ResponseBuilder asItIs(FileChannel file) {
        try {
            return Response.ok(Channels.newInputStream(file)).header(HttpHeaders.CONTENT_LENGTH, file.size());
        } catch (IOException e) {
            throw Failures.io("read a partition", e);
        }
    }

    private static InputStream unpacked(FileChannel file) {
        try {
            return new ZstdInputStream(Channels.newInputStream(file));
        } catch (IOException e) {
            throw Failures.io("read a partition", e);
        }
    }
}
