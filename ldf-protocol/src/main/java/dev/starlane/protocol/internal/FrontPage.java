package dev.starlane.protocol.internal;

import dev.starlane.store.internal.Store;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a static export offers to people, beside the files that clients read.
 *
 * @param prefixes those that the descriptor gives to clients
 * @param dumpBytes the size of the largest dump that is written; 0 for none
 */
public record FrontPage(Map<String, String> prefixes, long dumpBytes, Html html) {
    /** A dump nearly doubles the size of an export, which matters little up to here. */
    public static final long USUAL_DUMP_BYTES = 10_000_000;

    /** Writes the page from just after its {@code meta charset}. */
    public interface Html {
        String of(String version, @Nullable Dump dump);
    }

    /**
     * All statements, for download.
     *
     * @param parts relative to the page; put end to end, they make one file with the extension
     */
    public record Dump(List<String> parts, String extension, long bytes) {}

    /** For an export that only clients read. */
    public static FrontPage bare(Store store) {
        return new FrontPage(store.prefixes(), 0, (version, dump) -> "<title>Starlane dataset</title>\n");
    }
}
