package dev.starlane.rdf.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Failures;
import java.io.ByteArrayInputStream;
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
import java.util.regex.Pattern;

/** Finds the RDF files in a directory. */
public final class RdfFiles {
    /**
     * Hadoop and Spark hide every name that starts with an underscore, but people give such names to data too, so
     * only those programs' own are listed.
     */
    private static final Pattern PASSED_OVER = Pattern.compile("(?s)\\..*|.*~|#.*#|.*\\._COPYING_|__MACOSX|__magic.*"
            + "|_(?:temporary|SUCCESS|logs|spark_metadata|(?:started|committed)_\\d+)");

    private static final String NOT_RDF = " is not an RDF file, and is left out";

    /** The media type of a dataset's descriptor, which starts the front page of a static export. */
    public static final String DESCRIPTOR_TYPE = "application/vnd.starlane.dataset+json";

    private static final int FRONT_PAGE_START = 256;

    private RdfFiles() {}

    /** Whether a name is that of an RDF file, an HDT file, an archive or a compressed file. */
    public static boolean isDataName(String name) {
        return Syntax.ofFileName(name).isPresent() || Syntax.extension(name).matches("hdt|zip|tar|tgz|gz|bz2|xz|zst");
    }

    /** An export's HDT files overlap, and lack the names of their graphs, so reading them would give other data. */
    private static boolean isExport(Path directory) throws IOException {
        Path page = directory.resolve("index.html");
        if (!Files.isRegularFile(page) || !Files.isReadable(page)) return false;
        try (InputStream in = Files.newInputStream(page)) {
            return new String(in.readNBytes(FRONT_PAGE_START), UTF_8)
                    .contains("<script type=\"" + DESCRIPTOR_TYPE + '"');
        }
    }

    /**
     * A file itself, or the RDF files and archives in and under a directory in order of name. A file counts if its
     * extension or its content says so; each other is named in a warning, unless it {@link #isPassedOver}.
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
            if (isExport(directory)) {
                String what = directory + " is a static export";
                if (visited.isEmpty()) {
                    throw Failures.badInput(what + "; serve it with any web server, and query its URL");
                }
                progress.warn(what + ", and is left out");
                return;
            }
            if (!visited.add(directory.toRealPath())) return;
        } catch (IOException e) {
            throw Failures.io("list " + directory, e);
        }
        for (Path entry : AtomicFiles.list(directory)) {
            if (isPassedOver(String.valueOf(entry.getFileName()))) continue;
            if (Files.isDirectory(entry)) {
                if (!excluded.test(entry)) collect(entry, excluded, progress, visited, found);
            } else if (counts(entry, progress)) {
                found.add(entry);
            }
        }
    }

    /** Whether a file or directory of this name is hidden, a backup, or a program's own or unfinished work. */
    public static boolean isPassedOver(String name) {
        return PASSED_OVER.matcher(name).matches();
    }

    private static boolean counts(Path file, Progress progress) {
        if (Files.isRegularFile(file) || hasKnownName(file.toString())) return counts(Input.of(file), progress);
        return leaveOut(file + NOT_RDF, progress);
    }

    private static boolean hasKnownName(String name) {
        return Syntax.ofFileName(name).isPresent() || Syntax.extension(name).equals("hdt") || Archive.hasName(name);
    }

    /** Whether a file that was found in a directory counts. If it does not, a warning says so. */
    public static boolean counts(Input file, Progress progress) {
        if (hasKnownName(file.name())) return true;
        try (InputStream in = Decompressed.open(file, Long.MAX_VALUE, Progress.NONE)) {
            return counts(file.name(), in, progress);
        } catch (IOException e) {
            throw Failures.io("read " + file.name(), e);
        }
    }

    /** As {@link #counts(Input, Progress)}, by the start of the decompressed bytes, which is not used up. */
    static boolean counts(String name, InputStream in, Progress progress) throws IOException {
        if (hasKnownName(name) || RdfReader.isHdt(in)) return true;
        try {
            var start = new ByteArrayInputStream(Decompressed.head(in, 2 * Decompressed.HEAD_BYTES));
            DecodedText text = DecodedText.of(name, start, null);
            OtherFormats.refuseOtherRdf(text);
            return (Syntax.isEvident(text) && !OtherFormats.isOther(text)) || leaveOut(name + NOT_RDF, progress);
        } catch (StarlaneException e) {
            if (e.kind() != StarlaneException.Kind.BAD_INPUT) throw e;
            return leaveOut(e.getMessage() + " (left out)", progress);
        }
    }

    private static boolean leaveOut(String warning, Progress progress) {
        progress.warn(warning);
        return false;
    }
}
