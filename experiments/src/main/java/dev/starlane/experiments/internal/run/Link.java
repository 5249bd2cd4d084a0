package dev.starlane.experiments.internal.run;

import dev.starlane.experiments.internal.data.BenchQuery;
import dev.starlane.hdt.internal.Failures;
import java.util.List;

/**
 * One client's connection to the Internet.
 *
 * @param mbitPerSecond in each direction; 0 for no limit
 */
public record Link(double mbitPerSecond, double roundTripMillis) {
    public static final Link LOOPBACK = new Link(0, 0);

    public Link {
        if (!(mbitPerSecond >= 0 && roundTripMillis >= 0)) {
            throw Failures.badInput("A link's bandwidth and round trip must not be negative");
        }
    }

    double nanosPerByte() {
        return mbitPerSecond == 0 ? 0 : 8000 / mbitPerSecond;
    }

    long roundTripNanos() {
        return (long) (roundTripMillis * 1e6);
    }

    /** One round trip for each query, and its answer as gzipped TSV. */
    public double floorSeconds(List<BenchQuery> queries) {
        return queries.stream()
                        .mapToDouble(
                                query -> roundTripNanos() + query.expected().gzippedBytes() * nanosPerByte())
                        .sum()
                / 1e9;
    }
}
