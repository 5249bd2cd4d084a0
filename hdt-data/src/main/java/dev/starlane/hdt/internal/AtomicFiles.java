package dev.starlane.hdt.internal;

import static java.util.Objects.requireNonNull;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Writes files that are either whole or absent, whenever the process dies. */
public final class AtomicFiles {
    private static final Pattern TEMPORARY = Pattern.compile("\\.[0-9a-f]{1,16}\\.part");

    /** Writes a file's bytes. */
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    private AtomicFiles() {}

    /** Whether a file is one that {@link #write} has not finished. */
    public static boolean isTemporary(Path file) {
        return TEMPORARY.matcher(String.valueOf(file.getFileName())).matches();
    }

    /** Deletes a file or a directory with all in it, if it is there. Follows no link. */
    public static void deleteTree(Path root) {
        try {
            if (Files.isDirectory(root, LinkOption.NOFOLLOW_LINKS)) list(root).forEach(AtomicFiles::deleteTree);
            Files.deleteIfExists(root);
        } catch (IOException e) {
            throw Failures.io("delete " + root, e);
        }
    }

    /** A directory's entries in order of name; none if it does not exist. */
    public static List<Path> list(Path directory) {
        try (Stream<Path> entries = Files.list(directory)) {
            return entries.sorted().toList();
        } catch (NoSuchFileException e) {
            return List.of();
        } catch (IOException e) {
            throw Failures.io("list " + directory, e);
        }
    }

    /** Writes a file that a user named: as {@link #write}, but through a link, and in place if it is a device or pipe. */
    public static void writeOutput(Path file, Content content) {
        try {
            if (!Files.exists(file)) {
                write(file, content);
            } else if (Files.isRegularFile(file)) {
                write(file.toRealPath(), content);
            } else {
                try (var out = new BufferedOutputStream(Files.newOutputStream(file, StandardOpenOption.WRITE))) {
                    content.writeTo(out);
                }
            }
        } catch (IOException e) {
            throw Failures.io("write " + file, e);
        }
    }

    /** Writes under a temporary name beside {@code file}, then renames. Creates missing directories. */
    public static void write(Path file, Content content) {
        write(file, content, StandardOpenOption.CREATE_NEW);
    }

    /** As {@link #write}, for a file that cannot be made again: it is on the disk before it gets its name. */
    public static void writeDurably(Path file, byte[] content) {
        write(file, out -> out.write(content), StandardOpenOption.CREATE_NEW, StandardOpenOption.SYNC);
    }

    private static void write(Path file, Content content, OpenOption... options) {
        Path temporary = file.toAbsolutePath()
                .resolveSibling(
                        "." + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".part");
        try {
            Files.createDirectories(requireNonNull(temporary.getParent()));
            try {
                try (var out = new BufferedOutputStream(Files.newOutputStream(temporary, options))) {
                    content.writeTo(out);
                }
                Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(temporary);
            }
        } catch (IOException e) {
            throw Failures.io("write " + file, e);
        }
    }
}
