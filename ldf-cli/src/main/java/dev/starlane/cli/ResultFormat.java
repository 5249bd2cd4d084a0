package dev.starlane.cli;

import java.util.Locale;
import org.apache.jena.query.Query;

/** The values of {@code ldf query --format}. */
enum ResultFormat {
    TABLE,
    TSV,
    CSV,
    JSON,
    XML,
    TTL,
    NT,
    JSONLD;

    /** Whether it is a syntax of RDF, and so no format for rows. */
    boolean holdsTriples() {
        return this == TTL || this == NT || this == JSONLD;
    }

    static ResultFormat usualFor(Query query, boolean inFile) {
        return query.isConstructType() || query.isDescribeType() ? TTL : inFile ? TSV : TABLE;
    }

    String extension() {
        return name().toLowerCase(Locale.ROOT);
    }
}
