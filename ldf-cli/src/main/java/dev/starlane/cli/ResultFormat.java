package dev.starlane.cli;

import java.util.Locale;

/** The values of {@code ldf query --format}. */
enum ResultFormat {
    TABLE,
    TSV,
    CSV,
    JSON,
    XML,
    TTL,
    NT;

    String extension() {
        return name().toLowerCase(Locale.ROOT);
    }
}
