package dev.starlane.encode.internal;

import java.util.List;

/** The sets of triples that a dataset is stored as. Each is an HDT file with a dictionary of its own. */
public enum Table {
    /** The default graph. */
    DEFAULT,
    /** The distinct triples of the named graphs, with a graph column. */
    QUADS,
    /** The triples that triple terms stand for, at any depth. */
    TRIPLE_TERMS,
    /** The triples of the default graph and of all named graphs. */
    UNION;

    /** The tables that statements are added to, and of which this one is made. */
    List<Table> sources() {
        return this == UNION ? List.of(DEFAULT, QUADS) : List.of(this);
    }
}
