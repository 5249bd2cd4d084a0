package dev.starlane.experiments;

import dev.starlane.experiments.internal.data.BenchQuery;
import dev.starlane.experiments.internal.data.QuerySet;
import dev.starlane.experiments.internal.process.Cores;
import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Row;
import dev.starlane.experiments.internal.report.Summary;
import dev.starlane.experiments.internal.run.Fleet;
import dev.starlane.experiments.internal.system.Contender;
import dev.starlane.hdt.internal.Failures;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** {@code shapes}: each strategy on the complex, snowflake, linear and star queries, told apart by their initials. */
final class Shapes implements Experiment {
    /** A shape has few queries and the best strategy is soon done, but the slower ones' times are the point here. */
    private static final double LEAST_SECONDS = 4;

    @Override
    public void measure(Lab lab, Results results) throws IOException {
        for (QuerySet workload : lab.inputs().measured("basic")) {
            Map<Character, List<BenchQuery>> shapes = workload.queries().stream()
                    .filter(query -> query.name().matches("[CFLS].*"))
                    .collect(Collectors.groupingBy(query -> query.name().charAt(0), TreeMap::new, Collectors.toList()));
            if (shapes.isEmpty()) {
                throw Failures.badInput("No query of " + workload.name() + " has a name that starts with C, F, L or S");
            }
            for (var shape : shapes.entrySet()) {
                var race = new Race(lab.options, LEAST_SECONDS);
                var queries = new QuerySet(workload.name() + " " + shape.getKey(), shape.getValue());
                for (Contender contender : lab.options.contenders(Contender.strategies())) {
                    try (Fleet fleet = lab.coldFleet(
                            contender,
                            lab.options.cores(Cores.SHARED),
                            1,
                            lab.options.links().get(0))) {
                        race.run(lab, results, "cold", fleet, queries);
                    }
                }
            }
        }
    }

    @Override
    public void summarize(List<Row> rows, Summary page) throws IOException {
        Race.table(rows, "workload mbit", page);
        for (String value : List.of("seconds", "requests", "mb_down")) {
            page.bars(rows, value, "workload mbit", "system");
        }
    }
}
