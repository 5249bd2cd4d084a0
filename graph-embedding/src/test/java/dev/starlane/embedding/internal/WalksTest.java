package dev.starlane.embedding.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.workload.internal.graph.NodeGraph;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Stitched walks are walks on the whole graph, with node2vec's probabilities. */
class WalksTest {
    private static final int NODES = 12;

    private static Set<List<Integer>> edges() {
        var random = new Random(3);
        Set<List<Integer>> edges = new HashSet<>();
        for (int edge = 0; edge < 26; edge++) {
            int from = edge % NODES;
            int to = (from + 1 + random.nextInt(NODES - 1)) % NODES;
            edges.add(List.of(from, to));
            edges.add(List.of(to, from));
        }
        return edges;
    }

    private static List<List<Integer>> walks(int partitions, WalkSettings settings) {
        NodeGraph graph =
                NodeGraph.of(NODES, visitor -> edges().forEach(edge -> visitor.visit(edge.get(0), edge.get(1))));
        List<List<Integer>> walks = new ArrayList<>();
        new Walks(
                        graph,
                        IntStream.range(0, NODES).map(node -> node % partitions).toArray(),
                        settings)
                .forEach(batch -> {
                    for (int walk = 0; walk < batch.walks(); walk++) {
                        walks.add(Arrays.stream(batch.nodes(), walk * batch.length(), (walk + 1) * batch.length())
                                .boxed()
                                .toList());
                    }
                });
        return walks;
    }

    /** With as many partitions as nodes, every step is stitched. */
    @ParameterizedTest
    @CsvSource({"1, 1, 1", "4, 1, 1", "1, 0.25, 4", "3, 0.25, 4", "12, 0.25, 4", "3, 4, 0.25", "12, 2, 0.5", "5, 0.5, 1"
    })
    void transitionsHaveTheirExactProbabilities(int partitions, double p, double q) {
        Set<List<Integer>> edges = edges();
        Map<List<Integer>, int[]> counts = new HashMap<>();
        List<List<Integer>> walks = walks(partitions, new WalkSettings(150, 100, p, q, 7));
        for (List<Integer> walk : walks) {
            assertThat(edges).contains(walk.subList(0, 2));
            for (int step = 2; step < walk.size(); step++) {
                counts.computeIfAbsent(walk.subList(step - 2, step), key -> new int[NODES])[walk.get(step)]++;
            }
        }
        assertThat(walks.stream()
                        .collect(Collectors.groupingBy(walk -> walk.get(0), Collectors.counting()))
                        .values())
                .hasSize(NODES)
                .containsOnly(150L);
        assertThat(counts.keySet()).isEqualTo(edges);
        counts.forEach((last, next) -> {
            double[] weights = IntStream.range(0, NODES)
                    .mapToDouble(to -> !edges.contains(List.of(last.get(1), to))
                            ? 0
                            : to == last.get(0) ? 1 / p : edges.contains(List.of(last.get(0), to)) ? 1 : 1 / q)
                    .toArray();
            int draws = Arrays.stream(next).sum();
            for (int to = 0; to < NODES; to++) {
                double chance = weights[to] / Arrays.stream(weights).sum();
                // Four and a half standard deviations, and so exactly none where there is no edge.
                assertThat(Math.abs(next[to] - draws * chance))
                        .as("%s then %d", last, to)
                        .isLessThanOrEqualTo(4.5 * Math.sqrt(draws * chance * (1 - chance)));
            }
        });
    }

    @Test
    void theSeedDecidesTheWalks() {
        assertThat(walks(4, new WalkSettings(3, 20, 2, 0.5, 1)))
                .isEqualTo(walks(4, new WalkSettings(3, 20, 2, 0.5, 1)))
                .isNotEqualTo(walks(4, new WalkSettings(3, 20, 2, 0.5, 2)));
    }
}
