package dev.starlane.server.internal;

import dev.starlane.StarlaneException;
import dev.starlane.files.internal.SafeWrites;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Subgraph;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.rdf.internal.RdfWriter;
import dev.starlane.server.internal.fragments.RdfFormat;
import dev.starlane.sort.internal.Scratch;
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
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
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

    /** A graph without files that is larger than this is extracted to a temporary file, and not to the heap. */
    private static final int MOST_TRIPLES_ON_HEAP = 10_000;

    /** What {@link Subgraph} holds for each triple, and for the parts of the file. */
    private static final int BYTES_PER_TRIPLE = 16;

    private static final int SCRATCH_BYTES = 4 << 20;

    private final Datasets datasets;
    private final WorkQueue queue;
    private final java.nio.file.Path temporaryDirectory;
    /** Writing N-Quads takes a processor for as long as it lasts. */
    private final Semaphore writers;

    DumpResource(Datasets datasets, ServerSettings settings, WorkQueue queue) {
        this.datasets = datasets;
        this.queue = queue;
        this.temporaryDirectory = settings.spillDirectory;
        this.writers = new Semaphore(settings.workers);
    }

    @GET
    @Path("{dataset}/" + HDT)
    public Response hdt(@PathParam("dataset") String name, @Context ContainerRequestContext request)
            throws IOException {
        Exchange exchange = Exchange.of(request);
        exchange.uses(Metrics.Interface.DUMP);
        Dataset.Version version = datasets.named(name).current();
        long number = Parameters.of(request).integer("graph", 0, 0);
        if (number >= version.store().graphCount()) throw Dataset.Version.noGraph(number);
        var tag = new EntityTag(version.store().version());
        Response.ResponseBuilder known = preconditions(request, tag);
        if (known != null) return built(known, tag);

        SeekableByteChannel hdt = open(version, (int) number, exchange);
        long size = hdt.size();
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
        InputStream file = Channels.newInputStream(hdt.position(part.first()));
        StreamingOutput body = out -> IOUtils.copyLarge(file, out, 0, part.getLength(), new byte[32_768]);
        Response.ResponseBuilder response = Response.ok(body, Routes.HDT_TYPE)
                .header(HttpHeaders.CONTENT_LENGTH, part.getLength())
                .header("Accept-Ranges", "bytes");
        return built(partial ? response.status(206).header("Content-Range", part.toHeaderValue(size)) : response, tag);
    }

    /** A graph as HDT, which is closed when the exchange ends. */
    private SeekableByteChannel open(Dataset.Version version, int number, Exchange exchange) throws IOException {
        StoredGraph table = version.store().tableOf(number);
        if (!table.triples().hasGraphColumn()) return exchange.closing(openFile(version, table));
        int triples = version.store().tripleCount(number);
        if (triples <= MOST_TRIPLES_ON_HEAP) {
            return exchange.closing(queue.run(() -> version.graph(number)).openHdt());
        }
        // Held to the end, so that slow downloads cannot pile up temporary files either.
        exchange.hold((long) BYTES_PER_TRIPLE * triples + SCRATCH_BYTES);
        FileChannel file = exchange.closing(SafeWrites.unnamed(temporaryDirectory));
        return queue.run(() -> {
            try (var scratch = new Scratch(temporaryDirectory, SCRATCH_BYTES)) {
                var out = new BufferedOutputStream(Channels.newOutputStream(file));
                Subgraph.ofNamedGraph(table.triples(), number).writeTo(out, scratch);
                out.flush();
                return file;
            } catch (IOException e) {
                throw Failures.io("write the graph to a temporary file", e);
            }
        });
    }

    private static SeekableByteChannel openFile(Dataset.Version version, StoredGraph graph) throws IOException {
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
                for (int number = 0; number < store.graphCount(); number++) {
                    writer.writeLines(store.inputGraph(number), store.graphName(number));
                }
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
