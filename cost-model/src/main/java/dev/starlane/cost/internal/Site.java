package dev.starlane.cost.internal;

/** Where one step of a plan runs. The wire format numbers these in order, so new ones go last. */
public enum Site {
    /** On the server, as a star. */
    SERVER,
    /** On the client, over shipped partitions. */
    CLIENT,
    /** On the server, as a triple pattern without bindings. */
    TPF,
    /** On the server, as a triple pattern with bindings. */
    BRTPF
}
