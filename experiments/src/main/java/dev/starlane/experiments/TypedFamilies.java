package dev.starlane.experiments;

import dev.starlane.experiments.internal.data.BenchQuery;
import dev.starlane.experiments.internal.data.QuerySet;
import dev.starlane.experiments.internal.process.Cores;
import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Row;
import dev.starlane.experiments.internal.report.Summary;
import dev.starlane.experiments.internal.run.Fleet;
import dev.starlane.experiments.internal.run.Link;
import dev.starlane.experiments.internal.system.Contender;
import dev.starlane.experiments.internal.system.RunningServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** {@code typed}: the bytes that queries naming a class take from a store with typed partitions, and from one without. */
final class TypedFamilies implements Experiment {
    private static final int QUERIES = 20;
    private static final String TYPED = "typed families";
    private static final String UNTYPED = "families";

    @Override
    public void measure(Lab lab, Results results) throws IOException {
        lab.stopServer();
        QuerySet queries = new QuerySet(
                        "typed queries",
                        lab.inputs().pool().stream()
                                .flatMap(workload -> workload.queries().stream())
                                .filter(BenchQuery::typed)
                                .toList())
                .first(lab.options.queryCount(QUERIES));
        for (String state : List.of(UNTYPED, TYPED)) {
            Path store = state.equals(TYPED) ? lab.data().store() : lab.data().untypedStore();
            // Only bytes are compared, and they depend on neither the link nor the warm-up.
            try (RunningServer server = lab.servers.starlane(store, Cores.SHARED)) {
                for (Contender contender : lab.options.contenders(List.of("ship", "smartkg-plus"))) {
                    try (Fleet fleet = lab.fleet(contender, server, 1, Link.LOOPBACK)) {
                        lab.measure(
                                results,
                                state,
                                fleet,
                                List.of(queries),
                                lab.options.limits().cutOffAt(Options.duration(lab.options.timeout)));
                    }
                }
            }
        }
    }

    @Override
    public void summarize(List<Row> rows, Summary page) throws IOException {
        for (Row typed : Experiment.where(rows, "state", TYPED)) {
            page.figure(
                    typed.text("system") + ": bytes with typed families / without",
                    typed.ifComplete("mb_down")
                            / typed.sibling(rows, "state", UNTYPED).ifComplete("mb_down"));
        }
        page.table(rows, "workload system state requests mb_down " + Lab.VERDICTS);
        page.bars(rows, "mb_down", "workload system", "state");
    }
}
