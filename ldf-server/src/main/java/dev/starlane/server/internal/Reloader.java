package dev.starlane.server.internal;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.store.internal.Sources;
import dev.starlane.store.internal.Store;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Opens a dataset's source again when it has changed or the open store has lost its files, and remembers why it could not. */
final class Reloader {
    /** A failure that may pass by itself is tried again after this many times the time that it took. */
    private static final int RETRY_FACTOR = 10;

    private final DatasetSettings dataset;
    private final boolean followsSource;
    private final boolean allowsEmpty;
    private final boolean unionDefault;
    private final boolean sourceWasStore;
    private final SourceWatch watch;
    private volatile @Nullable Failure failure;
    private long retryNanos = System.nanoTime();

    /**
     * Why the source was not taken up.
     *
     * @param lasting whether only a change of the source can help
     */
    record Failure(Problem problem, String detail, boolean lasting) {}

    Reloader(DatasetSettings dataset, ServerSettings settings) {
        this.dataset = dataset;
        this.followsSource = !settings.reloadInterval.isZero();
        Path parent = dataset.source().toAbsolutePath().getParent();
        // A new layout may leave a shard nothing, and all shards must change together.
        this.allowsEmpty = settings.allowEmptyReload || (parent != null && ShardMap.isAt(parent));
        this.unionDefault = settings.unionDefault || dataset.unionDefault();
        this.sourceWasStore = Store.isStore(dataset.source());
        this.watch = new SourceWatch(dataset.source());
    }

    Store open() {
        return asServed(Sources.open(dataset.toStore().apply(dataset.source()), Progress.NONE));
    }

    private Store asServed(Store store) {
        return unionDefault ? Sources.withUnionDefault(store, Progress.NONE) : store;
    }

    @Nullable
    Failure failure() {
        return failure;
    }

    /**
     * The store to serve in place of {@code served}, which may be the same version; null if there is none. For one thread.
     *
     * @param intact whether the files of {@code served} are as they were opened
     */
    @Nullable
    Store poll(Store served, boolean intact) {
        boolean changed = followsSource && watch.hasSettledOnChange();
        if (!changed && !isTimeToRetry(intact)) return null;
        long started = System.nanoTime();
        try {
            Store store = followsSource ? reloaded(served) : reopened(served);
            failure = store != null
                    ? null
                    : new Failure(Problem.SOURCE_EMPTY, dataset.source() + " has no triples", true);
            return store;
        } catch (RuntimeException | OutOfMemoryError e) {
            boolean lasting = e instanceof StarlaneException known && known.kind() == StarlaneException.Kind.BAD_INPUT;
            failure = new Failure(Problem.RELOAD_FAILED, Failures.reason(e), lasting);
            return null;
        } finally {
            retryNanos = System.nanoTime() + RETRY_FACTOR * (System.nanoTime() - started);
        }
    }

    private boolean isTimeToRetry(boolean intact) {
        Failure last = failure;
        if (!watch.isSettled()) return false;
        return last == null ? !intact : !last.lasting && System.nanoTime() - retryNanos >= 0;
    }

    /** Null if the data has gone, which is far more often an accident, such as a failed download, than meant. */
    private @Nullable Store reloaded(Store served) {
        Path source = dataset.source();
        if (sourceWasStore && Files.isDirectory(source) && !Store.isStore(source)) {
            // What is left of it would be read as a directory of HDT files.
            throw Failures.badInput(source + " is no longer a store");
        }
        if (allowsEmpty || isEmpty(served)) return open();
        // Building from the files would remove the store that was built from them before.
        if (watch.hasOnlyEmptyFiles()) return null;
        Store store = open();
        return isEmpty(store) ? null : store;
    }

    private Store reopened(Store served) {
        Store store = asServed(Store.open(served.directory()));
        if (!store.version().equals(served.version())) {
            throw new StarlaneException(
                    StarlaneException.Kind.VERSION_CHANGED,
                    served.directory() + " holds another version, and reloading is switched off");
        }
        return store;
    }

    private static boolean isEmpty(Store store) {
        return store.statementCount() == 0;
    }
}
