package dev.starlane.experiments;

import static java.util.Objects.requireNonNull;

import dev.starlane.client.QueryReport;
import dev.starlane.experiments.internal.data.QuerySet;
import dev.starlane.experiments.internal.process.Cores;
import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Row;
import dev.starlane.experiments.internal.report.Summary;
import dev.starlane.experiments.internal.run.Attempt;
import dev.starlane.experiments.internal.run.Fleet;
import dev.starlane.experiments.internal.run.Link;
import dev.starlane.experiments.internal.run.Outcome;
import dev.starlane.experiments.internal.system.Contender;
import dev.starlane.experiments.internal.system.RunningServer;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** {@code q-error}: by what factor the planner's estimate of the solutions after each star is off. */
final class EstimateError implements Experiment {
    private static final Map<String, Double> QUANTILES = Map.of("median", 0.5, "p90", 0.9, "p99", 0.99, "max", 1.0);
    private static final String QUANTILE_COLUMNS = "median p90 p99 max";

    @Override
    public void measure(Lab lab, Results results) throws IOException {
        for (QuerySet workload : lab.inputs().measured("stress-0", "basic", "heavy")) {
            RunningServer server = lab.server(Contender.ServerKind.STARLANE, lab.options.cores(Cores.SHARED));
            Outcome outcome;
            try (Fleet fleet = lab.fleet(Contender.explaining(), server, 1, Link.LOOPBACK)) {
                outcome = lab.run(fleet, List.of(workload), lab.options.limits());
            }
            List<Row> stars = outcome.attempts().stream()
                    .flatMap(attempt -> attempt.stars().stream()
                            .map(star -> new Row()
                                    .put("workload", workload.name())
                                    .put("query", attempt.query().name())
                                    .put("patterns", star.patterns().size())
                                    .put("site", star.site())
                                    .put("estimated", star.estimatedRows())
                                    .put("actual", (double) star.actualRows())
                                    .put("q_error", qError(star))))
                    .toList();
            results.addDetails("stars", stars);
            Row row = new Row()
                    .put("workload", workload.name())
                    .put("queries", outcome.attempts().size())
                    .put("correct", (double) outcome.count(Attempt.Verdict.CORRECT))
                    .put("stars", stars.size());
            for (String column : QUANTILE_COLUMNS.split(" ", -1)) {
                row.put(
                        column,
                        Outcome.quantile(
                                stars.stream().mapToDouble(star -> star.number("q_error")),
                                requireNonNull(QUANTILES.get(column))));
            }
            results.add(row);
        }
    }

    /** Counts below one are taken as one, as is usual, or an empty star's error would be infinite. */
    private static double qError(QueryReport.Star star) {
        double ratio = Math.max(1, star.estimatedRows()) / Math.max(1, star.actualRows());
        return Math.max(ratio, 1 / ratio);
    }

    @Override
    public void summarize(List<Row> rows, Summary page) throws IOException {
        page.table(rows, "workload queries correct stars " + QUANTILE_COLUMNS);
        List<Row> bars = rows.stream()
                .flatMap(row -> Stream.of("median", "p90")
                        .map(column -> row.copy().put("quantile", column).put("q_error", row.number(column))))
                .toList();
        page.bars(bars, "q_error", "workload", "quantile");
    }
}
