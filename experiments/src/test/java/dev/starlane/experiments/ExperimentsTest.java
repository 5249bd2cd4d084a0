package dev.starlane.experiments;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.experiments.internal.report.Row;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The experiments that start several servers, or compare with targets. */
@Tag("external")
class ExperimentsTest extends BenchFixture {
    @Test
    void shardsOnThreeServersGiveTheRightAnswers() throws IOException {
        assertThat(
                        bench(
                                "adaptation embedding --triples 20000 --warm-up-seconds 0 --mbit 0 --round-trip 0 --dimensions 8"))
                .as("%s", messages)
                .isZero();
        assertThat(results("adaptation")).hasSize(6).allMatch(row -> row.isComplete() && row.number("requests") > 0);
        assertThat(results("embedding")).hasSize(2).allMatch(row -> row.number("auc") > 0.55);
    }

    @Test
    void generatedGraphsAreBuiltAndGiveTheAnswersThatFollowFromTheirMaking() throws IOException {
        assertThat(bench("small-heap graphs --triples 600 --warm-up-seconds 0"))
                .as("%s", messages)
                .isZero();

        assertThat(results("small-heap")).hasSize(2).allMatch(row -> row.number("terms") > 200);
        assertThat(results("graphs"))
                .allMatch(Row::isComplete)
                .map(row -> row.number("graphs"))
                .containsExactly(0.0, 120.0);
    }

    @Test
    void anUpdateOfUnusedPredicatesCostsAWarmClientNoPartition() throws IOException {
        assertThat(bench("update --triples 2000")).as("%s", messages).isZero();

        List<Row> rows = results("update");
        assertThat(rows).hasSize(6);
        assertThat(rows.get(2).number("partition_requests")).isPositive();
        assertThat(rows.get(3).number("partition_requests")).isZero();
    }

    @Test
    void everyTargetIsWorkedOutFromCheckedAnswers() throws IOException {
        String small = " --triples 5000 --client-heap 256 --mbit 0 --round-trip 1 --warm-up-seconds ";
        for (String words : List.of(
                "analytics --workload heavy" + small + 1,
                "command --workload basic" + small + 0,
                "throttled --workload stress-0,heavy --systems auto,spf --clients 2 --seconds 2" + small + 0)) {
            assertThat(bench(words)).as("%s", messages).isZero();
        }
        assertThat(results("analytics")).hasSize(3).allMatch(row -> row.isComplete() && row.number("connections") == 1);
        assertThat(results("command")).hasSize(2).allMatch(row -> row.isComplete() && row.number("queries") == 10);
        assertThat(results("throttled")).hasSize(2).allMatch(row -> row.number("running_share") > 0);
        assertThat(messages.toString())
                .contains("geometric mean / Virtuoso's", "less start-up / floor", "those of spf", "| unreviewed |")
                .doesNotContain("no complete run");
    }
}
