package dev.starlane.client.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.StarlaneException;
import dev.starlane.StarlaneException.Kind;
import dev.starlane.client.internal.http.Call;
import dev.starlane.client.internal.http.LinkMeter;
import dev.starlane.client.internal.http.Reply;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.http.Traffic;
import dev.starlane.client.internal.http.Transport;
import dev.starlane.engine.internal.Deadline;
import dev.starlane.engine.internal.sparql.Services;
import dev.starlane.hdt.internal.Failures;
import java.io.ByteArrayInputStream;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLEncoder;
import java.util.List;
import java.util.function.Consumer;
import org.apache.jena.query.Query;
import org.apache.jena.riot.resultset.ResultSetLang;
import org.apache.jena.riot.rowset.RowSetReaderRegistry;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.util.Context;

/** SERVICE, by the SPARQL protocol. */
record HttpServices(Session session, Traffic traffic) implements Services {
    /** Only these two formats show whether they have been cut off. */
    private static final String ACCEPT = "application/sparql-results+json, application/sparql-results+xml;q=0.9";

    private static final int LONGEST_GET = 2000;

    /** How Virtuoso marks an answer that its time or row limit has ended early. */
    private static final List<String> PARTIAL_HEADERS = List.of("X-SQL-State", "X-SPARQL-MaxRows");

    @Override
    public void select(String endpoint, Query query, Deadline deadline, Consumer<Binding> solutions) {
        Call call = call(endpoint, "query=" + URLEncoder.encode(query.toString(), UTF_8));
        Reply complete;
        try {
            // The rows are handed on only once all have been seen to parse, since a retry must not repeat any.
            complete = new Requests(session.transport(), new LinkMeter(), deadline, traffic).send(call, reply -> {
                read(reply, row -> deadline.check());
                return reply;
            });
        } catch (StarlaneException e) {
            // The other side's refusal is a failure of the service, which SILENT may hide.
            if (e.kind() != Kind.REFUSED && e.kind() != Kind.VERSION_CHANGED) throw e;
            throw new StarlaneException(Kind.UNAVAILABLE, e.getMessage(), e);
        }
        read(complete, solutions);
    }

    private static Call call(String endpoint, String form) {
        URI uri;
        try {
            uri = Transport.checked(new URI(endpoint.replaceFirst("(?s)#.*", "")));
        } catch (URISyntaxException e) {
            throw Failures.badInput("The SERVICE <" + endpoint + "> is not a URL: " + e.getReason());
        }
        return form.length() <= LONGEST_GET
                ? Call.get(URI.create(uri + (uri.getRawQuery() == null ? "?" : "&") + form), ACCEPT)
                : new Call(uri, ACCEPT, "application/x-www-form-urlencoded", form.getBytes(US_ASCII));
    }

    private static void read(Reply reply, Consumer<Binding> solutions) {
        String name = "The answer from " + Transport.withoutQuery(reply.uri());
        if (PARTIAL_HEADERS.stream().anyMatch(header -> !reply.header(header).isEmpty())) {
            throw new StarlaneException(Kind.UNAVAILABLE, name + " was cut off by that server's own limits");
        }
        boolean json = reply.mediaType().endsWith("json");
        if (!json && !reply.mediaType().endsWith("xml")) {
            throw Failures.damaged(name, "it is of type '" + reply.mediaType() + "', not SPARQL results");
        }
        byte[] body = reply.body();
        // Jena's readers stop at the end of the rows, and would miss what is wrong after it.
        String tail = new String(body, Math.max(0, body.length - 256), Math.min(body.length, 256), UTF_8).strip();
        if (!tail.endsWith(json ? "}" : "sparql>")) throw Failures.damaged(name, "it is cut short");
        try {
            RowSetReaderRegistry.createReader(json ? ResultSetLang.RS_JSON : ResultSetLang.RS_XML)
                    .read(new ByteArrayInputStream(body), new Context())
                    .forEachRemaining(solutions);
        } catch (StarlaneException e) {
            throw e;
        } catch (RuntimeException e) {
            // Jena passes on whatever its JSON and XML libraries throw.
            throw Failures.damaged(name, Failures.reason(e));
        }
    }
}
