package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.starlane.family.internal.Json;
import java.io.OutputStreamWriter;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code ldf inspect}. */
@Command(
        name = "inspect",
        description = "Verify a store or file, and count what is in it.",
        footerHeading = "%nExamples:%n",
        footer = {"  ldf inspect books", "  ldf inspect books.hdt --json"})
final class InspectCommand implements Runnable {
    private static final int GRAPHS_IN_TEXT = 20;

    private final StandardStreams streams;

    @Parameters(paramLabel = "SOURCE", description = "A store, an HDT or RDF file, a directory of files, or -.")
    private @Nullable Path source;

    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    @Option(
            names = "--max-graphs",
            paramLabel = "N",
            description = "List at most this many named graphs (default: 20, or all with --json).")
    private @Nullable Integer maxGraphs;

    @Spec
    private @Nullable CommandSpec spec;

    @Mixin
    private InputOptions reading = new InputOptions();

    InspectCommand(StandardStreams streams) {
        this.streams = streams;
    }

    @Override
    public void run() {
        int listed = Objects.requireNonNullElse(maxGraphs, json ? Integer.MAX_VALUE : GRAPHS_IN_TEXT);
        if (listed < 0) {
            throw new ParameterException(requireNonNull(spec).commandLine(), "--max-graphs must not be negative");
        }
        StoreReport report = StoreReport.of(reading.open(requireNonNull(source), streams), listed);
        streams.write(out -> {
            if (json) {
                Json.write(report, out);
                out.write('\n');
            } else {
                report.print(new OutputStreamWriter(out, UTF_8));
            }
        });
    }
}
