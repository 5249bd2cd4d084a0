package dev.starlane.cli;

import dev.starlane.embedding.internal.WalkSettings;
import dev.starlane.hdt.internal.Failures;
import picocli.CommandLine.Option;

/** The flags that say which random walks to take. */
final class WalkOptions {
    enum Method {
        DEEPWALK,
        NODE2VEC
    }

    @Option(
            names = "--method",
            paramLabel = "NAME",
            description = "deepwalk or node2vec (default), which are the same while p and q are 1.")
    private Method method = Method.NODE2VEC;

    @Option(names = "--walks", paramLabel = "N", description = "The walks from each node (default: 10).")
    private int walks = WalkSettings.DEFAULTS.walksPerNode();

    @Option(names = "--length", paramLabel = "N", description = "The nodes in a walk (default: 80).")
    private int length = WalkSettings.DEFAULTS.length();

    @Option(
            names = "-p",
            paramLabel = "P",
            description = "node2vec's return parameter: larger goes back less (default: 1).")
    private double p = WalkSettings.DEFAULTS.p();

    @Option(
            names = "-q",
            paramLabel = "Q",
            description = "node2vec's in-out parameter: larger stays nearer (default: 1).")
    private double q = WalkSettings.DEFAULTS.q();

    @Option(names = "--seed", paramLabel = "N", description = "The same seed gives the same walks (default: 1).")
    private long seed = WalkSettings.DEFAULTS.seed();

    WalkSettings settings() {
        if (method == Method.DEEPWALK && (p != 1 || q != 1)) {
            throw Failures.badInput("-p and -q go with --method node2vec");
        }
        return new WalkSettings(walks, length, p, q, seed);
    }
}
