package dev.starlane.rdf.internal;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Failures;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Finds the RDF files in a directory. */
public final class RdfFiles {
    private RdfFiles() {}

    /**
     * A file itself, or the RDF files in and under a directory in order of name. A file counts if its extension or its
     * content says so; each other is named in a warning. Hidden files are passed over.
     *
     * @param excluded tells the subdirectories to stay out of
     */
    public static List<Path> find(Path source, Predicate<Path> excluded, Progress progress) {
        if (!Files.exists(source)) throw Failures.io("read " + source, new NoSuchFileException(source.toString()));
        if (!Files.isDirectory(source)) return List.of(source);
        List<Path> found = new ArrayList<>();
        collect(source, excluded, progress, new HashSet<>(), found);
        if (found.isEmpty()) throw Failures.badInput(source + " holds no RDF files");
        return found;
    }

    private static void collect(
            Path directory, Predicate<Path> excluded, Progress progress, Set<Path> visited, List<Path> found) {
        try {
            if (!visited.add(directory.toRealPath())) return;
        } catch (IOException e) {
            throw Failures.io("list " + directory, e);
        }
        for (Path entry : AtomicFiles.list(directory)) {
            if (String.valueOf(entry.getFileName()).startsWith(".")) continue;
            if (Files.isDirectory(entry)) {
                if (!excluded.test(entry)) collect(entry, excluded, progress, visited, found);
            } else if (isRdf(entry)) {
                found.add(entry);
            } else {
                progress.warn(entry + " is not an RDF file, and is left out");
            }
        }
    }

    private static boolean isRdf(Path file) {
        String name = String.valueOf(file.getFileName());
        return hasRdfName(name) || (Files.isRegularFile(file) && isRdf(Input.of(file)));
    }

    private static boolean hasRdfName(String name) {
        return Syntax.ofFileName(name).isPresent() || Syntax.extension(name).equals("hdt");
    }

    /** Whether a file that was found in a directory counts. */
    public static boolean isRdf(Input file) {
        String name = file.name();
        if (hasRdfName(name)) return true;
        try (InputStream in = Decompressed.open(file, Long.MAX_VALUE, Progress.NONE)) {
            return RdfReader.isHdt(in) || Syntax.isEvident(DecodedText.of(name, in, null));
        } catch (IOException e) {
            throw Failures.io("read " + name, e);
        } catch (StarlaneException e) {
            if (e.kind() == StarlaneException.Kind.BAD_INPUT) return false;
            throw e;
        }
    }
}
