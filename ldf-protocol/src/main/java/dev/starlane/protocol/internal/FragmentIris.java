package dev.starlane.protocol.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.starlane.hdt.internal.Terms;
import java.net.URLDecoder;
import java.util.HexFormat;
import java.util.Optional;

/** The IRIs that stand for something else in the requests and pages of a Starlane server's fragments. */
public final class FragmentIris {
    /** Followed by an {@link #encoded} IRI, which it stands for. */
    public static final String ALIAS = "urn:starlane:iri:";

    /**
     * After the prefix of skolem IRIs, marks an {@link #encoded} IRI from the data that has that prefix itself, and so
     * would pass for a blank node. No encoded label has this character.
     */
    public static final String NOT_BLANK = "!";

    /** Comunica's only row of bindings when it has none. */
    public static final String NO_BINDINGS = "ex:comunica:unknown";

    private static final HexFormat HEX = HexFormat.of().withUpperCase();

    private FragmentIris() {}

    /** Percent-encodes all but letters, digits, hyphens and underscores. Clients compare the result as a string. */
    public static String encoded(byte[] bytes, int from, int to) {
        var text = new StringBuilder();
        for (int at = from; at < to; at++) {
            byte value = bytes[at];
            if (value > 0 && (Character.isLetterOrDigit(value) || value == '-' || value == '_')) {
                text.append((char) value);
            } else {
                text.append('%').append(HEX.toHexDigits(value));
            }
        }
        return text.toString();
    }

    public static String encoded(String text) {
        byte[] bytes = Terms.bytes(text);
        return encoded(bytes, 0, bytes.length);
    }

    /** Empty if the text has a bad percent escape. */
    public static Optional<String> decoded(String text) {
        try {
            byte[] bytes = URLDecoder.decode(text, ISO_8859_1).getBytes(ISO_8859_1);
            return Optional.of(Terms.string(bytes, 0, bytes.length));
        } catch (IllegalArgumentException badEscape) {
            return Optional.empty();
        }
    }
}
