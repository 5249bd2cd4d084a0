package dev.starlane.experiments;

import dev.starlane.experiments.internal.data.QuerySet;
import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Row;
import dev.starlane.experiments.internal.report.Summary;
import dev.starlane.experiments.internal.run.Fleet;
import dev.starlane.experiments.internal.run.Limits;
import dev.starlane.experiments.internal.run.Outcome;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Runs strategies one after another on the same queries, and cuts off those that fall far behind the best so far. */
final class Race {
    private final Options options;
    private final double leastSeconds;
    private double bestSeconds = Double.POSITIVE_INFINITY;

    /** No strategy is cut off before {@code leastSeconds}. */
    Race(Options options, double leastSeconds) {
        this.options = options;
        this.leastSeconds = leastSeconds;
    }

    void run(Lab lab, Results results, String state, Fleet fleet, QuerySet workload) throws IOException {
        Limits limits = options.limits();
        if (Double.isFinite(bestSeconds)) {
            limits = limits.cutOffAt(Options.duration(Math.max(leastSeconds, options.cutoff * bestSeconds)));
        }
        Outcome outcome = lab.measure(results, state, fleet, List.of(workload), limits);
        if (outcome.isAllCorrect()) bestSeconds = Math.min(bestSeconds, outcome.seconds());
    }

    /** A time for a table, which for a run that was cut off is only a lower bound. */
    static String time(Row row) {
        if (row.isComplete()) return row.text("seconds");
        return row.number("wrong") + row.number("failed") > 0
                ? "wrong or failed"
                : "over " + row.text("seconds") + " (" + row.text("correct") + " of " + row.text("queries") + " done)";
    }

    /** Adds a table with a column of times for each system, and a row for each value of the other columns. */
    static void table(List<Row> rows, String columns, Summary page) {
        Map<List<String>, Row> lines = new LinkedHashMap<>();
        for (Row row : rows) {
            lines.computeIfAbsent(
                            Arrays.stream(columns.split(" ", -1)).map(row::text).toList(), key -> row.copy())
                    .put(row.text("system"), time(row));
        }
        page.table(
                List.copyOf(lines.values()),
                columns
                        + rows.stream()
                                .map(row -> " " + row.text("system"))
                                .distinct()
                                .collect(Collectors.joining()));
    }
}
