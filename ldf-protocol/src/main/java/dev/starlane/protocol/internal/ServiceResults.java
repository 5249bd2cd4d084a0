package dev.starlane.protocol.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.StarlaneException;
import dev.starlane.engine.internal.sparql.Services;
import dev.starlane.hdt.internal.Failures;
import java.io.ByteArrayInputStream;
import java.net.http.HttpHeaders;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.jena.query.ARQ;
import org.apache.jena.riot.resultset.ResultSetLang;
import org.apache.jena.riot.rowset.RowSetReaderRegistry;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.exec.QueryExecResult;
import org.apache.jena.sparql.exec.RowSet;
import org.apache.jena.sparql.util.Context;

/** Reads a SPARQL endpoint's answer, and refuses one that is not whole. */
public final class ServiceResults {
    /** Only these two formats show whether they have been cut off. */
    public static final String ACCEPT = "application/sparql-results+json, application/sparql-results+xml;q=0.9";

    private static final String ROW_LIMIT_HEADER = "X-SPARQL-MaxRows";

    /** How Virtuoso marks an answer that its time or row limit has ended early. */
    private static final List<String> PARTIAL_HEADERS = List.of("X-SQL-State", ROW_LIMIT_HEADER);

    private ServiceResults() {}

    /** Whether a status says that a request, or the work that it asks for, is too large. */
    public static boolean isTooLarge(int status) {
        return status == 413 || status == 414 || status == 431;
    }

    /** Fails if the headers say that the endpoint has ended its answer early. */
    public static void requireComplete(String name, HttpHeaders headers) {
        if (PARTIAL_HEADERS.stream()
                .anyMatch(header -> headers.firstValue(header).isPresent())) {
            var failure = new StarlaneException(
                    StarlaneException.Kind.UNAVAILABLE, name + " was cut off by that server's own limits");
            throw headers.firstValue(ROW_LIMIT_HEADER).isPresent() ? new Services.TooLarge(failure) : failure;
        }
    }

    /** Hands over each row of a decoded body; {@code name} is for messages. */
    public static void read(String name, HttpHeaders headers, byte[] body, Consumer<Binding> solutions) {
        parsing(name, () -> {
            open(name, headers, body).rowSet().forEachRemaining(solutions);
            return true;
        });
    }

    /** The rows of a body that {@link #read} has passed, parsed as they are asked for. */
    public static Iterator<Binding> rows(String name, HttpHeaders headers, byte[] body) {
        return open(name, headers, body).rowSet();
    }

    /** The answer to an ASK query. */
    public static boolean truth(String name, HttpHeaders headers, byte[] body) {
        return parsing(name, () -> {
            QueryExecResult result = open(name, headers, body);
            if (result.isBoolean()) return result.booleanResult();
            // Older releases of Virtuoso answer with a table that has a row if the answer is true.
            Var column = Var.alloc("__ASK_RETVAL");
            RowSet rows = result.rowSet();
            if (!rows.getResultVars().equals(List.of(column))) {
                throw Failures.damaged(name, "it is neither true nor false");
            }
            return rows.hasNext()
                    && rows.next().get(column).getLiteralLexicalForm().equals("1");
        });
    }

    private static QueryExecResult open(String name, HttpHeaders headers, byte[] body) {
        requireComplete(name, headers);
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
        if (!(json ? isOneObject(body) : endsWithRoot(body))) {
            throw Failures.damaged(name, "it is cut short, or has text after its end");
        }
        return RowSetReaderRegistry.createReader(json ? ResultSetLang.RS_JSON : ResultSetLang.RS_XML)
                .readAny(new ByteArrayInputStream(body), new Context().set(ARQ.inputGraphBNodeLabels, true));
    }

    private static boolean parsing(String name, BooleanSupplier work) {
        try {
            return work.getAsBoolean();
        } catch (StarlaneException | Services.TooLarge e) {
            throw e;
        } catch (RuntimeException e) {
            // Jena passes on whatever its JSON and XML libraries throw.
            throw Failures.damaged(name, Failures.reason(e));
        }
    }

    private static boolean endsWithRoot(byte[] xml) {
        int length = Math.min(xml.length, 256);
        return new String(xml, xml.length - length, length, UTF_8).strip().endsWith("sparql>");
    }

    /** Whether the first brace is closed by the last character. */
    private static boolean isOneObject(byte[] json) {
        int depth = 0;
        boolean quoted = false;
        for (int at = 0; at < json.length; at++) {
            if (json[at] == '"') {
                quoted = !quoted;
            } else if (quoted) {
                if (json[at] == '\\') at++;
            } else if (json[at] == '{') {
                depth++;
            } else if (json[at] == '}' && --depth == 0) {
                return new String(json, at + 1, json.length - at - 1, UTF_8).isBlank();
            }
        }
        return false;
    }
}
