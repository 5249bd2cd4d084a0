package dev.starlane.server.internal;

import dev.starlane.hdt.internal.Digests;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.jspecify.annotations.Nullable;

/** The values of Cache-Control that the server sends. */
public final class Caching {
    /** For a URL that names the dataset's version. */
    public static final String FOREVER = "public, max-age=31536000, immutable";
    /** For a URL that follows the newest version. Shorter than the time that a replaced version is kept by default. */
    public static final String BRIEFLY = "public, max-age=60";

    public static final String REVALIDATED = "no-cache";
    public static final String NEVER = "no-store";

    private static final Pattern LISTED_TAG = Pattern.compile("(?:W/)?\"[^\"]*+\"|[^,\\s]++");

    private Caching() {}

    private static List<String> tags(Request request, HttpHeader header) {
        return request.getHeaders().getValuesList(header).stream()
                .flatMap(line -> LISTED_TAG.matcher(line).results())
                .map(MatchResult::group)
                .toList();
    }

    /** The tag of a body that depends on more than the dataset's version, such as languages and the publisher's words. */
    public static String tagOf(ByteBuffer body) {
        MessageDigest digest = Digests.sha256();
        digest.update(body.duplicate());
        return HexFormat.of().formatHex(digest.digest(), 0, 12);
    }

    /** Tags a response, and answers 304 if the client has it. The tag is weak: codings and the ends of pages vary. */
    public static boolean isUnchanged(Request request, Response response, String tag, String control) {
        String quoted = '"' + tag + '"';
        Exchange.of(request).tagged("W/" + quoted);
        response.getHeaders().put(HttpHeader.ETAG, "W/" + quoted).put(HttpHeader.CACHE_CONTROL, control);
        List<String> known = tags(request, HttpHeader.IF_NONE_MATCH);
        if (known.stream().noneMatch(one -> one.equals("*") || one.endsWith(quoted)) || !meetsIfMatch(request, null)) {
            return false;
        }
        response.setStatus(304);
        return true;
    }

    /** Which of the client's tags a 304 confirms: {@code own}, or that with the suffix of a coding. */
    static String confirmedTag(Request request, String own) {
        String coded = own.substring(own.indexOf('"'), own.length() - 1) + "--";
        return tags(request, HttpHeader.IF_NONE_MATCH).stream()
                .filter(known -> known.contains(coded))
                .findFirst()
                .orElse(own);
    }

    /** Whether a response with this tag, or with none, may succeed. A weak tag never matches. */
    static boolean meetsIfMatch(Request request, @Nullable String tag) {
        List<String> wanted = tags(request, HttpHeader.IF_MATCH);
        return wanted.isEmpty()
                || wanted.contains("*")
                || (tag != null && !tag.startsWith("W/") && wanted.contains(tag));
    }
}
