package dev.starlane.update.internal;

import static java.util.Objects.requireNonNull;

import dev.starlane.Progress;
import dev.starlane.encode.internal.ChangeLog;
import dev.starlane.files.internal.TemporaryDirectory;
import dev.starlane.shard.internal.ShardDirectory;
import dev.starlane.sort.internal.Scratch;
import dev.starlane.store.internal.Store;
import dev.starlane.update.UpdateReport;
import dev.starlane.workload.internal.ShardSwitch;
import dev.starlane.workload.internal.ShardUpdate;
import dev.starlane.workload.internal.ShardWorkspace;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A shard directory during an update. */
final class ShardTarget implements Target {
    private final @Nullable ShardSwitch turn;
    private final TemporaryDirectory temporary;
    private final Progress progress;
    private final ShardWorkspace workspace;
    private final ShardDirectory directory;
    private @Nullable ShardUpdate opened;

    /** For shards that are changed as one store: that store as it was, and as it is. */
    private @Nullable Store joined;

    private @Nullable StoreTarget whole;

    /** Waits for other writers, unless nothing will be published. */
    ShardTarget(Path path, boolean dry, TemporaryDirectory temporary, Progress progress) {
        this.directory = new ShardDirectory(path);
        this.temporary = temporary;
        this.progress = progress;

        this.workspace = new ShardWorkspace(temporary.path(), progress);
        this.turn = dry ? null : new ShardSwitch(path, progress);
    }

    private ShardUpdate shards() {
        if (opened == null) opened = new ShardUpdate(directory, workspace);
        return opened;
    }

    @Override
    public Path location() {
        return whole != null ? whole.location() : shards().writeMap();
    }

    @Override
    public String version() {
        return whole != null ? whole.version() : shards().version();
    }

    @Override
    public Map<String, String> prefixes() {
        return shards().prefixes();
    }

    @Override
    public boolean hasUnionDefault() {
        return shards().hasUnionDefault();
    }

    @Override
    public UpdateReport change(ChangeLog log, Map<String, String> prefixes, Scratch scratch, boolean write) {
        if (!shards().changesShardByShard()) return whole().change(log, prefixes, scratch, write);
        long[] counts = new long[2];
        shards().change(log, prefixes, scratch, temporary, write, shard -> {
            counts[0] += shard.added();
            counts[1] += shard.removed();
        });
        return new UpdateReport(counts[0], counts[1]);
    }

    private StoreTarget whole() {
        if (whole == null) {
            joined = shards().join();
            whole = new StoreTarget(joined.directory(), null, temporary, progress);
        }
        return whole;
    }

    @Override
    public void publish() {
        if (whole == null) {
            shards().publish(requireNonNull(turn));
        } else if (whole.hasChanged()) {
            shards().split(requireNonNull(joined), Store.open(whole.location()), requireNonNull(turn));
        }
    }

    @Override
    public void close() {
        try (workspace) {
            if (turn != null) turn.close();
        }
    }
}
