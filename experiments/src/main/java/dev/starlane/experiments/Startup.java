package dev.starlane.experiments;

import dev.starlane.experiments.internal.process.Child;
import dev.starlane.experiments.internal.process.Cores;
import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Row;
import dev.starlane.experiments.internal.report.Summary;
import dev.starlane.experiments.internal.system.Contender.ServerKind;
import dev.starlane.experiments.internal.system.NodePeers;
import dev.starlane.experiments.internal.system.RunningServer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.jena.graph.Triple;
import org.apache.jena.riot.out.NodeFmtLib;

/** {@code startup}: from starting a command to its small answer, {@code ldf query} beside Comunica's command. */
final class Startup implements Experiment {
    private static final String JOB = "start to small answer";
    private static final String PEER = "comunica";
    private static final int RUNS = 5;

    @Override
    public void measure(Lab lab, Results results) throws IOException {
        Triple link = lab.data().firstLink();
        String query = "SELECT ?o { " + NodeFmtLib.strNT(link.getSubject()) + " "
                + NodeFmtLib.strNT(link.getPredicate()) + " ?o }";
        Set<Long> rowCounts = new HashSet<>();
        for (ServerKind kind : List.of(ServerKind.STARLANE, ServerKind.SERVER_JS)) {
            RunningServer server = lab.server(kind, Cores.SHARED);
            boolean ours = kind == ServerKind.STARLANE;
            List<Child.Cost> costs = new ArrayList<>();
            for (int run = 0; run <= RUNS; run++) {
                ProcessBuilder command = ours
                        ? lab.work.ldf(List.of(), "query", server.uri(), "--format", "tsv", "-q", query)
                        : NodePeers.comunica(server.uri(), query, lab.work);
                server.settle();
                Child.Cost cost = lab.work.run(command);
                rowCounts.add(Jobs.rowsIn(cost));
                if (rowCounts.size() > 1 || !cost.output().contains(NodeFmtLib.strNT(link.getObject()))) {
                    throw new IOException("Wrong answer to " + query + ": " + cost.output());
                }
                // The first run brings the program's files into memory, and warms the server.
                if (run > 0) costs.add(cost);
            }
            costs.sort(Comparator.comparingDouble(Child.Cost::seconds));
            results.add(Jobs.row(JOB, ours ? Jobs.STARLANE : PEER, costs.get(RUNS / 2)));
        }
        lab.stopServer();
    }

    @Override
    public void summarize(List<Row> rows, Summary page) throws IOException {
        page.atMost("median time / Comunica's", Jobs.ratio(rows, JOB, PEER), 0.5);
        page.table(rows, Jobs.COLUMNS + " run");
        page.bars(rows, "seconds", "job", "system");
    }
}
