package dev.starlane.experiments.internal.run;

import dev.starlane.experiments.internal.run.Attempt.Verdict;
import java.util.Collections;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** What a fleet of clients did in one run, and what it cost. */
public record Outcome(
        List<Attempt> attempts,
        Limits limits,
        Relay.Counts traffic,
        double serverCpuSeconds,
        long serverPeakBytes,
        double harnessCpuSeconds) {

    public long count(Verdict verdict) {
        return with(verdict).count();
    }

    public boolean isAllCorrect() {
        return count(Verdict.CORRECT) == attempts.size();
    }

    /** The workload time: what the slowest client spent in queries. */
    public double seconds() {
        return Collections.max(attempts.stream()
                .collect(Collectors.groupingBy(Attempt::client, Collectors.summingDouble(Attempt::seconds)))
                .values());
    }

    /** Right answers a second; in a repeating run, only those that arrived while all clients were busy. */
    public double throughput() {
        if (!limits.repeats()) return count(Verdict.CORRECT) / seconds();
        double window = limits.window().toNanos() / 1e9;
        return with(Verdict.CORRECT)
                        .filter(one -> one.startedAt() + one.seconds() <= window)
                        .count()
                / window;
    }

    /** The share of the answered queries' stars that clients ran on partitions. */
    public double shippedShare() {
        return with(Verdict.CORRECT).mapToDouble(Attempt::shippedStars).sum()
                / with(Verdict.CORRECT).mapToInt(one -> one.query().stars()).sum();
    }

    /** A quantile of some time, over the queries that ended by themselves or timed out. */
    public double millis(ToDoubleFunction<Attempt> time, double share) {
        return 1000
                * quantile(
                        attempts.stream()
                                .filter(one -> one.verdict() != Verdict.UNFINISHED)
                                .mapToDouble(time),
                        share);
    }

    /** By nearest rank; NaN of nothing. */
    public static double quantile(DoubleStream values, double share) {
        double[] sorted = values.sorted().toArray();
        return sorted.length == 0 ? Double.NaN : sorted[Math.max(0, (int) Math.ceil(share * sorted.length) - 1)];
    }

    private Stream<Attempt> with(Verdict verdict) {
        return attempts.stream().filter(one -> one.verdict() == verdict);
    }
}
