package dev.starlane.server.internal;

import dev.starlane.hdt.internal.Failures;
import jakarta.ws.rs.container.ContainerRequestContext;
import java.util.List;
import org.eclipse.jetty.util.Fields;
import org.eclipse.jetty.util.UrlEncoded;
import org.jspecify.annotations.Nullable;

/** The parameters of a query string or form. Unlike Jersey's, they refuse bad escapes instead of garbling them. */
public final class Parameters {
    private static final int QUOTED_CHARS = 80;

    private final Fields fields = new Fields(true);

    public Parameters(@Nullable String encoded) {
        if (encoded == null) return;
        try {
            UrlEncoded.decodeUtf8To(encoded, 0, encoded.length(), fields);
        } catch (RuntimeException e) {
            throw Failures.badInput("The parameters are not percent-encoded UTF-8");
        }
    }

    public static Parameters of(ContainerRequestContext request) {
        return new Parameters(request.getUriInfo().getRequestUri().getRawQuery());
    }

    public boolean has(String name) {
        return fields.get(name) != null;
    }

    public List<String> all(String name) {
        return fields.getValuesOrEmpty(name);
    }

    /** Null if it is missing or empty, as a form's unused fields are. */
    public @Nullable String get(String name) {
        List<String> values = all(name);
        if (values.size() > 1) throw Failures.badInput("The parameter '" + name + "' is given more than once");
        return values.isEmpty() || values.get(0).isEmpty() ? null : values.get(0);
    }

    public String required(String name) {
        String value = get(name);
        if (value == null) throw Failures.badInput("The parameter '" + name + "' is missing");
        return value;
    }

    public long integer(String name, long least, long absent) {
        String value = get(name);
        if (value == null) return absent;
        if (value.length() > 12
                || !value.chars().allMatch(c -> c >= '0' && c <= '9')
                || Long.parseLong(value) < least) {
            throw Failures.badInput(
                    "The parameter '" + name + "' must be a whole number from " + least + ", not " + quote(value));
        }
        return Long.parseLong(value);
    }

    /** A client's text, short enough for a message. */
    public static String quote(String text) {
        return "'" + (text.length() > QUOTED_CHARS ? text.substring(0, QUOTED_CHARS) + "..." : text) + "'";
    }
}
