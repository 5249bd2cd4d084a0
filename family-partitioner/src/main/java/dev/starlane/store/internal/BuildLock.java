package dev.starlane.store.internal;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.files.internal.SafeWrites;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Lets one build at a time into a directory. The system releases it when a process dies. */
public final class BuildLock implements AutoCloseable {
    public static final String FILE_NAME = ".starlane-lock";

    private static final long POLL_MILLIS = 50;

    private final FileChannel channel;

    private BuildLock(FileChannel channel) {
        this.channel = channel;
    }

    /** Waits for a directory, creating it if needed. */
    public static BuildLock acquire(Path directory, Progress progress) throws IOException {
        BuildLock lock = null;
        while (lock == null) lock = tryAcquire(directory, progress);
        return lock;
    }

    /** Returns null if the lock file had yet to be made, or was deleted during the wait. */
    private static @Nullable BuildLock tryAcquire(Path directory, Progress progress) throws IOException {
        Path file = Files.createDirectories(directory).resolve(FILE_NAME);
        Object before = identity(file);
        FileChannel channel;
        try {
            channel = SafeWrites.lockFile(file);
        } catch (NoSuchFileException e) {
            return null;
        }
        boolean locked = false;
        try {
            while (!tryLock(channel)) {
                progress.update("Waiting for another build", 0, 0);
                Thread.sleep(POLL_MILLIS);
            }
            locked = true;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StarlaneException(StarlaneException.Kind.CANCELLED, "The build was interrupted", e);
        } finally {
            if (!locked) closeInTurn(channel);
        }
        boolean held = false;
        try {
            held = before != null && before.equals(identity(file));
            return held ? new BuildLock(channel) : null;
        } finally {
            if (!held) channel.close();
        }
    }

    /** Under POSIX, closing any channel of a file ends the lock that another thread of this process may have on it. */
    private static void closeInTurn(FileChannel channel) {
        var closer = new Thread(
                () -> {
                    try (channel) {
                        while (!tryLock(channel)) Thread.sleep(POLL_MILLIS);
                    } catch (IOException | InterruptedException unlockable) {
                        // Then no thread has the lock either.
                    }
                },
                "starlane-unlocker");
        closer.setDaemon(true);
        closer.start();
    }

    private static boolean tryLock(FileChannel channel) throws IOException {
        try {
            return channel.tryLock() != null;
        } catch (OverlappingFileLockException heldByAnotherThread) {
            return false;
        }
    }

    private static @Nullable Object identity(Path file) throws IOException {
        try {
            return Objects.requireNonNullElse(
                    Files.readAttributes(file, BasicFileAttributes.class).fileKey(), file);
        } catch (NoSuchFileException e) {
            return null;
        }
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
