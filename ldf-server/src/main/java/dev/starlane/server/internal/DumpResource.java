package dev.starlane.server.internal;

import dev.starlane.StarlaneException;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.rdf.internal.RdfWriter;
import dev.starlane.server.internal.fragments.RdfFormat;
import dev.starlane.store.internal.MappedFiles;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.EntityTag;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.StreamingOutput;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.commons.io.IOUtils;
import org.eclipse.jetty.http.ByteRange;
import org.jspecify.annotations.Nullable;
import org.rdfhdt.hdt.hdt.HDT;

/** Whole graphs: each as its HDT file, in ranges if asked, and all of them as N-Quads. */
@Path("/")
public final class DumpResource {
    public static final String HDT = "dump.hdt";
    public static final String N_QUADS = "dump.nq";

    private final Datasets datasets;
    /** Writing N-Quads takes a processor for as long as it lasts. */
    private final Semaphore writers;

    DumpResource(Datasets datasets, ServerSettings settings) {
        this.datasets = datasets;
        this.writers = new Semaphore(settings.workers);
    }

    @GET
    @Path("{dataset}/" + HDT)
    public Response hdt(@PathParam("dataset") String name, @Context ContainerRequestContext request)
            throws IOException {
        Exchange exchange = Exchange.of(request);
        exchange.uses(Metrics.Interface.DUMP);
        Dataset.Version version = datasets.named(name).current();
        StoredGraph graph = version.graph(
                (int) Math.min(Integer.MAX_VALUE, Parameters.of(request).integer("graph", 0, 0)));
        var tag = new EntityTag(version.store().version());
        Response.ResponseBuilder known = preconditions(request, tag);
        if (known != null) return built(known, tag);

        long size = graph.hdtBytes();
        String range = request.getHeaderString("Range");
        String ifRange = request.getHeaderString("If-Range");
        // The whole file is a right answer to several ranges, and the only one if the client has part of another.
        boolean partial = range != null
                && range.matches("bytes=([0-9]{1,18}-[0-9]{0,18}|-[0-9]{1,18})")
                && (ifRange == null || ifRange.equals('"' + tag.getValue() + '"'));
        List<ByteRange> ranges = partial ? ByteRange.parse(List.of(range), size) : List.of(new ByteRange(0, size - 1));
        if (ranges.isEmpty()) {
            throw new WebApplicationException(Response.status(416)
                    .header("Content-Range", ByteRange.toNonSatisfiableHeaderValue(size))
                    .build());
        }
        ByteRange part = ranges.get(0);
        InputStream file =
                Channels.newInputStream(exchange.closing(open(version, graph)).position(part.first()));
        StreamingOutput body = out -> IOUtils.copyLarge(file, out, 0, part.getLength(), new byte[32_768]);
        Response.ResponseBuilder response = Response.ok(body, Routes.HDT_TYPE)
                .header(HttpHeaders.CONTENT_LENGTH, part.getLength())
                .header("Accept-Ranges", "bytes");
        return built(partial ? response.status(206).header("Content-Range", part.toHeaderValue(size)) : response, tag);
    }

    private static SeekableByteChannel open(Dataset.Version version, StoredGraph graph) throws IOException {
        try {
            // Another file under this name need not hold this version.
            if (version.files().state() == MappedFiles.State.INTACT) return graph.openHdt();
        } catch (NoSuchFileException e) {
            throw gone(e);
        }
        throw gone(null);
    }

    private static StarlaneException gone(@Nullable Throwable cause) {
        return new StarlaneException(
                StarlaneException.Kind.UNAVAILABLE,
                "The dataset's file is being replaced, or was deleted; try again, or ask for " + N_QUADS,
                cause);
    }

    @GET
    @Path("{dataset}/" + N_QUADS)
    public Response quads(@PathParam("dataset") String name, @Context ContainerRequestContext request) {
        Exchange exchange = Exchange.of(request);
        exchange.uses(Metrics.Interface.DUMP);
        Store store = datasets.named(name).current().store();
        var tag = new EntityTag(store.version());
        Response.ResponseBuilder known = preconditions(request, tag);
        if (known != null) return built(known, tag);
        if (!writers.tryAcquire()) throw InFlight.overloaded("it is writing other dumps, but " + HDT + " is ready");
        var held = new AtomicBoolean(true);
        Closeable permit = exchange.closing(() -> {
            if (held.getAndSet(false)) writers.release();
        });
        StreamingOutput body = out -> {
            // Given back before the response ends, or a client that asks again at once could be refused.
            try (permit) {
                if (exchange.isHead()) {
                    // More than Jersey and Jetty buffer, so the headers are those of a body of unknown length.
                    out.write(new byte[128 << 10]);
                    return;
                }
                var writer = new RdfWriter(out);
                for (StoredGraph graph : store.graphs()) writer.writeLines(graph.triples(), graph.name());
            }
        };
        return built(Response.ok(body, RdfFormat.N_QUADS.mediaType()), tag);
    }

    /** The answer to a conditional request that needs no body; null for any other. */
    private static Response.@Nullable ResponseBuilder preconditions(ContainerRequestContext request, EntityTag tag) {
        Exchange.of(request).tagged('"' + tag.getValue() + '"');
        return request.getRequest().evaluatePreconditions(tag);
    }

    private static Response built(Response.ResponseBuilder response, EntityTag tag) {
        return response.tag(tag)
                .header(HttpHeaders.CACHE_CONTROL, Caching.REVALIDATED)
                .build();
    }
}
