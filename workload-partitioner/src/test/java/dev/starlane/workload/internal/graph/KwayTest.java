package dev.starlane.workload.internal.graph;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Both partitioners find groups that were planted. */
class KwayTest {
    private static final int NODES = 3000;
    private static final int GROUPS = 3;
    private static final int STRAY_EDGES = 150;

    private static Kway cut(boolean metis) {
        NodeGraph graph = NodeGraph.of(NODES, visitor -> {
            var random = new Random(1);
            for (int edge = 0; edge < 8 * NODES; edge++) {
                int from = random.nextInt(NODES);
                visitor.visit(
                        from,
                        edge < STRAY_EDGES ? random.nextInt(NODES) : (from + GROUPS * random.nextInt(NODES)) % NODES);
            }
        });
        Kway cut = Kway.of(graph, IntStream.generate(() -> 1).limit(NODES).toArray(), GROUPS, metis, 1);
        assertThat(cut.cutEdges()).isBetween(1, 2 * STRAY_EDGES);
        assertThat(Arrays.stream(cut.parts())
                        .boxed()
                        .collect(Collectors.groupingBy(part -> part, Collectors.counting()))
                        .values())
                .hasSize(GROUPS)
                .allMatch(size -> size <= 1.05 * NODES / GROUPS);
        return cut;
    }

    @Test
    void theBuiltInPartitioner() {
        assertThat(cut(false).partitioner()).contains("built-in");
    }

    @Test
    @Tag("external")
    void metis() {
        assertThat(cut(true).partitioner()).contains("METIS");
    }
}
