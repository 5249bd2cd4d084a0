package dev.starlane.update.internal;

import dev.starlane.encode.internal.ChangeLog;
import dev.starlane.sort.internal.Scratch;
import dev.starlane.update.UpdateReport;
import java.nio.file.Path;
import java.util.Map;

/** A store or a shard directory during an update, whose versions stay out of its readers' sight until the last is published. */
interface Target extends AutoCloseable {
    /** Where a client finds the latest version. */
    Path location();

    /** Differs between any two versions with other statements. */
    String version();

    Map<String, String> prefixes();

    /** Whether queries see the union of all graphs as the default graph. */
    boolean hasUnionDefault();

    /**
     * Works out what a log changes in the latest version, using it up.
     *
     * @param write whether to make the version that follows, if it differs
     */
    UpdateReport change(ChangeLog log, Map<String, String> prefixes, Scratch scratch, boolean write);

    /** Shows readers the latest version. */
    void publish();

    @Override
    void close();
}
