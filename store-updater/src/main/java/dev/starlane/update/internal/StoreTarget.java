package dev.starlane.update.internal;

import static java.util.Objects.requireNonNull;

import dev.starlane.Progress;
import dev.starlane.encode.internal.ChangeLog;
import dev.starlane.files.internal.TemporaryDirectory;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.sort.internal.Scratch;
import dev.starlane.store.internal.BuildLock;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoreChange;
import dev.starlane.store.internal.StoreWriter;
import dev.starlane.update.UpdateReport;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One store during an update. Each of its next versions is a store in a temporary directory. */
final class StoreTarget implements Target {
    private final Path directory;
    private final @Nullable BuildLock turn;
    private final TemporaryDirectory temporary;
    private final Progress progress;
    private Path latest;
    private Map<String, String> latestPrefixes = Map.of();
    private @Nullable Store opened;
    /** The version and the prefixes that readers see, once a next version has been made. */
    private @Nullable List<Object> published;

    /** Takes over the store's lock, without which it cannot publish. */
    StoreTarget(Path directory, @Nullable BuildLock turn, TemporaryDirectory temporary, Progress progress) {
        this.directory = directory;
        this.turn = turn;
        this.temporary = temporary;
        this.progress = progress;
        this.latest = directory;
    }

    private Store store() {
        if (opened == null) opened = Store.open(latest, progress);
        return opened;
    }

    @Override
    public Path location() {
        return latest;
    }

    @Override
    public String version() {
        return store().version();
    }

    @Override
    public Map<String, String> prefixes() {
        return store().prefixes();
    }

    @Override
    public boolean hasUnionDefault() {
        return store().hasUnionDefault();
    }

    @Override
    public UpdateReport change(ChangeLog log, Map<String, String> prefixes, Scratch scratch, boolean write) {
        if (!StoreChange.isChangeable(store())) {
            moveOn(next -> StoreWriter.like(store(), progress).write(store(), scratch, next));
        }
        var change = new StoreChange(store(), scratch);
        log.drain(temporary, change::add, change::remove);
        if (write && (change.added() + change.removed() > 0 || !prefixes.equals(prefixes()))) {
            if (published == null) published = List.of(version(), prefixes());
            moveOn(next -> change.write(prefixes, next, progress));
            latestPrefixes = Map.copyOf(prefixes);
        }
        return new UpdateReport(change.added(), change.removed());
    }

    private void moveOn(Consumer<Path> writer) {
        Path next = temporary.newName();
        writer.accept(next);
        if (!latest.equals(directory)) temporary.delete(latest);
        latest = next;
        opened = null;
    }

    /** Later changes may have undone the earlier ones. */
    boolean hasChanged() {
        return published != null
                && !published.equals(List.of(Store.versionAt(latest).orElseThrow(), latestPrefixes));
    }

    @Override
    public void publish() {
        if (hasChanged()) Store.copy(latest, directory, requireNonNull(turn), progress);
    }

    @Override
    public void close() {
        try {
            if (turn != null) turn.close();
        } catch (IOException e) {
            throw Failures.io("unlock " + directory, e);
        }
    }
}
