package dev.starlane.encode.internal;

/** The bits that say where a term occurs: four for each table that statements are added to. */
final class Roles {
    static final int SUBJECT = 1;
    static final int OBJECT = 2;
    static final int PREDICATE = 4;
    static final int GRAPH = 8;

    /** All tables' bits. */
    static final int ANY = 0xFFF;

    private static final int BITS = 4;

    private Roles() {}

    static int in(Table source, int role) {
        return role << shift(source);
    }

    /** A term's roles in a table that is made of some sources. */
    static int of(Table[] sources, int bits) {
        int roles = 0;
        for (Table source : sources) roles |= bits >>> shift(source);
        return roles & ((1 << BITS) - 1);
    }

    private static int shift(Table source) {
        return source == Table.DEFAULT ? 0 : source == Table.QUADS ? BITS : 2 * BITS;
    }
}
