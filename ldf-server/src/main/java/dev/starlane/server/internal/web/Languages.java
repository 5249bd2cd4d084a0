package dev.starlane.server.internal.web;

import dev.starlane.server.internal.Accepted;
import java.util.List;
import java.util.Locale;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Request;

/**
 * The languages that a visitor reads.
 *
 * @param tags in lower case, the best first
 */
public record Languages(List<String> tags) {
    private static final int MOST_TAGS = 16;
    private static final String FALLBACK = "en";

    public Languages {
        tags = tags.stream()
                .limit(MOST_TAGS)
                .map(tag -> tag.toLowerCase(Locale.ROOT))
                .toList();
    }

    /** Those of Accept-Language. An answer that depends on them must vary by that header. */
    public static Languages of(Request request) {
        return new Languages(Accepted.of(request, HttpHeader.ACCEPT_LANGUAGE).bestFirst());
    }

    /**
     * How well a text's language tag suits; lower is better. Each of the visitor's languages is followed by its other
     * regions and scripts. Then come no language (the empty tag), English, and all others.
     */
    public int rank(String tag) {
        String language = primary(tag);
        for (int i = 0; i < tags.size(); i++) {
            String wanted = tags.get(i);
            if (tag.equals(wanted)) return 3 * i;
            if (!tag.isEmpty() && language.equals(primary(wanted))) return 3 * i + (tag.equals(language) ? 1 : 2);
        }
        int unasked = 3 * tags.size();
        if (tag.isEmpty()) return unasked;
        return unasked + (tag.equals(FALLBACK) ? 1 : language.equals(FALLBACK) ? 2 : 3);
    }

    /** Whether the visitor asked for a tag's language, or the tag is empty. */
    boolean reads(String tag) {
        return rank(tag) <= 3 * tags.size();
    }

    private static String primary(String tag) {
        int hyphen = tag.indexOf('-');
        return hyphen < 0 ? tag : tag.substring(0, hyphen);
    }
}
