package dev.starlane.experiments.internal.process;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ThrottleTest {
    @Test
    void aBusyChildGetsLittleTimeAndThenRunsOn(@TempDir Path directory) throws IOException {
        try (var work = new WorkDirectory(directory, new PrintWriter(new StringWriter()));
                var child = new Child(new ProcessBuilder("sh", "-c", "while :; do :; done"), work.log())) {
            long started = System.nanoTime();
            try (var throttle = new Throttle(child, 0.05, work)) {
                while (child.cpuSeconds() < 0.05) {
                    assertThat(child.endsWithin(50)).isFalse();
                }
                // A busy machine can only lower the child's share, or delay a stop.
                assertThat(child.endsWithin(1000)).isFalse();
                assertThat(child.cpuSeconds()).isLessThan((System.nanoTime() - started) / 1e9 / 4);
                // Running time is counted at each stop, and the first may come after the loop above has ended.
                assertThat(throttle.runningShare()).isPositive();
            }
            assertThat(Path.of("/proc/" + child.process().pid() + "/status"))
                    .content()
                    .contains("(running)");
        }
    }
}
