package dev.starlane.client.internal.hydra;

import java.util.HexFormat;

/**
 * Mends the IRIs on a page so that a strict parser reads them. Server.js writes a space, a brace and the like in an IRI
 * as they are, and a quote or a backslash with the escapes of a string.
 */
final class RawIris {
    private static final String FORBIDDEN = " \t\"<>\\^`{|}";
    private static final String ESCAPE_LETTERS = "tnrbf\"\\";
    private static final String ESCAPED = "\t\n\r\b\f\"\\";

    private RawIris() {}

    /** The same text, with every character that an IRI may not show written as a numeric escape. */
    static String escaped(String page, boolean lineFormat) {
        var out = new StringBuilder(page.length());
        int at = 0;
        while (at < page.length()) {
            if (page.charAt(at) == '<' && !page.startsWith("<<", at)) {
                at = copyIri(page, at, lineFormat, out);
            } else {
                int end = Math.min(endOfOther(page, at), page.length());
                out.append(page, at, end);
                at = end;
            }
        }
        return out.toString();
    }

    /** Skips what may hold a {@code <} that starts no IRI, or else one character. */
    private static int endOfOther(String page, int start) {
        char first = page.charAt(start);
        int at = start + 1;
        if (first == '#') {
            while (at < page.length() && !isLineEnd(page.charAt(at))) at++;
        } else if (first == '"' || first == '\'') {
            String three = String.valueOf(first).repeat(3);
            String quote = page.startsWith(three, start) ? three : String.valueOf(first);
            at = start + quote.length();
            while (at < page.length() && !page.startsWith(quote, at)) at += page.charAt(at) == '\\' ? 2 : 1;
            at += quote.length();
        } else if (first == '\\' || first == '<') {
            at++;
        }
        return at;
    }

    /** Returns where the IRI ends. One that its line does not close stays open, for the parser to refuse. */
    private static int copyIri(String page, int start, boolean lineFormat, StringBuilder out) {
        out.append('<');
        int at = start + 1;
        while (at < page.length() && !isLineEnd(page.charAt(at))) {
            char next = page.charAt(at++);
            char after = at < page.length() ? page.charAt(at) : '\n';
            // In a line format, only a few characters can follow an IRI.
            if (next == '>' && (!lineFormat || " \t\r\n<\"_.".indexOf(after) >= 0 || page.startsWith(")>>", at))) {
                out.append(next);
                break;
            }
            if (next == '\\' && ESCAPE_LETTERS.indexOf(after) >= 0) {
                escape(ESCAPED.charAt(ESCAPE_LETTERS.indexOf(after)), out);
                at++;
            } else if (next == '\\' ? after == 'u' || after == 'U' : next >= ' ' && FORBIDDEN.indexOf(next) < 0) {
                out.append(next);
            } else {
                escape(next, out);
            }
        }
        return at;
    }

    private static boolean isLineEnd(char character) {
        return character == '\n' || character == '\r';
    }

    private static void escape(char character, StringBuilder out) {
        out.append('\\').append('u').append(HexFormat.of().toHexDigits(character));
    }
}
