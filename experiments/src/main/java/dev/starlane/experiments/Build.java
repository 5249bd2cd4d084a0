package dev.starlane.experiments;

import dev.starlane.experiments.internal.process.Child;
import dev.starlane.experiments.internal.process.WorkDirectory;
import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Row;
import dev.starlane.experiments.internal.report.Summary;
import dev.starlane.experiments.internal.system.HdtJavaMain;
import dev.starlane.store.internal.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** {@code build}: from N-Triples to ready to serve, and from a bare HDT file to an answer, beside HDT-Java. */
final class Build implements Experiment {
    private static final String FROM_NTRIPLES = "N-Triples to ready";
    private static final String FROM_HDT = "HDT to first answer";
    private static final String PEER = "hdt-java";
    private static final List<String> OUR_HEAP = List.of("-Xmx2g");
    /** It does not fit in ours. */
    private static final List<String> PEER_HEAP = List.of("-XX:MaxRAMPercentage=50");

    @Override
    public void measure(Lab lab, Results results) throws IOException {
        lab.stopServer();
        WorkDirectory work = lab.work;
        Path ntriples = WorkDirectory.inMemory(lab.data().ntriples());
        Path store = work.scratch().resolve("store");
        Path folder = work.scratch();
        Child.Cost ours = work.run(work.ldf(OUR_HEAP, "build", ntriples, "--out", store));
        Child.Cost theirs = work.run(
                WorkDirectory.java(PEER_HEAP, HdtJavaMain.class, "build", folder.resolve("graph.hdt"), ntriples));
        Jobs.requireSame("triples", Store.open(store).graphs().get(0).triples().tripleCount(), count(theirs));
        results.add(Jobs.row(FROM_NTRIPLES, Jobs.STARLANE, ours)
                .put("disk_mb", WorkDirectory.bytesIn(store) / CellRows.MEGABYTE));
        results.add(Jobs.row(FROM_NTRIPLES, PEER, theirs)
                .put("disk_mb", WorkDirectory.bytesIn(folder) / CellRows.MEGABYTE));

        // A search by object is one that needs the index.
        String object = lab.data().firstLink().getObject().getURI();
        Path hdt = lab.data().copyHdt(work.scratch());
        ours = work.run(
                work.ldf(OUR_HEAP, "query", hdt, "--format", "tsv", "-q", "SELECT * { ?s ?p <" + object + "> }"));
        theirs = work.run(WorkDirectory.java(PEER_HEAP, HdtJavaMain.class, "find", hdt, object));
        Jobs.requireSame("matches", Jobs.rowsIn(ours), count(theirs));
        results.add(Jobs.row(FROM_HDT, Jobs.STARLANE, ours).put("disk_mb", ""));
        results.add(Jobs.row(FROM_HDT, PEER, theirs).put("disk_mb", ""));
    }

    private static long count(Child.Cost peer) {
        String output = peer.output().strip();
        return Long.parseLong(output.substring(output.lastIndexOf('\n') + 1));
    }

    @Override
    public void summarize(List<Row> rows, Summary page) throws IOException {
        page.atMost(FROM_NTRIPLES + " in a 2 GB heap: time / HDT-Java's", Jobs.ratio(rows, FROM_NTRIPLES, PEER), 0.6);
        page.figure(FROM_HDT + ": time / HDT-Java's", Jobs.ratio(rows, FROM_HDT, PEER));
        page.table(rows, Jobs.COLUMNS + " disk_mb run");
        page.bars(rows, "seconds", "job", "system");
    }
}
