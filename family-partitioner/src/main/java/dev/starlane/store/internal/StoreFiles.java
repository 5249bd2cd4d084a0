package dev.starlane.store.internal;

import dev.starlane.files.internal.OwnFiles;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** Which files in a store's directory are the store's. A user may keep others anywhere among them. */
public final class StoreFiles {
    private static final String GRAPH = "(" + Manifest.TABLE.pattern() + ")";
    private static final String VERSION = Manifest.VERSION.pattern();

    /** A partition's file name, as {@code PartitionKey} gives it. */
    public static final String PARTITION = "(all|p[0-9.]+|h[0-9a-f]{64})(-c[0-9]+)?(-x)?(-s[0-9]+of[0-9]+)?\\.hdt";

    /** What earlier releases called a file until it was whole. */
    public static final String UNFINISHED = "\\.[0-9a-f]{1,16}\\.part";

    /** The partitions that were cut ahead, in a version's directory. */
    static final OwnFiles MATERIALIZED = OwnFiles.named(GRAPH + "/(typed-)?partitions/" + PARTITION);

    /** A version's directory. The HDT file goes first: a reader that finds it takes other missing files for damage. */
    static final OwnFiles OF_VERSION = OwnFiles.named(
                    "graph\\.hdt", "graph\\.(index|column|stamps)|catalog\\.json|" + UNFINISHED)
            .under(GRAPH)
            .and(MATERIALIZED);

    /** A version's directory in the cache. */
    static final OwnFiles CUT = OwnFiles.named(GRAPH + "/" + PARTITION + "\\.zst|" + UNFINISHED);

    /** The cache's directory for the files that are named by their content, which a new version leaves alone. */
    static final String SHARED = "shared";

    static final OwnFiles OF_CACHE = CUT.under(VERSION)
            .and(OwnFiles.named(SHARED + "/" + ContentName.FILE_NAME + "((-[0-9a-f]{32})?\\.hdt|\\.buckets)\\.zst"));

    private static final OwnFiles MANIFEST = OwnFiles.named(Pattern.quote(Manifest.FILE_NAME));

    /** What a killed build of an earlier release left. */
    static final OwnFiles OF_OLD_BUILD = MANIFEST.and(OF_VERSION.under("version"))
            .and(OF_VERSION.and(CUT).under("old[0-9]+/" + VERSION))
            .under("\\.building");

    /** The files that hold the data. The manifest goes first, so that a reader finds a store whole or not at all. */
    public static final OwnFiles DATA = MANIFEST.and(OF_VERSION.under(VERSION));

    /** Everything that builds and servers write. */
    public static final OwnFiles ALL = DATA.and(OF_CACHE.under(StorePublisher.CACHE))
            .and(OF_OLD_BUILD)
            .and(OwnFiles.named(Pattern.quote(BuildLock.FILE_NAME)));

    private StoreFiles() {}

    /** Deletes the partitions that servers have cut, which they cut again when asked. */
    public static void clearCache(Path store) {
        OF_CACHE.deleteWith(store.resolve(StorePublisher.CACHE));
    }
}
