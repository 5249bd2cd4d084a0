package dev.starlane.engine.internal.loop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.engine.internal.MemoryBudget;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

class IdSetTest {
    @Test
    void aFewIdsOfAHugeDictionaryFitASmallBudget() {
        var budget = new MemoryBudget(4 << 20);
        var ids = new IdSet(budget.account("a test"));
        Set<Integer> expected = new HashSet<>();
        var random = new Random(1);
        for (int step = 0; step < 50_000; step++) {
            int id = Integer.MAX_VALUE - random.nextInt(20) * 100_000_000 - random.nextInt(20_000);
            assertThat(ids.contains(id)).isEqualTo(expected.contains(id));
            if (random.nextInt(3) == 0) {
                ids.remove(id);
                expected.remove(id);
            } else {
                assertThat(ids.add(id)).isEqualTo(expected.add(id));
            }
        }
        assertThat(expected).allMatch(ids::contains);
        assertThat(budget.usedBytes()).isPositive();
    }
}
