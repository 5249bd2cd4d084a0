package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.starlane.family.internal.Json;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code ldf inspect}. */
@Command(
        name = "inspect",
        description = "Verify a store or file, and count what is in it.",
        footerHeading = "%nExamples:%n",
        footer = {"  ldf inspect books", "  ldf inspect books.hdt --json"})
final class InspectCommand implements Runnable {
    private final StandardStreams streams;

    @Parameters(paramLabel = "SOURCE", description = "A store, an HDT or RDF file, a directory of files, or -.")
    private @Nullable Path source;

    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    @Mixin
    private InputOptions reading = new InputOptions();

    InspectCommand(StandardStreams streams) {
        this.streams = streams;
    }

    @Override
    public void run() {
        StoreReport report = StoreReport.of(reading.open(requireNonNull(source), streams), true);
        streams.print(json ? new String(Json.write(report), UTF_8) + "\n" : report.text());
    }
}
