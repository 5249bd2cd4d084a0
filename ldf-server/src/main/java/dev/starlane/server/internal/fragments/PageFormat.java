package dev.starlane.server.internal.fragments;

import java.nio.ByteBuffer;
import java.util.function.LongConsumer;

/** One representation of a page, chosen by content negotiation. */
public interface PageFormat {
    /** Without parameters; the text is UTF-8. */
    String mediaType();

    /** Whether it can tell graphs apart. If not, a request that names no graph gets the default graph alone. */
    boolean hasGraphs();

    /** Whether it is a web page, which also depends on Accept-Language and on what the publisher says. */
    default boolean isForPeople() {
        return false;
    }

    /** Writes the page; {@code memory} is told of the bytes that it allocates, and throws if there are too many. */
    ByteBuffer write(FragmentPage page, LongConsumer memory);
}
