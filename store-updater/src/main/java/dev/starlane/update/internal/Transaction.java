package dev.starlane.update.internal;

import dev.starlane.Progress;
import dev.starlane.client.StarlaneClient;
import dev.starlane.encode.internal.ChangeLog;
import dev.starlane.engine.internal.Resources;
import dev.starlane.files.internal.TemporaryDirectory;
import dev.starlane.hdt.internal.Digests;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.sort.internal.Scratch;
import dev.starlane.store.internal.BuildLock;
import dev.starlane.store.internal.Store;
import dev.starlane.update.UpdateReport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One update from its start to its end. Changes gather in a log, and become a version only when something must read them:
 * a later operation's query, or the world. So there is no second way to read a store, through its changes.
 */
public final class Transaction implements AutoCloseable {
    /** Of a SHA-256 in hex: 96 bits. */
    private static final int LABEL_DIGITS = 24;

    private final Target target;
    private final TemporaryDirectory temporary;
    private final Path sortDirectory;
    private final boolean dry;
    private final long memoryBytes;
    private final Progress progress;
    private final Map<String, String> prefixes;
    private Scratch scratch;
    private ChangeLog log;
    private long scopes;
    private long added;
    private long removed;

    private Transaction(
            Target target,
            TemporaryDirectory temporary,
            Path sortDirectory,
            boolean dry,
            long memoryBytes,
            Progress progress) {
        this.target = target;
        this.temporary = temporary;
        this.sortDirectory = sortDirectory;
        this.dry = dry;
        this.memoryBytes = memoryBytes;
        this.progress = progress;
        this.prefixes = new LinkedHashMap<>(target.prefixes());
        this.scratch = new Scratch(sortDirectory, memoryBytes);
        this.log = new ChangeLog(scratch);
    }

    /** Opens a store or a shard directory. A dry run takes no turn and writes nothing there, so it may be read-only. */
    public static Transaction begin(
            Path directory, boolean dry, @Nullable Path tempDirectory, long memoryBytes, Progress progress) {
        boolean sharded = Files.isDirectory(directory) && ShardMap.isAt(directory);
        if (!sharded && !Store.isStore(directory)) {
            throw Failures.badInput(directory
                    + (Files.exists(directory)
                            ? " is not a store or a shard directory; make one with 'ldf build'"
                            : " does not exist"));
        }
        TemporaryDirectory temporary = null;
        Target target = null;
        Transaction transaction = null;
        try {
            temporary = TemporaryDirectory.in(
                            dry ? Objects.requireNonNullElse(tempDirectory, Resources.systemDirectory()) : directory)
                    .closedOnExit();
            target = sharded
                    ? new ShardTarget(directory, dry, temporary, progress)
                    : new StoreTarget(
                            directory, dry ? null : BuildLock.acquire(directory, progress), temporary, progress);
            transaction = new Transaction(
                    target,
                    temporary,
                    Objects.requireNonNullElse(tempDirectory, temporary.path()),
                    dry,
                    memoryBytes,
                    progress);
            return transaction;
        } catch (IOException e) {
            throw Failures.io("write " + directory, e);
        } finally {
            if (transaction == null && target != null) target.close();
            if (transaction == null && temporary != null) temporary.close();
        }
    }

    /** It is replaced by {@link #read}. */
    ChangeLog log() {
        return log;
    }

    /** Those that the next version is to have. */
    Map<String, String> prefixes() {
        return prefixes;
    }

    boolean hasUnionDefault() {
        return target.hasUnionDefault();
    }

    Progress progress() {
        return progress;
    }

    TemporaryDirectory temporary() {
        return temporary;
    }

    /**
     * Gives the blank nodes in a term labels that no other scope gives and that the data lacks: they come from a digest
     * of the data's version, which no label in it can. The same update of the same data gives the same labels.
     */
    UnaryOperator<byte[]> newBlankNodes() {
        String scope = target.version() + ' ' + ++scopes + ' ';
        return term -> TripleTerms.mapBlankNodes(
                term,
                blank -> Terms.bytes("_:u"
                        + Digests.of(scope + HexFormat.of().formatHex(blank)).substring(0, LABEL_DIGITS)));
    }

    /** A client of the data with all changes so far, which the caller closes. */
    StarlaneClient read() {
        if (!log.isEmpty()) flush(true);
        return StarlaneClient.builder()
                .source(target.location())
                .memoryBudgetBytes(Math.max(memoryBytes / 2, 16 << 20))
                .spillDirectory(sortDirectory)
                .spillBytes(Long.MAX_VALUE)
                .build();
    }

    private void flush(boolean write) {
        UpdateReport report = target.change(log, prefixes, scratch, write);
        added += report.added();
        removed += report.removed();
        scratch.close();
        scratch = new Scratch(sortDirectory, memoryBytes);
        log = new ChangeLog(scratch);
    }

    /** Publishes the changes, unless this is a dry run. */
    public UpdateReport end() {
        flush(!dry);
        if (!dry) target.publish();
        return new UpdateReport(added, removed);
    }

    @Override
    public void close() {
        try (temporary;
                target) {
            scratch.close();
        }
    }
}
