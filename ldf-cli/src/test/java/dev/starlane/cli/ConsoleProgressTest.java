package dev.starlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class ConsoleProgressTest {
    @Test
    @Timeout(60)
    void quickWorkIsSilentAndLongerWorkShowsItsPhaseAndShare() throws InterruptedException {
        var err = new ByteArrayOutputStream();
        var printer = new PrintStream(err, true, UTF_8);
        try (var progress = new ConsoleProgress(
                new StandardStreams(InputStream.nullInputStream(), printer, printer, Screen.NONE))) {
            int updates = 0;
            for (; err.size() == 0; updates++) {
                progress.update("Reading a.nt", 1, 4);
                Thread.sleep(20);
            }
            assertThat(updates).isGreaterThan(1);
        }
        assertThat(err.toString(UTF_8)).isEqualTo("ldf: Reading a.nt 25%\n");
    }
}
