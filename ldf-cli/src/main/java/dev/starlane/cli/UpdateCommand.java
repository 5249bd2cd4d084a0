package dev.starlane.cli;

import static java.util.Objects.requireNonNull;

import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.Input;
import dev.starlane.rdf.internal.ReadOptions;
import dev.starlane.rdf.internal.TextFiles;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.update.StoreUpdater;
import dev.starlane.update.UpdateReport;
import java.io.InputStream;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code ldf update}. */
@Command(
        name = "update",
        description = "Make the next version of a store: first --remove, then --add, --patch and the request.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  ldf update books --add new.ttl --remove old.nt",
            "  ldf update books -q 'DELETE WHERE { <http://example.org/b1> ?p ?o }' --dry-run",
            "  ldf update books --patch changes.rdfp"
        })
final class UpdateCommand implements Runnable {
    private static final String STANDARD_INPUT = "standard input";

    private final StandardStreams streams;

    @Spec
    private @Nullable CommandSpec spec;

    @Parameters(paramLabel = "STORE", description = "A store or a shard directory.")
    private @Nullable Path store;

    @Option(
            names = {"-q", "--query"},
            paramLabel = "UPDATE",
            description = "A SPARQL Update request.")
    private @Nullable String request;

    @Option(
            names = {"-f", "--file"},
            paramLabel = "FILE",
            description = "A file with one, or - for standard input.")
    private @Nullable Path requestFile;

    @Option(
            names = "--add",
            paramLabel = "INPUT",
            description = "Add the statements of anything that 'ldf build' reads.")
    private List<Path> additions = new ArrayList<>();

    @Option(names = "--remove", paramLabel = "INPUT", description = "Remove the statements of such an input.")
    private List<Path> removals = new ArrayList<>();

    @Option(names = "--patch", paramLabel = "FILE", description = "Apply an RDF Patch.")
    private List<Path> patches = new ArrayList<>();

    @Option(
            names = "--allow-load",
            paramLabel = "PATH_OR_URL",
            description = "Let LOAD read this, and what is below it.")
    private List<String> loadable = new ArrayList<>();

    @Option(names = "--dry-run", description = "Report what would change, and change nothing.")
    private boolean dryRun;

    @Option(
            names = "--temp-dir",
            paramLabel = "DIRECTORY",
            description = "Sort here what does not fit the memory (default: in the store).")
    private @Nullable Path tempDirectory;

    @Mixin
    private InputOptions reading = new InputOptions();

    UpdateCommand(StandardStreams streams) {
        this.streams = streams;
    }

    @Override
    public void run() {
        requireSoundUsage();
        StoreUpdater updater = configured(StoreUpdater.of(requireNonNull(store)), reading.readOptions());
        forEach(removals, updater::remove, updater::remove);
        forEach(additions, updater::add, updater::add);
        forEach(patches, updater::patch, updater::patch);
        addRequest(updater, reading.readOptions());
        UpdateReport report;
        try (var progress = new ConsoleProgress(streams)) {
            updater.progress(progress);
            report = dryRun ? updater.dryRun() : updater.apply();
        }
        streams.report(String.format(
                Locale.ROOT,
                dryRun ? "Would update %s: %,d to add, %,d to remove" : "Updated %s: %,d added, %,d removed",
                store,
                report.added(),
                report.removed()));
    }

    private void requireSoundUsage() {
        List<Path> files = Stream.of(
                        removals,
                        additions,
                        patches,
                        Stream.ofNullable(requestFile).toList())
                .flatMap(List::stream)
                .toList();
        String fault = null;
        if (files.isEmpty() && request == null) fault = "Name a change with -q, -f, --add, --remove or --patch";
        if (request != null && requestFile != null) fault = "Give the request with either -q or -f";
        if (Collections.frequency(files, InputOptions.STANDARD_INPUT) > 1) {
            fault = "Standard input can be read only once";
        }
        if (fault != null) throw new ParameterException(requireNonNull(spec).commandLine(), fault);
    }

    private StoreUpdater configured(StoreUpdater updater, ReadOptions options) {
        updater.lenient(options.lenient())
                .allowRemoteContexts(options.remoteContexts())
                .limits(options.maxLiteralBytes(), options.maxDecompressedBytes());
        Optional.ofNullable(reading.format()).ifPresent(updater::inputFormat);
        Optional.ofNullable(options.encoding()).ifPresent(updater::encoding);
        Optional.ofNullable(options.baseIri()).ifPresent(updater::baseIri);
        Optional.ofNullable(tempDirectory).ifPresent(updater::tempDirectory);
        for (String place : loadable) {
            try {
                if (ShardMap.isUrl(place)) {
                    updater.allowLoad(new URI(place));
                } else {
                    updater.allowLoad(Path.of(place));
                }
            } catch (URISyntaxException | InvalidPathException e) {
                throw Failures.badInput("--allow-load takes a path or a URL, not '" + place + "'");
            }
        }
        return updater;
    }

    private void forEach(List<Path> inputs, Consumer<Path> file, BiConsumer<String, InputStream> stream) {
        for (Path input : inputs) {
            if (input.equals(InputOptions.STANDARD_INPUT)) {
                stream.accept(STANDARD_INPUT, streams.in());
            } else {
                file.accept(input);
            }
        }
    }

    /** A request's relative IRIs are resolved as those of data are. */
    private void addRequest(StoreUpdater updater, ReadOptions options) {
        Input source = requestFile == null || requestFile.equals(InputOptions.STANDARD_INPUT)
                ? Input.of(STANDARD_INPUT, streams.in())
                : Input.of(requestFile);
        String text = requestFile == null ? request : TextFiles.read(source, options.encoding());
        if (text != null) updater.sparql(text, Objects.requireNonNullElse(options.baseIri(), source.baseIri()));
    }
}
