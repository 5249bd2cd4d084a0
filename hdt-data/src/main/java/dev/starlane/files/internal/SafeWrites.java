package dev.starlane.files.internal;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** The ways to write a file that cannot destroy what any file holds. */
public final class SafeWrites {
    private static final int BUFFER_BYTES = 65_536;

    private SafeWrites() {}

    /** Opens a new file, with a buffer. Fails if the name is taken. */
    public static OutputStream create(Path file) throws IOException {
        return new BufferedOutputStream(Files.newOutputStream(file, StandardOpenOption.CREATE_NEW), BUFFER_BYTES);
    }

    /** Writes a new file, and returns it. Fails if the name is taken. */
    public static Path create(Path file, byte[] content) throws IOException {
        return Files.write(file, content, StandardOpenOption.CREATE_NEW);
    }

    /**
     * Gives a file that never changes a second name, by a hard link where that is possible. On Windows it is copied, since
     * a reader of one name would keep the other from being renamed or deleted.
     */
    public static void linkOrCopy(Path file, Path second) throws IOException {
        try {
            if (FileOperations.isPosix(file)) {
                Files.createLink(second, file);
                return;
            }
        } catch (IOException | UnsupportedOperationException noLinksHere) {
            // A copy serves as well.
        }
        Files.copy(file, second);
    }

    /** Opens a file at its end, without a buffer. Creates it if it is missing. */
    public static OutputStream append(Path file) throws IOException {
        return Files.newOutputStream(file, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    }

    /** Opens a scratch file that goes when it is closed. On Unix it loses its name at once, so no crash leaves it. */
    public static FileChannel unnamed() throws IOException {
        return unnamed(Path.of(System.getProperty("java.io.tmpdir")));
    }

    /** The same in a directory. */
    public static FileChannel unnamed(Path directory) throws IOException {
        return FileChannel.open(
                Files.createTempFile(directory, "starlane", null),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
    }

    /** Opens a file that is only there to be locked. Creates it if it is missing. */
    public static FileChannel lockFile(Path file) throws IOException {
        return FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    }

    /** Waits until a file is on the disk, and returns it. */
    public static Path force(Path file) throws IOException {
        try (var channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
            channel.force(true);
        }
        return file;
    }
}
