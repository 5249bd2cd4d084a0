package dev.starlane.cli;

import static java.util.Objects.requireNonNull;

import dev.starlane.StarlaneException;
import dev.starlane.files.internal.InputFiles;
import dev.starlane.files.internal.OutputFiles;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.protocol.internal.FrontPage;
import dev.starlane.protocol.internal.StaticExport;
import dev.starlane.server.internal.Metadata;
import dev.starlane.server.internal.web.StaticPage;
import dev.starlane.store.internal.Sources;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.apache.jena.graph.NodeFactory;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code ldf export}. */
@Command(
        name = "export",
        description = "Write a store or file in another format, or as files for any web server.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  ldf export books --format nt",
            "  ldf export books.ttl --out books.hdt",
            "  ldf export books --out books.jsonld.gz",
            "  ldf export books --static public/books"
        })
final class ExportCommand implements Runnable {
    private static final String DEFAULT_GRAPH = "default";

    private final StandardStreams streams;

    @Parameters(paramLabel = "SOURCE", description = "A store, an HDT or RDF file, a directory of files, or -.")
    private @Nullable Path source;

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            description = "nt, nq, ttl, trig, rdf, jsonld or hdt (default: the extension of --out, or nq).")
    private @Nullable ExportFormat format;

    @Option(
            names = {"-o", "--out"},
            paramLabel = "FILE",
            description =
                    "The file to write, compressed if it ends in .gz, .bz2, .xz or .zst (default: standard output).")
    private @Nullable Path out;

    @Option(names = "--graph", paramLabel = "IRI", description = "Write only this named graph, or the word 'default'.")
    private @Nullable String graphName;

    @Option(
            names = "--union-default-graph",
            description = "Write the union of all graphs as one graph; with --static, as the default graph.")
    private boolean union;

    @Option(
            names = "--static",
            paramLabel = "DIR",
            description = "Write a directory that 'ldf query' can query through any web server.")
    private @Nullable Path site;

    @Option(
            names = "--version-grace",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description = "With --static, keep a replaced version at least this long (default: 3600).")
    private @Nullable Duration versionGrace;

    @Option(
            names = "--old-clients",
            negatable = true,
            description =
                    "With --static, also write the files that the first release's client needs (default: if the export is small, or had them).")
    private @Nullable Boolean oldClients;

    @Option(
            names = "--download",
            negatable = true,
            description = "With --static, also write all statements for the page to offer (default: up to 10 MB).")
    private @Nullable Boolean download;

    @Mixin
    private MetadataOptions describing = new MetadataOptions();

    @Spec
    private @Nullable CommandSpec spec;

    @Mixin
    private InputOptions reading = new InputOptions();

    ExportCommand(StandardStreams streams) {
        this.streams = streams;
    }

    @Override
    public void run() {
        if (site != null) {
            if (format != null || out != null || graphName != null) {
                throw new ParameterException(
                        requireNonNull(spec).commandLine(), "--static does not go with --format, --out or --graph");
            }
            writeSite(site);
            return;
        }
        if (download != null || !describing.isEmpty()) {
            throw new ParameterException(
                    requireNonNull(spec).commandLine(),
                    "--title, --description, --license, --prefix, --example and --download need --static");
        }
        if (oldClients != null) {
            throw new ParameterException(requireNonNull(spec).commandLine(), "--old-clients needs --static");
        }
        if (versionGrace != null) {
            throw new ParameterException(requireNonNull(spec).commandLine(), "--version-grace needs --static");
        }
        if (union && graphName != null) {
            throw new ParameterException(
                    requireNonNull(spec).commandLine(), "--union-default-graph does not go with --graph");
        }
        try (var outputs = new OutputFiles(SourceFiles.of(List.of(requireNonNull(source)), List.of()))) {
            var writer = streams.writerOf(out == null ? InputOptions.STANDARD_INPUT : out, outputs);
            ExportFormat chosen = chooseFormat();
            Store store = open();
            StoredGraph defaultGraph = union ? store.defaultGraph() : store.ownDefaultGraph();
            int first = graphName == null ? 0 : numberOf(graphName, store);
            int last = union || graphName != null ? first : store.graphCount() - 1;
            if (last > first && !chosen.holdsNamedGraphs()) {
                throw Failures.badInput(source + " has named graphs, which " + chosen.label()
                        + " cannot hold; use --format nq, trig or jsonld, choose one with --graph IRI or --graph default,"
                        + " or merge them with --union-default-graph");
            }
            if (chosen == ExportFormat.HDT
                    && first == 0
                    && defaultGraph.triples().tripleCount() == 0) {
                streams.report(
                        "warning: the graph is empty, and hdt-cpp cannot read an empty HDT file that HDT-Java can");
            }
            writer.accept(file -> chosen.write(store, defaultGraph, first, last, file));
        }
    }

    private void writeSite(Path directory) {
        InputFiles inputs = SourceFiles.of(List.of(requireNonNull(source)), describing.exampleFiles("", List.of()));
        StaticExport.FILES.in(directory).forEach(inputs::requireNot);
        StaticExport.Limits limits = StaticExport.Limits.DEFAULT;
        if (versionGrace != null) limits = limits.withVersionGrace(versionGrace);
        String name = Sources.defaultName(source.equals(InputOptions.STANDARD_INPUT) ? directory : source);
        Metadata metadata = describing.applyTo(Metadata.titled(name), "", List.of(), reading.encoding());
        Store store = open();
        StaticExport.write(
                store,
                directory,
                limits,
                oldClients == null
                        ? StaticExport.OldClients.AUTOMATIC
                        : oldClients ? StaticExport.OldClients.YES : StaticExport.OldClients.NO,
                StaticPage.of(
                        store, metadata, download == null ? FrontPage.USUAL_DUMP_BYTES : download ? Long.MAX_VALUE : 0),
                warning -> streams.report("warning: " + warning));
    }

    private ExportFormat chooseFormat() {
        if (out == null) return format != null ? format : ExportFormat.NQ;
        ExportFormat named =
                ExportFormat.ofExtension(OutputNames.extension(out)).orElse(null);
        if (format != null) {
            if (named != null && named != format) {
                streams.report(
                        out + " is named like " + named.label() + ", but gets " + format.label() + " as --format says");
            }
            return format;
        }
        if (named != null) return named;
        if (OutputNames.promisesFormat(out)) {
            throw Failures.badInput("Cannot write " + out + ": export writes no ." + OutputNames.extension(out)
                    + " files; use .nt, .nq, .ttl, .trig, .rdf, .jsonld or .hdt, or name a format with --format");
        }
        return ExportFormat.NQ;
    }

    private Store open() {
        Store store = reading.open(requireNonNull(source), streams);
        if (!union) return store;
        try (var progress = new ConsoleProgress(streams)) {
            return Sources.withUnionDefault(store, progress);
        }
    }

    private int numberOf(String name, Store store) {
        String wanted = name.replaceFirst("^<(.*)>$", "$1");
        if (wanted.equals(DEFAULT_GRAPH)) return 0;
        int number = store.indexOf(
                wanted.startsWith("_:")
                        ? NodeFactory.createBlankNode(wanted.substring(2))
                        : NodeFactory.createURI(wanted));
        if (number < 0) {
            throw new StarlaneException(StarlaneException.Kind.NOT_FOUND, source + " has no graph named " + wanted);
        }
        return number;
    }
}
