package dev.starlane.cli;

import static java.util.Objects.requireNonNull;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.client.StarlaneClient;
import dev.starlane.engine.internal.sparql.Queries;
import dev.starlane.files.internal.InputFiles;
import dev.starlane.files.internal.OutputFiles;
import dev.starlane.hdt.internal.AtomicFiles;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.rdf.internal.TextFiles;
import dev.starlane.shard.internal.ShardMap;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.apache.jena.query.Query;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code ldf query}. */
@Command(
        name = "query",
        description = "Run SPARQL queries on servers, stores or files; with no query, in a shell.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  ldf query http://localhost:8080/sample -q 'SELECT * { ?s ?p ?o } LIMIT 5'",
            "  ldf query books.ttl -f titles.rq --format csv",
            "  ldf query books.ttl",
            "  ldf query URL -f queries/ --out-dir results/ --strategy ship --stats"
        })
final class QueryCommand implements Callable<Integer> {
    private static final String QUERY_SUFFIX = ".rq";

    private final StandardStreams streams;

    @Spec
    private @Nullable CommandSpec spec;

    @Parameters(
            paramLabel = "SOURCE",
            arity = "1..*",
            description =
                    "A store, a shard directory or map, an HDT or RDF file, or the URL of a server, a SPARQL endpoint or a file. Several are queried as their merged graph.")
    private List<String> sources = List.of();

    @Option(
            names = {"-q", "--query"},
            paramLabel = "TEXT",
            description = "The query. The dataset's and well-known prefixes need no PREFIX line.")
    private @Nullable String text;

    @Option(
            names = {"-f", "--file"},
            paramLabel = "FILE_OR_DIR",
            description = "A query file, - for standard input, or a directory of .rq files to run in name order.")
    private @Nullable Path file;

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            description =
                    "table, tsv, csv, json or xml; for triples also ttl, nt or jsonld (default: table, or tsv with --out-dir; ttl for triples).")
    private @Nullable ResultFormat format;

    @Option(
            names = "--shorten",
            negatable = true,
            description =
                    "Shorten IRIs in tables and Turtle by the dataset's and well-known prefixes (default: at a terminal).")
    private @Nullable Boolean shorten;

    @Option(names = "--spreadsheet-safe", description = "Write CSV in which no cell can run as a formula.")
    private boolean spreadsheetSafe;

    @Option(names = "--out-dir", paramLabel = "DIR", description = "Write the answer to X.rq as DIR/X.FORMAT.")
    private @Nullable Path outDir;

    @Option(
            names = "--explain",
            description =
                    "Show the plan tree: where each part ran and why, and its estimated and actual rows; for shards, also the query with SERVICE clauses.")
    private boolean explain;

    @Option(
            names = "--union-default-graph",
            description = "Query the union of the default graph and all named graphs as the default graph.")
    private boolean unionDefaultGraph;

    @Option(names = "--stats", description = "Show rows, time, requests and bytes.")
    private boolean stats;

    @Mixin
    private ClientOptions clientOptions = new ClientOptions();

    @Mixin
    private InputOptions reading = new InputOptions();

    QueryCommand(StandardStreams streams) {
        this.streams = streams;
    }

    @Override
    public Integer call() {
        boolean shell = text == null
                && file == null
                && outDir == null
                && streams.screen().interactive()
                && !sources.contains("-");
        require(shell || (text == null) != (file == null), "Give the query with either -q or -f");
        require(
                !spreadsheetSafe || format == null || format == ResultFormat.CSV,
                "--spreadsheet-safe goes with --format csv");
        require(
                !(InputOptions.STANDARD_INPUT.equals(file) && sources.contains("-")),
                "Standard input can hold the data or the query, not both");
        if (spreadsheetSafe) format = ResultFormat.CSV;
        var reports = new ReportPrinter(streams, explain, stats);
        if (shell) {
            new Shell(this::runner, streams, reports, format).run();
            return 0;
        }
        if (file != null && Files.isDirectory(file)) return runAll(file, reports);
        String name = file == null || file.equals(InputOptions.STANDARD_INPUT) ? QueryRunner.UNNAMED : nameOf(file);
        try (var outputs = new OutputFiles(inputs(file == null ? List.of() : List.of(file)));
                QueryRunner runner = runner(streams)) {
            run(
                    runner,
                    plan(
                            name,
                            () -> file == null
                                    ? runner.parse(requireNonNull(text), Queries.DEFAULT_BASE)
                                    : read(file, runner),
                            outputs),
                    reports);
        }
        return 0;
    }

    private QueryRunner runner(StandardStreams to) {
        return new QueryRunner(this::client, to, new ResultWriter.Style(spreadsheetSafe, shorten));
    }

    private int runAll(Path directory, ReportPrinter reports) {
        List<Path> files = AtomicFiles.list(directory).stream()
                .filter(QueryCommand::isQueryFile)
                .toList();
        if (files.isEmpty()) {
            throw new StarlaneException(
                    StarlaneException.Kind.NOT_FOUND, directory + " has no " + QUERY_SUFFIX + " files");
        }
        int failures = 0;
        try (var outputs = new OutputFiles(inputs(files));
                QueryRunner runner = runner(streams)) {
            // A source that cannot be opened fails once, and not for each query.
            runner.client();
            for (Path each : files) {
                try {
                    run(runner, plan(nameOf(each), () -> read(each, runner), outputs), reports);
                } catch (StarlaneException e) {
                    streams.requireWritten();
                    String message = Failures.reason(e);
                    streams.report(new StarlaneException(
                            e.kind(), message.contains(each.toString()) ? message : each + ": " + message, e));
                    failures++;
                }
            }
        }
        reports.total(files.size(), failures);
        return failures == 0 ? 0 : 1;
    }

    private InputFiles inputs(List<Path> queries) {
        List<Path> others = new ArrayList<>(queries);
        Path authorities = requireNonNull(spec).findOption("--ca-file").getValue();
        if (authorities != null) others.add(authorities);
        return SourceFiles.of(
                sources.stream()
                        .filter(source -> !ShardMap.isUrl(source))
                        .map(Path::of)
                        .toList(),
                others);
    }

    private StarlaneClient client(Progress downloads) {
        StarlaneClient.Builder builder = clientOptions
                .builder()
                .explain(explain)
                .unionDefaultGraph(unionDefaultGraph)
                .readFiles(reading.readOptions(), downloads);
        for (String source : sources) {
            if (ShardMap.isUrl(source)) {
                builder.source(ClientOptions.url(source));
            } else if (ShardMap.isAt(Path.of(source))) {
                builder.source(Path.of(source));
            } else {
                builder.source(reading.open(Path.of(source), streams).directory());
            }
        }
        return builder.build();
    }

    private Query read(Path query, QueryRunner runner) {
        if (query.equals(InputOptions.STANDARD_INPUT)) {
            return runner.parse(
                    TextFiles.read("standard input", streams.in(), reading.encoding()), Queries.DEFAULT_BASE);
        }
        String content = TextFiles.read(query, reading.encoding());
        try {
            return runner.parse(
                    content, query.toAbsolutePath().normalize().toUri().toString());
        } catch (StarlaneException e) {
            throw new StarlaneException(e.kind(), query + ": " + e.getMessage(), e);
        }
    }

    /** Reads a query, and claims the file for its answer. */
    private QueryRunner.Task plan(String name, Supplier<Query> reader, OutputFiles outputs) {
        Query query;
        try {
            query = reader.get();
        } catch (StarlaneException e) {
            // Without the query, only --format says which file is the answer's. An RDF file may well be a user's data.
            if (outDir != null && format != null && !format.holdsTriples()) {
                discard(outputs.claim(outDir.resolve(name + "." + format.extension())), name);
            }
            throw e;
        }
        ResultFormat chosen = format != null ? format : ResultFormat.usualFor(query, outDir != null);
        return new QueryRunner.Task(
                name,
                file != null && Files.isDirectory(file),
                query,
                chosen,
                outDir == null ? null : outputs.claim(outDir.resolve(name + "." + chosen.extension())));
    }

    private void run(QueryRunner runner, QueryRunner.Task task, ReportPrinter reports) {
        // A source that cannot be opened leaves an earlier answer alone.
        runner.client();
        OutputFiles.Output stale = task.answer();
        try {
            runner.run(task, reports);
            stale = null;
        } finally {
            // A file in a format that does not fit the query was never its answer.
            boolean fits = task.query().isConstructType()
                    || task.query().isDescribeType()
                    || !task.format().holdsTriples();
            if (stale != null && fits) discard(stale, task.name());
        }
        String only = sources.get(0);
        if (explain && sources.size() == 1 && !ShardMap.isUrl(only) && ShardMap.isAt(Path.of(only))) {
            reports.federated(task.query(), ShardMap.read(Path.of(only)));
        }
    }

    /** An answer from an earlier run must not pass for that of a query that now fails. */
    private void discard(OutputFiles.Output answer, String name) {
        if (!answer.discard()) {
            streams.report("The earlier answer to " + name + " cannot be deleted, and is still there");
        }
    }

    private static boolean isQueryFile(Path path) {
        return path.toString().toLowerCase(Locale.ROOT).endsWith(QUERY_SUFFIX)
                && !nameOf(path).startsWith(".")
                && !Files.isDirectory(path);
    }

    private static String nameOf(Path query) {
        return String.valueOf(query.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
    }

    private void require(boolean condition, String message) {
        if (!condition) throw new ParameterException(requireNonNull(spec).commandLine(), message);
    }
}
