package dev.starlane.server.internal.star;

import com.github.luben.zstd.ZstdInputStream;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.protocol.internal.Compression;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.server.internal.Dataset;
import dev.starlane.server.internal.Datasets;
import dev.starlane.store.internal.StoredGraph;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.HeaderParam;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.EntityTag;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Request;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** The catalog and the partitions: files that are kept compressed, and never change within a version. */
@Path("{dataset}/v/{version}/{graph:[0-9]{1,9}}")
public final class FileResource {
    private static final String ZSTD = "zstd";
    private static final Pattern ACCEPTS_ZSTD = Pattern.compile("(?i)(^|,)\\s*zstd\\s*(,|$|;\\s*q=(1|0\\.0*[1-9]))");

    private final Datasets datasets;
    private final Map<StoredGraph, byte[]> compressedCatalogs = Collections.synchronizedMap(new WeakHashMap<>());

    public FileResource(Datasets datasets) {
        this.datasets = datasets;
    }

    @GET
    @Path("catalog.json")
    public Response catalog(
            @PathParam("dataset") String dataset,
            @PathParam("version") String version,
            @PathParam("graph") int index,
            @HeaderParam(HttpHeaders.ACCEPT_ENCODING) @DefaultValue("") String encodings,
            @Context Request request) {
        StoredGraph graph = datasets.named(dataset).version(version).graph(index);
        return file(
                request,
                version,
                MediaType.APPLICATION_JSON,
                encodings,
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
            @HeaderParam(HttpHeaders.ACCEPT_ENCODING) @DefaultValue("") String encodings,
            @Context Request request) {
        Dataset.Version files = datasets.named(dataset).version(version);
        StoredGraph graph = files.graph(index);
        PartitionKey key = PartitionKey.parse(name);
        Supplier<FileChannel> open = () -> files.partitions().openCompressed(graph, key);
        return file(request, version, Routes.HDT_TYPE, encodings, () -> unpacked(open.get()), () -> asItIs(open.get()));
    }

    private static Response file(
            Request request,
            String version,
            String type,
            String encodings,
            Supplier<Object> plain,
            Supplier<Response.ResponseBuilder> compressed) {
        boolean zstd = ACCEPTS_ZSTD.matcher(encodings).find();
        return Immutable.response(
                        request,
                        new EntityTag(zstd ? version + "-" + ZSTD : version),
                        () -> (zstd ? compressed.get().encoding(ZSTD) : Response.ok(plain.get())).type(type))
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
