package dev.starlane.embedding.internal;

import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Parallel;
import dev.starlane.workload.internal.graph.NodeGraph;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Skip-gram with negative sampling (Mikolov et al., 2013), trained on all cores without locks.
 *
 * <p>The objective has five negative samples for each pair of a node and a context. Here one is drawn for each pair, and
 * weighs five times as much; and a walk's pairs take turns with a few, which so stay in the processor's cache. The
 * expected gradient is the same, for a fraction of the work.
 */
public final class SkipGram {
    private static final int NEGATIVES = 5;
    /** A power of two. */
    private static final int NEGATIVES_PER_WALK = 64;

    private static final double NOISE_POWER = 0.75;
    private static final int NOISE_SLOTS_PER_NODE = 8;
    private static final float FIRST_RATE = 0.025f;
    private static final float LAST_RATE = 0.0001f;
    private static final int WALKS_PER_TASK = 64;
    private static final int MOST_DIMENSIONS = 4096;

    /** The logistic function from -6 to 6, beyond which it is flat. */
    private static final float LOGISTIC_RANGE = 6;

    private static final int LOGISTIC_STEPS = 1024;

    private final Settings settings;
    private final long totalWalks;

    /** A row for each node, since Java's compiler vectorizes only loops that index their arrays alike. */
    private final float[][] vectors;

    private final float[][] contexts;
    private final int[] noise;
    private final float[] logistic = new float[LOGISTIC_STEPS + 1];

    /**
     * What to train.
     *
     * @param window the farthest that a context is from its node; nearer ones count more often
     */
    public record Settings(int dimensions, int window, long seed) {
        public static final Settings DEFAULTS = new Settings(128, 10, 1);

        public Settings {
            if (dimensions < 1 || dimensions > MOST_DIMENSIONS) {
                throw Failures.badInput("The dimensions are from 1 to " + MOST_DIMENSIONS + ", not " + dimensions);
            }
            if (window < 1) throw Failures.badInput("The window must be at least 1, not " + window);
        }
    }

    public SkipGram(NodeGraph graph, Settings settings, long totalWalks) {
        this.settings = settings;
        this.totalWalks = totalWalks;
        this.vectors = new float[graph.nodeCount()][settings.dimensions];
        this.contexts = new float[graph.nodeCount()][settings.dimensions];
        var random = new SplittableRandom(settings.seed);
        for (float[] vector : vectors) {
            for (int i = 0; i < vector.length; i++) vector[i] = (random.nextFloat() - 0.5f) / vector.length;
        }
        this.noise = noise(graph);
        for (int i = 0; i <= LOGISTIC_STEPS; i++) {
            logistic[i] = (float) (1 / (1 + Math.exp(LOGISTIC_RANGE * (1 - 2.0 * i / LOGISTIC_STEPS))));
        }
    }

    /** A long walk visits a node in proportion to its degree, so the walks need not be counted first. */
    private static int[] noise(NodeGraph graph) {
        double[] cumulative = IntStream.range(0, graph.nodeCount())
                .mapToDouble(node -> Math.pow(graph.degree(node), NOISE_POWER))
                .toArray();
        for (int node = 1; node < cumulative.length; node++) cumulative[node] += cumulative[node - 1];
        int[] slots = new int[(int) Math.min(1 << 30, (long) NOISE_SLOTS_PER_NODE * cumulative.length)];
        for (int slot = 0, node = 0; slot < slots.length; slot++) {
            while (cumulative[node] < (slot + 0.5) / slots.length * cumulative[cumulative.length - 1]) node++;
            slots[slot] = node;
        }
        return slots;
    }

    /** Each node's vector, which training changes in place. */
    public float[][] vectors() {
        return vectors;
    }

    public void train(Walks.Batch batch) {
        Parallel.forEach(Math.floorDiv(batch.walks() - 1, WALKS_PER_TASK) + 1, task -> {
            int first = task * WALKS_PER_TASK;
            long done = batch.before() + first;
            var trainer = new Trainer(
                    new SplittableRandom(settings.seed + done).split(),
                    FIRST_RATE + (LAST_RATE - FIRST_RATE) * done / totalWalks);
            for (int walk = first; walk < Math.min(batch.walks(), first + WALKS_PER_TASK); walk++) {
                trainer.train(batch.nodes(), walk * batch.length(), (walk + 1) * batch.length());
            }
        });
    }

    private final class Trainer {
        private final SplittableRandom random;
        private final float rate;
        private final float[][] negatives = new float[NEGATIVES_PER_WALK][];

        Trainer(SplittableRandom random, float rate) {
            this.random = random;
            this.rate = rate;
        }

        void train(int[] nodes, int from, int to) {
            Arrays.setAll(negatives, i -> contexts[noise[random.nextInt(noise.length)]]);
            int pairs = 0;
            for (int at = from; at < to; at++) {
                float[] vector = vectors[nodes[at]];
                int reach = Math.min(to - from, 1 + random.nextInt(settings.window));
                for (int other = Math.max(from, at - reach); other < Math.min(to, at + reach + 1); other++) {
                    if (other == at) continue;
                    step(vector, contexts[nodes[other]], negatives[pairs++ & (NEGATIVES_PER_WALK - 1)]);
                }
            }
        }

        private void step(float[] vector, float[] positive, float[] negative) {
            float up = rate * (1 - logistic(dot(vector, positive)));
            float down = -rate * NEGATIVES * logistic(dot(vector, negative));
            for (int i = 0; i < vector.length; i++) {
                float own = vector[i];
                float near = positive[i];
                float far = negative[i];
                vector[i] = own + up * near + down * far;
                positive[i] = near + up * own;
                negative[i] = far + down * own;
            }
        }

        private float logistic(float x) {
            return logistic[
                    Math.max(0, Math.min(LOGISTIC_STEPS, (int)
                            ((x + LOGISTIC_RANGE) * (LOGISTIC_STEPS / (2 * LOGISTIC_RANGE)) + 0.5f)))];
        }
    }

    /** Separate sums, because each addition would otherwise wait for the one before. */
    static float dot(float[] left, float[] right) {
        float a = 0;
        float b = 0;
        float c = 0;
        float d = 0;
        int i = 0;
        for (; i < left.length - 3; i += 4) {
            a += left[i] * right[i];
            b += left[i + 1] * right[i + 1];
            c += left[i + 2] * right[i + 2];
            d += left[i + 3] * right[i + 3];
        }
        for (; i < left.length; i++) a += left[i] * right[i];
        return a + b + c + d;
    }
}
