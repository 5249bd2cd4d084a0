package dev.starlane.server.internal;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;

/** Answers once the server listens, which it does only after every dataset is open. */
@Path("health")
public final class HealthResource {
    @GET
    @Produces(MediaType.TEXT_PLAIN)
    public Response health() {
        return Response.ok("ok\n").header(HttpHeaders.CACHE_CONTROL, "no-store").build();
    }
}
