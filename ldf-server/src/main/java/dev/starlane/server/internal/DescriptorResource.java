package dev.starlane.server.internal;

import dev.starlane.family.internal.Json;
import dev.starlane.protocol.internal.Descriptor;
import dev.starlane.protocol.internal.Routes;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;

/** A dataset's URL, as Starlane's client asks for it. */
@Path("{dataset}")
public final class DescriptorResource {
    private final Datasets datasets;
    private final ServerSettings settings;

    DescriptorResource(Datasets datasets, ServerSettings settings) {
        this.datasets = datasets;
        this.settings = settings;
    }

    @GET
    @Produces(Routes.DESCRIPTOR_TYPE)
    public Response describe(@PathParam("dataset") String dataset) {
        Descriptor descriptor = Descriptor.of(
                datasets.named(dataset).current().store(), settings.maxBindings, settings.maxRequestBytes);
        return Response.ok(Json.write(descriptor))
                .header(HttpHeaders.CACHE_CONTROL, "no-cache")
                .header(HttpHeaders.VARY, HttpHeaders.ACCEPT)
                .build();
    }
}
