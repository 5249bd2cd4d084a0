package dev.starlane.cli;

import java.util.ArrayList;
import java.util.List;

/** Measures, cuts and wraps text by the columns that it takes on a terminal. */
final class TextWidth {
    private TextWidth() {}

    static int of(String text) {
        return text.codePoints().map(TextWidth::of).sum();
    }

    /** The text with spaces after it, up to a width. */
    static String padded(String text, int columns) {
        return text + " ".repeat(Math.max(0, columns - of(text)));
    }

    /** The longest start of the text that fits. */
    static String start(String text, int columns) {
        return text.substring(0, fitting(text, 0, columns));
    }

    /** The longest end of the text that fits. */
    static String end(String text, int columns) {
        String reversed = start(new StringBuilder(text).reverse().toString(), columns);
        return text.substring(text.length() - reversed.length());
    }

    /** Breaks text into lines: at a space, or else after a mark that parts an IRI, or else where the line is full. */
    static List<String> wrapped(String text, int columns) {
        List<String> lines = new ArrayList<>();
        int from = 0;
        do {
            int to = fitting(text, from, columns);
            if (to == from && to < text.length()) to = text.offsetByCodePoints(from, 1);
            if (to < text.length()) to = breakBefore(text, from, to);
            lines.add(text.substring(from, to));
            from = text.startsWith(" ", to) ? to + 1 : to;
        } while (from < text.length());
        return lines;
    }

    private static int breakBefore(String text, int from, int full) {
        for (int at = full; at > from; at--) {
            if (text.charAt(at) == ' ') return at;
        }
        for (int at = full; at > (from + full) / 2; at--) {
            if ("/#_-:".indexOf(text.charAt(at - 1)) >= 0) return at;
        }
        return full;
    }

    private static int fitting(String text, int from, int columns) {
        int to = from;
        for (int left = columns; to < text.length(); to = text.offsetByCodePoints(to, 1)) {
            left -= of(text.codePointAt(to));
            if (left < 0) break;
        }
        return to;
    }

    private static int of(int point) {
        return Character.getType(point) == Character.NON_SPACING_MARK ? 0 : isWide(point) ? 2 : 1;
    }

    /** Roughly Unicode's East Asian wide characters, and emoji. */
    private static boolean isWide(int point) {
        return (point >= 0x2E80 && point <= 0xA4CF)
                || (point >= 0xAC00 && point <= 0xD7A3)
                || (point >= 0xFF00 && point <= 0xFF60)
                || (point >= 0x1F300 && point <= 0x3FFFD);
    }
}
