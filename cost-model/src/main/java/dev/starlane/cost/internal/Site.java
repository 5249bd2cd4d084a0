package dev.starlane.cost.internal;

import java.util.Locale;

/** Where one step of a plan runs. */
public enum Site {
    /** On the server, as a star. */
    SERVER,
    /** On the client, over shipped partitions. */
    CLIENT,
    /** On the server, as a triple pattern without bindings. */
    TPF,
    /** On the server, as a triple pattern with bindings. */
    BRTPF,
    /** In a store or file that the query has at hand. */
    LOCAL,
    /** In each of several graphs, whose matches are merged. */
    MERGED,
    /** Not at all, because the pattern cannot have a solution. */
    NOWHERE,
    /** On the shards that hold all it needs, as one sub-query. */
    SHARD;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
