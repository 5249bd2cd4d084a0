package dev.starlane.experiments.internal.embedding;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starlane.workload.internal.graph.NodeGraph;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The scores tell a good embedding from a meaningless one. */
class ScoresTest {
    private static final int NODES = 400;
    private static final int GROUPS = 8;

    private final NodeGraph graph = NodeGraph.of(NODES, visitor -> {
        var random = new Random(1);
        for (int edge = 0; edge < 6 * NODES; edge++) {
            // The groups form a ring.
            visitor.visit(edge % NODES, (edge + GROUPS * random.nextInt(NODES) + (edge % 31 == 0 ? 1 : 0)) % NODES);
        }
    });

    private static float[][] vectors(double noise) {
        var random = new Random(2);
        return IntStream.range(0, NODES)
                .mapToObj(node -> new float[] {
                    (float) (Math.cos(2 * Math.PI * node / GROUPS) + noise * random.nextGaussian()),
                    (float) (Math.sin(2 * Math.PI * node / GROUPS) + noise * random.nextGaussian())
                })
                .toArray(float[][]::new);
    }

    @Test
    void smallCasesWorkedByHand() {
        assertThat(LinkPrediction.auc(new double[] {3, 1}, new double[] {2, 1})).isEqualTo(2.5 / 4);
        assertThat(Divergence.jensenShannon(new double[] {2, 0}, new double[] {0, 5}))
                .isEqualTo(Math.log(2));
        assertThat(Divergence.jensenShannon(new double[] {1, 3}, new double[] {2, 6}))
                .isZero();
    }

    @Test
    void louvainFindsThePlantedGroups() {
        int[] communities = Louvain.communities(graph, 64);
        assertThat(Arrays.stream(communities).distinct()).hasSize(GROUPS);
        assertThat(IntStream.range(GROUPS, NODES)).allMatch(node -> communities[node] == communities[node - GROUPS]);
    }

    @Test
    void noiseScoresWorse() {
        var links = new LinkPrediction(graph, 1);
        assertThat(links.auc(vectors(0.05))).isGreaterThan(0.88);
        assertThat(links.auc(vectors(100))).isBetween(0.4, 0.6);
        var divergence = new Divergence(graph);
        assertThat(divergence.of(vectors(0.05))).isLessThan(divergence.of(vectors(100)) / 5);
    }
}
