package dev.starlane.cli;

import static java.util.Objects.requireNonNull;

import dev.starlane.store.StoreBuilder;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoreFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code ldf build}. */
@Command(
        name = "build",
        description = "Build a store from RDF or HDT files.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  ldf build books.nt.gz authors.ttl --out books",
            "  ldf build dumps/ --out books --lenient --workload queries/",
            "  ldf build books.hdt --out books --materialize -L 0.01 -m 5"
        })
final class BuildCommand implements Runnable {
    private final StandardStreams streams;

    @Parameters(
            arity = "1..*",
            paramLabel = "INPUT",
            description = "An RDF or HDT file, plain or compressed; a directory of them; or - for standard input.")
    private List<Path> inputs = new ArrayList<>();

    @Option(
            names = {"-o", "--out"},
            required = true,
            paramLabel = "STORE",
            description = "The directory to write. A store that is there is replaced.")
    private @Nullable Path out;

    @Option(names = "--materialize", description = "Cut all family partitions now, instead of on demand.")
    private boolean materialize;

    @Option(
            names = "--workload",
            paramLabel = "QUERIES",
            description = "Cut now the partitions for a directory of .rq files or a query log.")
    private List<Path> workloads = new ArrayList<>();

    @Mixin
    private BuildOptions building = new BuildOptions();

    @Mixin
    private InputOptions reading = new InputOptions();

    @Mixin
    private ThresholdOptions thresholds = new ThresholdOptions();

    BuildCommand(StandardStreams streams) {
        this.streams = streams;
    }

    @Override
    public void run() {
        Path directory = requireNonNull(out);
        // A store among the inputs is refused by the builder, in better words.
        List<Path> files =
                inputs.stream().filter(input -> !Store.isStore(input)).toList();
        StoreFiles.ALL.in(directory).forEach(SourceFiles.of(files, workloads)::requireNot);
        StoreBuilder builder = reading.builder(inputs, streams).materialize(materialize);
        building.applyTo(builder);
        thresholds.applyTo(builder, reading.encoding());
        workloads.forEach(builder::workload);
        try (var progress = new ConsoleProgress(streams)) {
            builder.progress(progress).build(directory);
        }
        if (ExportFormat.ofExtension(OutputNames.extension(directory)).isPresent()) {
            streams.report(directory + " is a store, which is a directory; 'ldf export' writes a single file");
        }
        streams.report("Built " + directory + ": " + StoreReport.summary(Store.open(directory)));
    }
}
