package dev.starlane.store.internal;

import dev.starlane.family.internal.PartitionKey;
import java.nio.file.Path;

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

    Path partitions(boolean typed) {
        return directory.resolve(typed ? "typed-partitions" : "partitions");
    }

    Path partition(PartitionKey key) {
        return partitions(key.classIndex() != PartitionKey.UNTYPED).resolve(key.fileName());
    }
}
