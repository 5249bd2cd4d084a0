package dev.starlane.protocol.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import java.io.ByteArrayInputStream;
import java.net.http.HttpHeaders;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.apache.jena.riot.resultset.ResultSetLang;
import org.apache.jena.riot.rowset.RowSetReaderRegistry;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.util.Context;

/** Reads another endpoint's answer to a SERVICE, and refuses one that is not whole. */
public final class ServiceResults {
    /** Only these two formats show whether they have been cut off. */
    public static final String ACCEPT = "application/sparql-results+json, application/sparql-results+xml;q=0.9";

    /** How Virtuoso marks an answer that its time or row limit has ended early. */
    private static final List<String> PARTIAL_HEADERS = List.of("X-SQL-State", "X-SPARQL-MaxRows");

    private ServiceResults() {}

    /** Hands over each row of a decoded body; {@code name} is for messages. */
    public static void read(String name, HttpHeaders headers, byte[] body, Consumer<Binding> solutions) {
        if (PARTIAL_HEADERS.stream()
                .anyMatch(header -> headers.firstValue(header).isPresent())) {
            throw new StarlaneException(
                    StarlaneException.Kind.UNAVAILABLE, name + " was cut off by that server's own limits");
        }
        String type = headers.firstValue("Content-Type")
                .orElse("")
                .split(";", -1)[0]
                .strip()
                .toLowerCase(Locale.ROOT);
        boolean json = type.endsWith("json");
        if (!json && !type.endsWith("xml")) {
            throw Failures.damaged(name, "it is of type '" + type + "', not SPARQL results");
        }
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
