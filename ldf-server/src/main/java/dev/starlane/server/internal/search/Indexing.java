package dev.starlane.server.internal.search;

import static java.util.Objects.requireNonNull;

import dev.starlane.files.internal.TemporaryDirectory;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.server.internal.Dataset;
import dev.starlane.store.internal.MappedFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.lucene.store.NIOFSDirectory;
import org.apache.lucene.store.NoLockFactory;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The making of one version's index, and then the index or the reason why there is none. Safe to share between threads. */
final class Indexing implements Runnable {
    private static final Logger LOG = LoggerFactory.getLogger(Indexing.class);
    private static final int LABELS_BETWEEN_CHECKS = 1 << 12;

    /** A failed build may be tried again after this many times the time that it took. */
    private static final int RETRY_FACTOR = 10;

    private final Dataset dataset;
    private final String version;
    private final Path parent;
    private final CountDownLatch ended = new CountDownLatch(1);
    private volatile int percent;
    private @Nullable LabelIndex index;
    private boolean discarded;
    private boolean failed;
    private long retryNanos;

    /**
     * Files that do not outlive the process, and so need not reach the disk. They are not mapped, because Windows does
     * not delete a mapped file.
     */
    private static final class Scratch extends NIOFSDirectory {
        Scratch(Path path) throws IOException {
            super(path, NoLockFactory.INSTANCE);
        }

        @Override
        public void sync(Collection<String> names) {}

        @Override
        public void syncMetaData() {}
    }

    /** The index will be in a temporary directory under {@code parent}. */
    Indexing(Dataset dataset, String version, Path parent) {
        this.dataset = dataset;
        this.version = version;
        this.parent = parent;
    }

    @Override
    public void run() {
        long started = System.nanoTime();
        try {
            keep(build());
        } catch (CancellationException replaced) {
            discard();
        } catch (IOException | RuntimeException | VirtualMachineError e) {
            // The JVM reports a mapped file that was cut short as an InternalError.
            fail(e instanceof UncheckedIOException unchecked ? requireNonNull(unchecked.getCause()) : e, started);
        } finally {
            ended.countDown();
        }
    }

    private LabelIndex build() throws IOException {
        Dataset.Version source = requireWanted();
        var entries = new Entries(source.store());
        long labels = entries.labelCount();
        TemporaryDirectory directory = TemporaryDirectory.in(parent);
        LabelIndex built = null;
        try {
            var read = new AtomicLong();
            Runnable onLabel = () -> {
                if (read.getAndIncrement() % LABELS_BETWEEN_CHECKS != 0) return;
                percent = (int) Math.min(99, 100 * read.get() / labels);
                requireWanted();
                requireRoom(directory.path());
            };
            built = LabelIndex.build(entries, new Scratch(directory.path()), onLabel, directory::close);
        } finally {
            if (built == null) directory.close();
        }
        // The store may be mended under the same version, and an index of the changed bytes would outlive that.
        if (source.partitions().mapped().look().state() == MappedFiles.State.OVERWRITTEN) {
            built.release();
            throw Failures.damaged(source.store().directory(), "it was overwritten while in use");
        }
        return built;
    }

    private synchronized Dataset.Version requireWanted() {
        Dataset.Version current = dataset.current();
        if (discarded || !isOf(current)) throw new CancellationException();
        return current;
    }

    /** Queries spill to the same disk, and matter more. */
    private static void requireRoom(Path directory) {
        try {
            long used = 0;
            for (Path file : AtomicFiles.list(directory)) used += Files.size(file);
            if (used > Files.getFileStore(directory).getUsableSpace()) {
                throw new IOException("it would take over half of the disk's free space");
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private synchronized void keep(LabelIndex built) {
        if (discarded) built.release();
        else index = built;
    }

    private synchronized void fail(Throwable cause, long startedNanos) {
        if (discarded) return;
        LOG.warn(
                "Cannot build the search index of '{}' in {}: {}",
                dataset.pathSegment(),
                parent,
                Failures.reason(cause));
        failed = true;
        long now = System.nanoTime();
        retryNanos = now + Math.max(TimeUnit.SECONDS.toNanos(1), RETRY_FACTOR * (now - startedNanos));
    }

    private boolean isOf(Dataset.Version wanted) {
        return wanted.store().version().equals(version);
    }

    /** Whether this is, or may yet be, the index of a version, or has failed too recently for another try. */
    synchronized boolean standsFor(Dataset.Version wanted) {
        return isOf(wanted) && !discarded && !(failed && System.nanoTime() - retryNanos >= 0);
    }

    /** Waits a while for the index, which the caller must release. Null if there is none by then. */
    @Nullable
    LabelIndex await(Duration patience) throws InterruptedException {
        if (!ended.await(patience.toNanos(), TimeUnit.NANOSECONDS)) return null;
        synchronized (this) {
            if (index != null) index.retain();
            return index;
        }
    }

    synchronized boolean hasFailed() {
        return failed;
    }

    /** How much of the labels has been read. */
    int percent() {
        return percent;
    }

    /** Stops the build, or deletes the index once the searches under way have ended. */
    synchronized void discard() {
        discarded = true;
        if (index != null) index.release();
        index = null;
    }
}
