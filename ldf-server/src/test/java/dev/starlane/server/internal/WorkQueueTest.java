package dev.starlane.server.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class WorkQueueTest {
    @Test
    @Timeout(60)
    void aFullLineOfCostlyWorkRefusesMoreButLetsCheapWorkThrough() {
        var queue = new WorkQueue(1, 1);
        var release = new CompletableFuture<String>();
        List<CompletableFuture<String>> costly = Stream.generate(() ->
                        CompletableFuture.supplyAsync(() -> queue.run(release::join), task -> new Thread(task).start()))
                .limit(2)
                .toList();
        while (queue.waiting() == 0) Thread.onSpinWait();
        assertThatThrownBy(() -> queue.run(() -> "more")).hasMessageContaining("overloaded");
        assertThat(queue.run(true, () -> queue.run(() -> "cheap"))).isEqualTo("cheap");
        assertThat(queue.expectedWaitSeconds()).isPositive();
        release.complete("done");
        assertThat(costly).extracting(CompletableFuture::join).containsOnly("done");
        assertThat(queue.expectedWaitSeconds()).isZero();
    }
}
