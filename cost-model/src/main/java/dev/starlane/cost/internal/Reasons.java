package dev.starlane.cost.internal;

/** Short figures for the reasons in a plan. They are built for every query, so they avoid {@code String.format}. */
final class Reasons {
    private Reasons() {}

    static String time(double seconds) {
        return seconds < 1 ? Math.round(seconds * 1e4) / 10.0 + " ms" : Math.round(seconds * 10) / 10.0 + " s";
    }

    static String size(double bytes) {
        return bytes < 1e6 ? (long) Math.ceil(bytes / 1e3) + " kB" : Math.round(bytes / 1e5) / 10.0 + " MB";
    }
}
