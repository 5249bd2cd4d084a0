package dev.starlane.experiments;

import dev.starlane.experiments.internal.process.Cores;
import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Row;
import dev.starlane.experiments.internal.report.Summary;
import dev.starlane.experiments.internal.system.Contender.ServerKind;
import dev.starlane.experiments.internal.system.NodePeers;
import dev.starlane.experiments.internal.system.Virtuoso;
import java.io.IOException;
import java.util.List;
import java.util.Locale;

/** {@code prepare}: makes what the other experiments would make on first use, and shows how long each part took. */
final class Prepare implements Experiment {
    @Override
    public void measure(Lab lab, Results results) throws IOException {
        lab.stopServer();
        long started = System.nanoTime();
        lab.inputs().all();
        started = finished("right answers", started, results);
        lab.data().untypedStore();
        lab.data().ntriples();
        started = finished("stores and N-Triples", started, results);
        for (ServerKind kind : List.of(ServerKind.FUSEKI, ServerKind.SERVER_JS, ServerKind.VIRTUOSO)) {
            if (kind == ServerKind.VIRTUOSO && !Virtuoso.isInstalled()) continue;
            lab.server(kind, Cores.SHARED);
            lab.stopServer();
            started = finished(kind.name().toLowerCase(Locale.ROOT), started, results);
        }
        NodePeers.installComunica(lab.work);
        finished("comunica", started, results);
    }

    private static long finished(String job, long started, Results results) throws IOException {
        long now = System.nanoTime();
        results.add(new Row().put("job", job).put("seconds", (now - started) / 1e9));
        return now;
    }

    @Override
    public void summarize(List<Row> rows, Summary page) {
        page.table(rows, "job seconds");
    }
}
