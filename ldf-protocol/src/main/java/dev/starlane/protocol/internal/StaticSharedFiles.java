package dev.starlane.protocol.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.StarlaneException;
import dev.starlane.family.internal.Json;
import dev.starlane.files.internal.OwnFiles;
import dev.starlane.files.internal.SafeWrites;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/**
 * The files of a static export that are named by their content, and so shared by its versions. One that the export has
 * already is not touched, so that tools that copy what has changed leave it alone.
 */
final class StaticSharedFiles {
    static final OwnFiles FILES = OwnFiles.named(StaticLayout.DIGEST + "\\.(hdt|json)\\.zst", StaticDump.PART);

    private final Path published;
    private final Path staged;

    /** Takes the export's directory, and the one whose files will be moved there. */
    StaticSharedFiles(Path out, Path staging) {
        this.published = out.resolve(Routes.SHARED);
        this.staged = staging.resolve(Routes.SHARED);
    }

    /** Adds a frame, or mends a damaged copy of it, and returns its digest. */
    String add(byte[] frame, UnaryOperator<String> nameOfDigest) throws IOException {
        return addAs(frame, digest -> nameOfDigest.apply(digest) + StaticLayout.SUFFIX);
    }

    /** The same for a file in any compression, whose whole name is given. */
    String addAs(byte[] frame, UnaryOperator<String> nameOfDigest) throws IOException {
        String digest = StaticLayout.digest(frame);
        String name = nameOfDigest.apply(digest);
        Path earlier = published.resolve(name);
        boolean isThere = Files.exists(staged.resolve(name))
                || (Files.isRegularFile(earlier, LinkOption.NOFOLLOW_LINKS)
                        && Files.size(earlier) == frame.length
                        && Arrays.equals(Files.readAllBytes(earlier), frame));
        if (!isThere) SafeWrites.create(Files.createDirectories(staged).resolve(name), frame);
        return digest;
    }

    /** Gives a file that was added a second name.  */
    void link(String name, Path second) throws IOException {
        Path own = staged.resolve(name + StaticLayout.SUFFIX);
        SafeWrites.linkOrCopy(Files.exists(own) ? own : published.resolve(name + StaticLayout.SUFFIX), second);
    }

    /** Deletes the shared files in an export, or in its staging directory, that none of its layouts or dumps names. */
    static void deleteUnused(Path export) throws IOException {
        Set<String> used = new HashSet<>();
        for (Path file : OwnFiles.named(Descriptor.VERSION.pattern() + "/[0-9]+/layout\\.json\\.zst")
                .in(export.resolve(Routes.VERSIONS))) {
            try {
                byte[] json = Compression.decompress(
                        file.toString(), Files.readAllBytes(file), Integer.MAX_VALUE - Long.BYTES);
                Json.read(file.toString(), json, StaticLayout.class)
                        .sharedFiles()
                        .forEach(name -> used.add(name + StaticLayout.SUFFIX));
            } catch (StarlaneException damaged) {
                // No client can find a file through it either.
            }
        }
        for (Path list : OwnFiles.named(Descriptor.VERSION.pattern() + "/" + Pattern.quote(StaticDump.LIST))
                .in(export.resolve(Routes.VERSIONS))) {
            new String(Files.readAllBytes(list), UTF_8).lines().forEach(used::add);
        }
        Path directory = export.resolve(Routes.SHARED);
        for (Path file : FILES.in(directory)) {
            if (!used.contains(String.valueOf(file.getFileName()))) FILES.delete(directory, file);
        }
    }
}
