package dev.starlane.family.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BoundariesTest {
    private static final int LIMIT = 100;

    private record Item(long rank, long weight) {}

    private static List<Item> items(Random random, int count) {
        return Stream.generate(() ->
                        new Item(random.nextLong(), 1 + random.nextInt(random.nextInt(50) == 0 ? 3 * LIMIT : 9)))
                .limit(count)
                .toList();
    }

    private static List<Item> inOnePass(List<Item> items) {
        var boundaries = new Boundaries<Item>(LIMIT);
        items.forEach(item -> boundaries.add(item.rank, item.weight, item));
        return boundaries.finish();
    }

    private static List<Item> byDefinition(List<Item> run) {
        if (run.size() < 2 || run.stream().mapToLong(Item::weight).sum() <= LIMIT) return List.of();
        Item lowest = Collections.min(run.subList(1, run.size()), Comparator.comparingLong(Item::rank));
        int at = run.indexOf(lowest);
        return Stream.of(byDefinition(run.subList(0, at)), List.of(lowest), byDefinition(run.subList(at, run.size())))
                .flatMap(List::stream)
                .toList();
    }

    @Test
    void onePassSplitsAsTheDefinitionDoes() {
        var random = new Random(1);
        for (int count = 0; count < 300; count++) {
            List<Item> items = items(random, count);
            assertThat(inOnePass(items)).isEqualTo(byDefinition(items));
        }
    }

    @Test
    void aNewItemMovesOnlyTheBoundariesNearIt() {
        var random = new Random(2);
        List<Item> items = items(random, 3000);
        List<Item> before = inOnePass(items);
        assertThat(before).hasSizeGreaterThan(200);
        for (int round = 0; round < 100; round++) {
            int at = random.nextInt(items.size());
            List<Item> changed = new ArrayList<>(items);
            changed.addAll(at, items(random, 1));
            // Each item weighs at least 1.
            Set<Item> near =
                    Set.copyOf(changed.subList(Math.max(0, at - LIMIT - 1), Math.min(changed.size(), at + LIMIT + 2)));
            assertThat(inOnePass(changed).stream().filter(item -> !near.contains(item)))
                    .containsExactlyElementsOf(
                            before.stream().filter(item -> !near.contains(item)).toList());
        }
    }
}
