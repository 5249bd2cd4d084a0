package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.starlane.client.StarlaneClient;
import dev.starlane.client.internal.Outline;
import dev.starlane.family.internal.Json;
import dev.starlane.shard.internal.ShardMap;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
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
        description = "Show what a store, a file or a URL holds, and verify what is local.",
        footerHeading = "%nExamples:%n",
        footer = {"  ldf inspect books", "  ldf inspect books.hdt --json", "  ldf inspect http://localhost:8080/sample"
        })
final class InspectCommand implements Runnable {
    private static final int GRAPHS_IN_TEXT = 20;

    private final StandardStreams streams;

    @Parameters(paramLabel = "SOURCE", description = "A URL, a store, an HDT or RDF file, a directory of files, or -.")
    private String source = "";

    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    @Option(
            names = "--max-graphs",
            paramLabel = "N",
            description = "List at most this many named graphs (default: 20, or all with --json).")
    private @Nullable Integer maxGraphs;

    @Option(
            names = "--max-terms",
            paramLabel = "N",
            description = "List at most this many classes, and as many predicates (default: 10).")
    private int maxTerms = 10;

    @Mixin
    private ClientOptions clientOptions = new ClientOptions();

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
        if (maxTerms < 0 || maxTerms > Outline.MOST_TERMS) {
            throw new ParameterException(
                    requireNonNull(spec).commandLine(), "--max-terms must be from 0 to " + Outline.MOST_TERMS);
        }
        if (!ShardMap.isUrl(source)) {
            print(Outline.of(reading.open(Path.of(source), streams)), listed, Map::of);
            return;
        }
        var progress = new ConsoleProgress(streams);
        try (StarlaneClient client = clientOptions
                .builder()
                .readFiles(reading.readOptions(), progress)
                .source(ClientOptions.url(source))
                .build()) {
            Outline outline;
            try (progress) {
                outline = client.outlines().get(0);
            }
            print(outline, listed, client::prefixes);
        }
    }

    private void print(Outline outline, int graphs, Supplier<Map<String, String>> remotePrefixes) {
        List<ContentsReport> contents = ContentsReport.of(outline, maxTerms);
        Report report = outline.store() != null
                ? StoreReport.of(outline.store(), contents, graphs)
                : new RemoteReport(
                        outline.kind(), outline.version(), outline.namedGraphs(), remotePrefixes.get(), contents);
        streams.write(out -> {
            if (json) {
                Json.write(report, out);
                out.write('\n');
            } else {
                report.print(new OutputStreamWriter(out, UTF_8));
            }
        });
    }

    /** A record that is printed as JSON or as text. */
    interface Report {
        void print(Writer text) throws IOException;
    }
}
