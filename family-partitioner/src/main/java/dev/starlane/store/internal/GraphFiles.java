package dev.starlane.store.internal;

import dev.starlane.encode.internal.Table;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.files.internal.SafeWrites;
import dev.starlane.hdt.internal.Failures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Where one table's files are, in the directory of a dataset version. */
record GraphFiles(Path directory) {
    /** The directory of a table that is no single graph. */
    static String nameOf(Table table) {
        return table == Table.DEFAULT
                ? "0"
                : table.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    static GraphFiles of(Path versionDirectory, Table table) {
        return new GraphFiles(versionDirectory.resolve(nameOf(table)));
    }

    static GraphFiles of(Path versionDirectory, int graph) {
        return new GraphFiles(versionDirectory.resolve(Integer.toString(graph)));
    }

    static GraphFiles of(Path versionDirectory, Manifest.TableEntry entry) {
        return new GraphFiles(versionDirectory.resolve(entry.directory()));
    }

    Path hdt() {
        return directory.resolve("graph.hdt");
    }

    /** Only the quads have one. */
    Path graphColumn() {
        return directory.resolve("graph.column");
    }

    Path index() {
        return directory.resolve("graph.index");
    }

    /** Only a large table has one. */
    Path stamps() {
        return directory.resolve("graph.stamps");
    }

    Path catalog() {
        return directory.resolve("catalog.json");
    }

    /** The files that cannot be derived again. */
    List<Path> data(Manifest.TableEntry entry) {
        return entry.graphColumn() == null ? List.of(hdt()) : List.of(hdt(), graphColumn());
    }

    /** Reads the files that cannot be derived again, and fails by name on one that is not as the manifest says. */
    void verify(Manifest.TableEntry entry) {
        entry.hdt().verify(hdt());
        if (entry.graphColumn() != null) entry.graphColumn().verify(graphColumn());
    }

    /** Leaves out the partitions. A file never changes once written, so a hard link serves as a copy. */
    void copyTo(GraphFiles target, Manifest.TableEntry entry) {
        try {
            Files.createDirectories(target.directory);
            for (Path file : Stream.concat(
                            data(entry).stream(),
                            Files.exists(stamps())
                                    ? Stream.of(index(), catalog(), stamps())
                                    : Stream.of(index(), catalog()))
                    .toList()) {
                SafeWrites.linkOrCopy(file, target.directory.resolve(file.getFileName()));
            }
        } catch (IOException e) {
            throw Failures.io("write " + target.directory, e);
        }
    }

    Path partitions(boolean typed) {
        return directory.resolve(typed ? "typed-partitions" : "partitions");
    }

    Path partition(PartitionKey key) {
        return partitions(key.classIndex() != PartitionKey.UNTYPED).resolve(key.fileName());
    }
}
