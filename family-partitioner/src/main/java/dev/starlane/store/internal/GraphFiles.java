package dev.starlane.store.internal;

import dev.starlane.family.internal.PartitionKey;
import dev.starlane.hdt.internal.Failures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Where one graph's files are, in the directory of a dataset version. */
record GraphFiles(Path directory) {
    static GraphFiles of(Path versionDirectory, int graph) {
        return new GraphFiles(versionDirectory.resolve(Integer.toString(graph)));
    }

    Path hdt() {
        return directory.resolve("graph.hdt");
    }

    Path index() {
        return directory.resolve("graph.index");
    }

    Path catalog() {
        return directory.resolve("catalog.json");
    }

    /** Leaves out the partitions. A file never changes once written, so a hard link serves as a copy. */
    void copyTo(GraphFiles target) {
        try {
            Files.createDirectories(target.directory);
            for (Path file : List.of(hdt(), index(), catalog())) {
                Path copy = target.directory.resolve(file.getFileName());
                try {
                    Files.createLink(copy, file);
                } catch (IOException | UnsupportedOperationException noLinksHere) {
                    Files.copy(file, copy);
                }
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
