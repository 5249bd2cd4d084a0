package dev.starlane.server.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.RequestLog;
import org.eclipse.jetty.server.Response;
import org.jspecify.annotations.Nullable;

/** The combined log format with the milliseconds taken. A client's text cannot end a field or a line, or steer a terminal. */
record AccessLog(Consumer<String> lines) implements RequestLog {
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("dd/MMM/yyyy:HH:mm:ss Z", Locale.US).withZone(ZoneOffset.UTC);

    @Override
    public void log(Request request, Response response) {
        lines.accept(String.join(
                " ",
                escaped(Request.getRemoteAddr(request)).replace(" ", "\\x20"),
                "- -",
                "[" + TIME.format(Instant.ofEpochMilli(Request.getTimeStamp(request))) + "]",
                quoted(request.getMethod() + " " + request.getHttpURI().getPathQuery() + " "
                        + request.getConnectionMetaData().getProtocol()),
                Integer.toString(response.getStatus()),
                Long.toString(Math.max(0, Response.getContentBytesWritten(response))),
                quoted(request.getHeaders().get(HttpHeader.REFERER)),
                quoted(request.getHeaders().get(HttpHeader.USER_AGENT)),
                Long.toString(TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - request.getBeginNanoTime()))));
    }

    private static String quoted(@Nullable String text) {
        return '"' + escaped(text) + '"';
    }

    private static String escaped(@Nullable String text) {
        var out = new StringBuilder();
        for (byte value : Objects.requireNonNullElse(text, "-").getBytes(UTF_8)) {
            if (value < ' ' || value > '~' || value == '"' || value == '\\') {
                out.append("\\x").append(HexFormat.of().toHexDigits(value));
            } else {
                out.append((char) value);
            }
        }
        return out.toString();
    }
}
