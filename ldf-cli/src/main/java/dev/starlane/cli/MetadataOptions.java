package dev.starlane.cli;

import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.TextFiles;
import dev.starlane.server.internal.Example;
import dev.starlane.server.internal.Metadata;
import dev.starlane.store.internal.Sources;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags with which a publisher describes a dataset, for {@code serve} and {@code export --static}. */
final class MetadataOptions {
    @Option(
            names = "--title",
            paramLabel = "TEXT",
            description = "The title on the dataset's page (default: its name).")
    private List<String> titles = List.of();

    @Option(names = "--description", paramLabel = "TEXT", description = "What the dataset is about.")
    private List<String> descriptions = List.of();

    @Option(names = "--license", paramLabel = "URL", description = "The dataset's licence, by its URL or in words.")
    private List<String> licenses = List.of();

    @Option(
            names = "--prefix",
            paramLabel = "PREFIX=IRI",
            description = "A prefix for pages, forms and queries, beside the data's own.")
    private List<String> prefixes = List.of();

    @Option(
            names = "--example",
            paramLabel = "FILE",
            description = "An example query, titled by its first comment, or a directory of .rq files.")
    private List<String> examples = List.of();

    boolean isEmpty() {
        return Stream.of(titles, descriptions, licenses, prefixes, examples).allMatch(List::isEmpty);
    }

    /** The values of a flag that are for one of some datasets: those that start with its {@code NAME=}, or with none's. */
    static List<String> valuesFor(String name, Collection<String> names, List<String> values) {
        List<String> own = new ArrayList<>();
        for (String value : values) {
            if (value.startsWith(name + "=") && names.contains(name)) {
                own.add(value.substring(name.length() + 1));
            } else if (names.stream().noneMatch(other -> value.startsWith(other + "="))) {
                own.add(value);
            }
        }
        return own;
    }

    /** The files of example queries for one of some datasets. */
    List<Path> exampleFiles(String name, Collection<String> names) {
        return valuesFor(name, names, examples).stream()
                .flatMap(path -> queryFiles(Path.of(path)).stream())
                .toList();
    }

    /** What is known of one of some datasets, with what the flags say of it in its place or added to it. */
    Metadata applyTo(Metadata known, String name, Collection<String> names, @Nullable Charset encoding) {
        Metadata metadata = known;
        for (String title : valuesFor(name, names, titles)) metadata = metadata.withTitle(title);
        for (String text : valuesFor(name, names, descriptions)) metadata = metadata.withDescription(text);
        for (String license : valuesFor(name, names, licenses)) metadata = metadata.withLicense(license);
        for (String prefix : prefixes) {
            if (!prefix.contains("=")) throw Failures.badInput("--prefix takes PREFIX=IRI, not '" + prefix + "'");
            metadata = metadata.withPrefix(
                    StringUtils.substringBefore(prefix, '=').strip().replaceFirst(":$", ""),
                    StringUtils.substringAfter(prefix, '=').strip().replaceFirst("^<(.*)>$", "$1"));
        }
        for (Path file : exampleFiles(name, names)) metadata = metadata.withExample(example(file, encoding));
        return metadata;
    }

    /** A file, or the {@code .rq} files of a directory in order of name. */
    static List<Path> queryFiles(Path path) {
        if (!Files.isDirectory(path)) return List.of(path);
        List<Path> files = AtomicFiles.list(path).stream()
                .filter(file -> String.valueOf(file.getFileName()).matches("(?i)[^.].*\\.(rq|sparql)"))
                .sorted()
                .toList();
        if (files.isEmpty()) throw Failures.badInput(path + " has no .rq files");
        return files;
    }

    /** A comment on the first line is the title; without one, the file's name is. */
    static Example example(Path file, @Nullable Charset encoding) {
        String text = TextFiles.read(file, encoding).replaceAll("\r\n?", "\n").strip();
        String title = text.startsWith("#")
                ? StringUtils.substringBefore(text, '\n')
                        .replaceFirst("^#+", "")
                        .strip()
                : "";
        return title.isEmpty()
                ? new Example(Sources.defaultName(file), text)
                : new Example(title, StringUtils.substringAfter(text, '\n').strip());
    }
}
