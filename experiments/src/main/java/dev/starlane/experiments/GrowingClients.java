package dev.starlane.experiments;

import dev.starlane.experiments.internal.data.QuerySet;
import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Row;
import dev.starlane.experiments.internal.report.Summary;
import dev.starlane.experiments.internal.run.Fleet;
import dev.starlane.experiments.internal.run.Limits;
import dev.starlane.experiments.internal.system.Contender;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;

/** {@code clients}: each strategy as clients grow, at a server that is held to one core. */
final class GrowingClients implements Experiment {
    @Override
    public void measure(Lab lab, Results results) throws IOException {
        Options options = lab.options;
        List<QuerySet> workloads = lab.inputs().pool();
        Limits limits = options.limits().repeatingFor(options.window()).cutOffAt(options.window());
        for (Contender contender : options.contenders(Contender.strategies())) {
            for (int clients : options.clientCounts(1, 8, 32, 128)) {
                try (Fleet fleet = lab.coldFleet(
                        contender, options.cores(1), clients, options.links().get(0))) {
                    lab.measure(results, "cold", fleet, workloads, limits);
                }
            }
        }
    }

    @Override
    public void summarize(List<Row> rows, Summary page) throws IOException {
        page.table(
                rows,
                "system clients mbit queries_per_second median_ms shipped_share requests mb_down server_cpu_s harness_cpu_s "
                        + Lab.VERDICTS);
        List<Row> growing = rows.stream()
                .sorted(Comparator.comparingDouble(row -> row.number("clients")))
                .toList();
        for (String value : List.of("queries_per_second", "server_cpu_s", "mb_down", "shipped_share")) {
            page.lines(growing, value, "clients", "system");
        }
    }
}
