package dev.starlane.hdt.internal;

import java.util.stream.IntStream;

/** A graph that can be read from start to end. Its dictionary may have other terms too. */
public interface ScannableGraph {
    /** Walks triples as term IDs. For one thread. */
    interface Scan {
        /** Moves to the next triple; false after the last. */
        boolean next();

        int subject();

        int predicate();

        int object();
    }

    TermDictionary dictionary();

    /** Starts before the first triple. Those of a subject come together, and among them those of a predicate. */
    Scan scan();

    /** The term IDs of the predicates, in the order of their terms. */
    IntStream predicates();
}
