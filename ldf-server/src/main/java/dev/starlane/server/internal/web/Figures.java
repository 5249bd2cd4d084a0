package dev.starlane.server.internal.web;

import java.util.List;
import java.util.Locale;

/** Numbers as pages show them. */
final class Figures {
    private static final List<String> UNITS = List.of("B", "kB", "MB", "GB", "TB");

    /** A headline number. */
    record Tile(String label, String value, String note) {
        static Tile of(String label, long count) {
            return new Tile(label, count(count), "");
        }
    }

    /** A count with its size beside the largest of its list, as a percentage. */
    record Bar(Term term, String count, String share) {}

    private Figures() {}

    static String count(long count) {
        return String.format(Locale.ROOT, "%,d", count);
    }

    static String count(long count, String one, String many) {
        return count(count) + " " + (count == 1 ? one : many);
    }

    static String bytes(double bytes) {
        int unit = (int) Math.min(UNITS.size() - 1, Math.log10(Math.max(1, bytes)) / 3);
        return String.format(
                Locale.ROOT, unit == 0 ? "%.0f %s" : "%.1f %s", bytes / Math.pow(1000, unit), UNITS.get(unit));
    }

    static String percent(double part, double whole) {
        return (whole == 0 ? 0 : Math.round(100 * part / whole)) + "%";
    }
}
