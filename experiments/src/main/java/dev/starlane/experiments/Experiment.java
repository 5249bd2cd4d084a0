package dev.starlane.experiments;

import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Row;
import dev.starlane.experiments.internal.report.Summary;
import java.io.IOException;
import java.util.List;

/** A named measurement that can run alone. */
interface Experiment {
    /** Takes the measurements, adding each to the results as soon as it is known. */
    void measure(Lab lab, Results results) throws IOException;

    /** Presents the newest rows, some of which may come from earlier invocations. */
    void summarize(List<Row> rows, Summary page) throws IOException;

    /** What the results are filed under. */
    default String dataName(Lab lab) throws IOException {
        return lab.data().name();
    }

    static List<Row> where(List<Row> rows, String column, String value) {
        return rows.stream().filter(row -> row.is(column, value)).toList();
    }
}
