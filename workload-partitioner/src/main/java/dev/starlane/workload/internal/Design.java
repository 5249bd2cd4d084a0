package dev.starlane.workload.internal;

import dev.starlane.Progress;
import dev.starlane.shard.internal.Layout;
import dev.starlane.workload.internal.method.Job;
import dev.starlane.workload.internal.method.Placement;
import dev.starlane.workload.internal.method.ShardMethod;
import dev.starlane.workload.internal.replication.Copies;
import dev.starlane.workload.internal.replication.Replication;
import java.util.List;

/**
 * Shards that have yet to be written.
 *
 * @param replicaShare the bytes that the copies add to the shards' HDT files, as a share of those without them
 */
public record Design(Layout layout, ShardContents contents, double replicaShare) {
    /** Designs shards from nothing; {@code replication} is the share of space for replicas. */
    public static Design of(ShardMethod method, Job job, double replication, Progress progress) {
        progress.update("Placing triples by " + method.name(), 0, 0);
        return of(method, job, method.place(job), replication, progress);
    }

    static Design of(ShardMethod method, Job job, Placement placement, double replication, Progress progress) {
        var plain = new Layout(method.name(), placement.rule(), replication, List.of(), Census.of(job, placement));
        var contents = new ShardContents(job, placement, Copies.none(job.shards()));
        if (replication == 0) return new Design(plain, contents, 0);
        progress.update("Choosing replicas", 0, 0);
        long plainBytes = contents.hdtBytes();
        Replication.Chosen chosen = Replication.within(
                (long) (replication * plainBytes),
                job,
                placement,
                plain,
                copies -> new ShardContents(job, placement, copies).hdtBytes() - plainBytes);
        return new Design(
                new Layout(
                        method.name(),
                        placement.rule(),
                        replication,
                        chosen.copies().replicas(),
                        plain.shards()),
                new ShardContents(job, placement, chosen.copies()),
                (double) chosen.addedBytes() / plainBytes);
    }
}
