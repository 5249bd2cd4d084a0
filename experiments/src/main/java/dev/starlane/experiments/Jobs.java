package dev.starlane.experiments;

import dev.starlane.experiments.internal.process.Child;
import dev.starlane.experiments.internal.report.Row;
import java.io.IOException;
import java.util.List;

/** What the experiments that time whole processes have in common. */
final class Jobs {
    static final String STARLANE = "starlane";
    static final String COLUMNS = "job system seconds cpu_s peak_mb";

    private Jobs() {}

    static Row row(String job, String system, Child.Cost cost) {
        return new Row()
                .put("job", job)
                .put("system", system)
                .put("seconds", cost.seconds())
                .put("cpu_s", cost.cpuSeconds())
                .put("peak_mb", cost.peakBytes() / CellRows.MEGABYTE);
    }

    /** Starlane's time for a job, divided by a peer's. */
    static double ratio(List<Row> rows, String job, String peer) {
        Row ours = new Row().put("job", job).sibling(rows, "system", STARLANE);
        return ours.number("seconds") / ours.sibling(rows, "system", peer).number("seconds");
    }

    /** The rows of a TSV answer. */
    static long rowsIn(Child.Cost cost) {
        return cost.output().lines().count() - 1;
    }

    static void requireSame(String what, long ours, long theirs) throws IOException {
        if (ours != theirs) {
            throw new IOException("Starlane counts " + ours + " " + what + ", but the peer counts " + theirs);
        }
    }
}
