package dev.starlane.protocol.internal;

import dev.starlane.store.internal.Store;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a static export offers to people, beside the files that clients read.
 *
 * @param prefixes those that the descriptor gives to clients
 * @param dumpBytes the largest file of all statements that is written; 0 for none
 */
public record FrontPage(Map<String, String> prefixes, long dumpBytes, Html html) {
    /** No version shares its dump with another, so this bounds what a dump adds to each upload. */
    public static final long USUAL_DUMP_BYTES = 10_000_000;

    /** Writes the page from just after its {@code meta charset}. */
    public interface Html {
        String of(String version, @Nullable Dump dump);
    }

    /**
     * The file of all statements.
     *
     * @param path relative to the page
     */
    public record Dump(String path, long bytes) {}

    /** For an export that only clients read. */
    public static FrontPage bare(Store store) {
        return new FrontPage(store.prefixes(), 0, (version, dump) -> "<title>Starlane dataset</title>\n");
    }
}
