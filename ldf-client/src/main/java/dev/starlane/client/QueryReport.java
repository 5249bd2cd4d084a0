package dev.starlane.client;

import dev.starlane.client.internal.http.Traffic;
import java.time.Duration;
import java.util.List;
import org.apache.jena.graph.Triple;

/** A query's plan, where its stars ran, and what the query cost. */
public final class QueryReport {
    private final List<String> plan;
    private final List<Star> stars;
    private final long requests;
    private final long bytesSent;
    private final long bytesReceived;
    private final long partitionsDownloaded;
    private final Duration elapsed;
    private final List<String> warnings;

    QueryReport(List<String> plan, List<Star> stars, Traffic traffic, Duration elapsed, List<String> warnings) {
        this.plan = plan;
        this.stars = stars;
        this.requests = traffic.requests().get();
        this.bytesSent = traffic.bytesSent().get();
        this.bytesReceived = traffic.bytesReceived().get();
        this.partitionsDownloaded = traffic.partitions().get();
        this.elapsed = elapsed;
        this.warnings = warnings;
    }

    /**
     * Returns the plan as the lines of an indented tree, with where each part ran and why. They are for people, and
     * their form may change. There are none before the first row has been asked for.
     */
    public List<String> plan() {
        return plan;
    }

    /** Returns the stars in the order they first ran. Those on a server are complete only if the client explains. */
    public List<Star> stars() {
        return stars;
    }

    /** Returns the HTTP requests, retries included. */
    public long requests() {
        return requests;
    }

    /** Returns the bytes of request URLs and bodies. */
    public long bytesSent() {
        return bytesSent;
    }

    /** Returns the bytes of response bodies, as they crossed the wire. */
    public long bytesReceived() {
        return bytesReceived;
    }

    /** Returns the partitions that were not in the cache. */
    public long partitionsDownloaded() {
        return partitionsDownloaded;
    }

    /** Returns the time from the query's start to its end, or to now. */
    public Duration elapsed() {
        return elapsed;
    }

    /**
     * Returns a sentence for each function, or property function of another engine, that the query uses in vain, and
     * one if it has found nothing because the data is in named graphs.
     */
    public List<String> warnings() {
        return warnings;
    }

    /** One star at one place. */
    public static final class Star {
        private final List<Triple> patterns;
        private final String site;
        private final List<String> partitions;
        private final String reason;
        private final double estimatedRows;
        private final long actualRows;

        Star(
                List<Triple> patterns,
                String site,
                List<String> partitions,
                String reason,
                double estimatedRows,
                long actualRows) {
            this.patterns = patterns;
            this.site = site;
            this.partitions = partitions;
            this.reason = reason;
            this.estimatedRows = estimatedRows;
            this.actualRows = actualRows;
        }

        /** Returns the triple patterns, which share their subject unless they are a sub-query for shards. */
        public List<Triple> patterns() {
            return patterns;
        }

        /** Returns {@code server}, {@code client}, {@code tpf}, {@code brtpf}, {@code local}, {@code merged}, {@code shard} or {@code nowhere}. */
        public String site() {
            return site;
        }

        /** Returns the names of the partitions on which the client ran it. */
        public List<String> partitions() {
            return partitions;
        }

        /** Returns why it ran there, in words for people. */
        public String reason() {
            return reason;
        }

        /** Returns the solutions that were expected after joining it. */
        public double estimatedRows() {
            return estimatedRows;
        }

        /** Returns the solutions that were found after joining it. */
        public long actualRows() {
            return actualRows;
        }
    }
}
