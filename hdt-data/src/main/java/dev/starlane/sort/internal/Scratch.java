package dev.starlane.sort.internal;

import dev.starlane.StarlaneException;
import dev.starlane.files.internal.SafeWrites;
import dev.starlane.hdt.internal.Failures;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Room for the intermediate data of one piece of work: a share of the heap, and beyond that one temporary file, which
 * is made only if it is needed. Both are handed out in pages, and a page that was read is used again, so the file is
 * never larger than the most that was kept at once. Safe to share between threads.
 */
public final class Scratch implements AutoCloseable {
    /** More memory makes sorting no faster: larger tables and runs only miss the processor's cache more often. */
    private static final long MOST_USEFUL_BYTES = 2L << 30;

    private static final int SMALLEST_PAGE = 64;
    private static final int LARGEST_PAGE = 64 * 1024;

    private final Path directory;
    private final long memoryBytes;
    private final int pageBytes;
    private final IntArrayList freeSlots = new IntArrayList();
    private @Nullable FileChannel file;
    private long heldBytes;
    private int slots;
    private boolean closed;

    /**
     * Starts empty.
     *
     * @param directory where the file goes
     * @param memoryBytes the heap that the work may take in all
     */
    public Scratch(Path directory, long memoryBytes) {
        this.directory = directory;
        this.memoryBytes = memoryBytes;
        this.pageBytes = (int) Math.max(SMALLEST_PAGE, Math.min(LARGEST_PAGE, Long.highestOneBit(memoryBytes / 1024)));
    }

    /** For work that has the process to itself. */
    public static Scratch in(Path directory) {
        return new Scratch(directory, defaultMemoryBytes());
    }

    /** With its file in the system's directory for temporary files. */
    public static Scratch withMemory(long memoryBytes) {
        return new Scratch(Path.of(System.getProperty("java.io.tmpdir")), memoryBytes);
    }

    /** For data that is known to be small. It never makes a file, and needs no closing. */
    public static Scratch onHeap() {
        return withMemory(Long.MAX_VALUE);
    }

    /** Half of the heap, which leaves room for the parsers and the garbage collector. */
    public static long defaultMemoryBytes() {
        return Math.min(MOST_USEFUL_BYTES, Runtime.getRuntime().maxMemory() / 2);
    }

    /** Fails now if a file cannot be made in a directory, which work may find out only when it is far along. */
    public static void requireUsable(Path directory) {
        try {
            SafeWrites.unnamed(directory).close();
        } catch (IOException e) {
            throw Failures.io("write temporary data in " + directory, e);
        }
    }

    /** A quarter of the memory. Pages have one such share, and a sort or a table of terms may take another. */
    public long shareBytes() {
        return memoryBytes / 4;
    }

    /** The size that the file has reached. */
    public synchronized long diskBytes() {
        return (long) slots * pageBytes;
    }

    /** An empty one in the same place, with a file of its own. */
    Scratch another() {
        return new Scratch(directory, memoryBytes);
    }

    /** Maps more of the file. Zeros are written first, since a full disk under a mapping would give no clear error. */
    ByteBuffer mapZeros(int bytes) {
        long start = diskBytes();
        byte[] zeros = new byte[pageBytes];
        while (diskBytes() < start + bytes) write(zeros, zeros.length);
        try {
            return file().map(FileChannel.MapMode.READ_WRITE, start, bytes);
        } catch (IOException e) {
            throw Failures.io("map temporary data in " + directory, e);
        }
    }

    int pageBytes() {
        return pageBytes;
    }

    /** Whether some more bytes may stay on the heap, until they are {@link #release}d. */
    synchronized boolean hold(int bytes) {
        if (heldBytes + bytes > shareBytes()) return false;
        heldBytes += bytes;
        return true;
    }

    synchronized void release(int bytes) {
        heldBytes -= bytes;
    }

    /** Writes a page to the file, and returns its slot there. */
    int write(byte[] page, int length) {
        try {
            FileChannel channel = file();
            int slot = takeSlot();
            for (var bytes = ByteBuffer.wrap(page, 0, length); bytes.hasRemaining(); ) {
                channel.write(bytes, (long) slot * pageBytes + bytes.position());
            }
            return slot;
        } catch (IOException e) {
            throw new StarlaneException(
                    StarlaneException.Kind.IO,
                    "Cannot write temporary data in " + directory + ": " + Failures.reason(e)
                            + ". Free some space there, or name another directory with --temp-dir",
                    e);
        }
    }

    void read(int slot, byte[] page, int length) {
        try {
            FileChannel channel = file();
            for (var bytes = ByteBuffer.wrap(page, 0, length); bytes.hasRemaining(); ) {
                if (channel.read(bytes, (long) slot * pageBytes + bytes.position()) < 0) throw new EOFException();
            }
        } catch (IOException e) {
            throw Failures.io("read temporary data in " + directory, e);
        }
    }

    synchronized void free(int slot) {
        freeSlots.push(slot);
    }

    private synchronized int takeSlot() {
        return freeSlots.isEmpty() ? slots++ : freeSlots.popInt();
    }

    private synchronized FileChannel file() throws IOException {
        if (closed) throw new ClosedChannelException();
        if (file == null) file = SafeWrites.unnamed(directory);
        return file;
    }

    /** Deletes the file. */
    @Override
    public synchronized void close() {
        closed = true;
        try {
            if (file != null) file.close();
        } catch (IOException e) {
            throw Failures.io("delete temporary data in " + directory, e);
        }
    }
}
