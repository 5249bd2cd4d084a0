package dev.starlane.experiments;

import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Row;
import dev.starlane.experiments.internal.report.Summary;
import dev.starlane.hdt.internal.Failures;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/** {@code micro}: the JMH benchmarks, each in a JVM of its own. */
final class Micro implements Experiment {
    private static final int WARM_UPS = 3;
    private static final int ITERATIONS = 5;

    @Override
    public void measure(Lab lab, Results results) throws IOException {
        lab.stopServer();
        TimeValue iteration = TimeValue.milliseconds(lab.options.window().toMillis() / (WARM_UPS + ITERATIONS));
        var settings = new OptionsBuilder()
                .param("store", lab.data().store().toString())
                .forks(1)
                .warmupIterations(WARM_UPS)
                .warmupTime(iteration)
                .measurementIterations(ITERATIONS)
                .measurementTime(iteration)
                .shouldFailOnError(true)
                .output(lab.work.log().toString())
                .build();
        try {
            for (RunResult result : new Runner(settings).run()) {
                results.add(new Row()
                        .put("job", result.getPrimaryResult().getLabel())
                        .put("microseconds", result.getPrimaryResult().getScore())
                        .put("error", result.getPrimaryResult().getScoreError()));
            }
        } catch (RunnerException e) {
            throw new IOException("JMH failed: " + Failures.reason(Objects.requireNonNullElse(e.getCause(), e)), e);
        }
    }

    @Override
    public void summarize(List<Row> rows, Summary page) throws IOException {
        page.table(rows, "job microseconds error run");
        page.bars(rows, "microseconds", "data", "job");
    }
}
