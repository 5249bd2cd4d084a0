package dev.starlane.cli;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.client.QueryRun;
import dev.starlane.client.StarlaneClient;
import dev.starlane.engine.internal.sparql.Queries;
import dev.starlane.files.internal.OutputFiles;
import dev.starlane.rdf.internal.Prefixes;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.apache.jena.query.Query;
import org.jspecify.annotations.Nullable;

/** Runs queries on one client, one at a time, and prints their answers. */
final class QueryRunner implements AutoCloseable {
    /** The name of a query that has no file. */
    static final String UNNAMED = "query";

    /**
     * A query, and the file for its answer unless that goes to standard output.
     *
     * @param oneOfMany whether its warnings must name it
     */
    record Task(
            String name, boolean oneOfMany, Query query, ResultFormat format, OutputFiles.@Nullable Output answer) {}

    private final Function<Progress, StarlaneClient> opener;
    private final StandardStreams streams;
    private final ResultWriter.Style style;

    /** For the download of a source and for a query, which share a line. */
    private final ConsoleProgress line;

    private final Map<String, String> declared = new HashMap<>();
    private @Nullable StarlaneClient client;
    private volatile @Nullable QueryRun running;

    /** The client is opened when it is first needed, so that a typo in a query does not wait for a store's build. */
    QueryRunner(Function<Progress, StarlaneClient> opener, StandardStreams streams, ResultWriter.Style style) {
        this.opener = opener;
        this.streams = streams;
        this.style = style;
        this.line = new ConsoleProgress(streams);
    }

    StarlaneClient client() {
        if (client == null) client = opener.apply(line);
        return client;
    }

    /** Those that a query need not declare. Before the first query, learning them may take a request. */
    Prefixes prefixes() {
        try (line) {
            return Prefixes.wellKnown().with(client().prefixes()).with(declared);
        }
    }

    /** Adds prefixes for the queries that follow. */
    void declare(Map<String, String> prefixes) {
        declared.putAll(prefixes);
    }

    Query parse(String text, String base) {
        return Queries.parse(text, base, this::prefixes);
    }

    /** Prints a query's answer, or why there is none. Returns whether it was answered. */
    boolean answer(String text, @Nullable ResultFormat format, ReportPrinter reports) {
        try {
            Query query = parse(text, Queries.DEFAULT_BASE);
            run(
                    new Task(
                            UNNAMED, false, query, format != null ? format : ResultFormat.usualFor(query, false), null),
                    reports);
            return true;
        } catch (StarlaneException e) {
            streams.requireWritten();
            streams.report(e);
            return false;
        }
    }

    /** Writes a query's answer, or throws. */
    void run(Task task, ReportPrinter reports) {
        Screen screen = task.answer == null ? streams.screen() : Screen.NONE;
        var writer = new ResultWriter(task.format, style, screen, this::prefixes);
        try (QueryRun run = client().prepare(task.query)) {
            running = run;
            try (var progress = QueryProgress.start(streams, line, run, writer::rows)) {
                if (task.answer != null) {
                    task.answer.write(out -> writer.write(run, out));
                } else {
                    streams.write(out -> writer.write(run, progress.yieldingTo(out)));
                }
            } finally {
                run.report().warnings().forEach(warning -> warn(task, warning));
            }
            reports.print(task.name, task.query, run.report(), writer.rows());
        } finally {
            running = null;
        }
    }

    private void warn(Task task, String warning) {
        streams.report("warning: " + (task.oneOfMany ? task.name + ": " : "") + warning);
    }

    /** Stops the query that is running, if one is. Returns whether one was. Any thread may call this. */
    boolean cancel() {
        QueryRun run = running;
        if (run != null) run.cancel();
        return run != null;
    }

    @Override
    public void close() {
        if (client != null) client.close();
    }
}
