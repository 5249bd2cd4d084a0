package dev.starlane.cli;

import dev.starlane.store.StoreBuilder;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of every command that writes stores. */
final class BuildOptions {
    @Option(
            names = "--temp-dir",
            paramLabel = "DIRECTORY",
            description = "Sort here what does not fit the memory (default: beside the output).")
    private @Nullable Path tempDirectory;

    @Option(names = "--union-default-graph", description = "Make the default graph the union of all graphs.")
    private boolean unionDefault;

    Optional<Path> tempDirectory() {
        return Optional.ofNullable(tempDirectory);
    }

    boolean unionDefault() {
        return unionDefault;
    }

    void applyTo(StoreBuilder builder) {
        builder.unionDefaultGraph(unionDefault);
        if (tempDirectory != null) builder.tempDirectory(tempDirectory);
    }
}
