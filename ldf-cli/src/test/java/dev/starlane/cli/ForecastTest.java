package dev.starlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ForecastTest {
    private static final long SECOND = 1_000_000_000L;

    @Test
    void theTimeLeftFollowsThePaceOfThePresentPhase() {
        var forecast = new Forecast();
        forecast.note("Reading", 10, 0);
        assertThat(forecast.timeLeft(20, 100, SECOND)).isEmpty();
        assertThat(forecast.timeLeft(20, 100, 5 * SECOND)).contains("about 40 s left");
        assertThat(forecast.timeLeft(20, 100, 60 * SECOND)).contains("about 8 min left");
        assertThat(forecast.timeLeft(20, 100, 3600 * SECOND)).contains("about 8 h left");
        assertThat(forecast.timeLeft(20, 0, 60 * SECOND)).as("an unknown size").isEmpty();
        forecast.note("Reading", 0, 100 * SECOND);
        assertThat(forecast.timeLeft(50, 100, 110 * SECOND)).contains("about 10 s left");
    }
}
