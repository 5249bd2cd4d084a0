package dev.starlane.hdt.internal;

import static java.util.Objects.requireNonNull;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;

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

    /** Writes under a temporary name beside {@code file}, then renames. Creates missing directories. */
    public static void write(Path file, Content content) {
        Path temporary = file.toAbsolutePath()
                .resolveSibling(
                        "." + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".part");
        try {
            Files.createDirectories(requireNonNull(temporary.getParent()));
            try {
                try (var out =
                        new BufferedOutputStream(Files.newOutputStream(temporary, StandardOpenOption.CREATE_NEW))) {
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
