package dev.starlane.experiments;

import dev.starlane.experiments.internal.data.QuerySet;
import dev.starlane.experiments.internal.process.Cores;
import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Row;
import dev.starlane.experiments.internal.report.Summary;
import dev.starlane.experiments.internal.run.Fleet;
import dev.starlane.experiments.internal.run.Limits;
import dev.starlane.experiments.internal.run.Link;
import dev.starlane.experiments.internal.system.Contender;
import java.io.IOException;
import java.util.List;

/** {@code run}: any systems, workloads, numbers of clients and links. */
final class FreeRun implements Experiment {
    @Override
    public void measure(Lab lab, Results results) throws IOException {
        Options options = lab.options;
        List<QuerySet> workloads = lab.inputs().measured("stress-0").stream()
                .map(workload -> workload.first(options.queryCount(Integer.MAX_VALUE)))
                .toList();
        Limits limits =
                options.seconds == null ? options.limits() : options.limits().repeatingFor(options.window());
        for (Contender contender : options.contenders(List.of("auto"))) {
            for (Link link : options.links()) {
                for (int clients : options.clientCounts(1)) {
                    // Several clients share the workloads out; one runs them all, a cell for each.
                    List<List<QuerySet>> cells = clients > 1
                            ? List.of(workloads)
                            : workloads.stream().map(List::of).toList();
                    for (List<QuerySet> cell : cells) {
                        try (Fleet fleet = lab.coldFleet(contender, options.cores(Cores.SHARED), clients, link)) {
                            lab.measure(results, limits.repeats() ? "repeating" : "once", fleet, cell, limits);
                        }
                    }
                }
            }
        }
    }

    @Override
    public void summarize(List<Row> rows, Summary page) throws IOException {
        page.table(
                rows,
                "workload system state clients mbit seconds floor_seconds queries_per_second first_result_ms requests mb_down server_cpu_s server_peak_mb "
                        + Lab.VERDICTS);
        for (String value : List.of(
                "seconds",
                "queries_per_second",
                "first_result_ms",
                "requests",
                "mb_down",
                "server_cpu_s",
                "server_peak_mb")) {
            page.bars(rows, value, "workload state clients mbit", "system");
        }
    }
}
