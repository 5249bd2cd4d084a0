package dev.starlane.workload.internal;

import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.shard.internal.Layout;
import dev.starlane.workload.internal.method.Job;
import dev.starlane.workload.internal.method.Placement;
import dev.starlane.workload.internal.method.ShardMethod;
import dev.starlane.workload.internal.replication.Copies;
import dev.starlane.workload.internal.replication.Replication;
import java.util.List;
import java.util.function.Supplier;

/**
 * Shards that have yet to be written.
 *
 * @param replicaShare the bytes that the copies add to the shards' HDT files, as a share of those without them
 */
public record Design(Layout layout, ShardContents contents, double replicaShare) {
    /** Designs shards from nothing; {@code replication} is the share of space for replicas. */
    public static Design of(ShardMethod method, Job job, double replication, ShardWorkspace workspace) {
        return of(method, job, () -> method.place(job), replication, workspace);
    }

    static Design of(
            ShardMethod method, Job job, Supplier<Placement> placer, double replication, ShardWorkspace workspace) {
        if (replication > 0 && job.data().unionDefault() && job.data().tables().size() > 1) {
            throw Failures.badInput(
                    "Replicas are copies within the default graph, so --replicate does not go with a union of named graphs");
        }
        workspace.progress().update("Placing triples by " + method.name(), 0, 0);
        Placement placement = method.needsWholeGraph()
                ? inMemory("The method " + method.name(), "use hash, range or a method by predicate", placer)
                : placer.get();
        var layout = new Layout(
                method.name(),
                placement.rule(),
                replication,
                List.of(),
                Census.of(job, placement, workspace.progress()));
        var plain = new Design(layout, new ShardContents(job, placement, Copies.none(job.shards())), 0);
        return replication == 0
                ? plain
                : inMemory("Replication", "leave out --replicate", () -> plain.withReplicas(workspace));
    }

    private Design withReplicas(ShardWorkspace workspace) {
        Job job = contents.job();
        Placement placement = contents.placement();
        long plainBytes = contents.hdtBytes(workspace);
        workspace.progress().update("Choosing replicas", 0, 0);
        Replication.Chosen chosen = Replication.within(
                (long) (layout.replication() * plainBytes),
                job,
                placement,
                layout,
                copies -> new ShardContents(job, placement, copies).hdtBytes(workspace) - plainBytes);
        return new Design(
                new Layout(
                        layout.method(),
                        layout.rule(),
                        layout.replication(),
                        chosen.copies().replicas(),
                        layout.shards()),
                new ShardContents(job, placement, chosen.copies()),
                (double) chosen.addedBytes() / plainBytes);
    }

    private static <T> T inMemory(String what, String alternative, Supplier<T> work) {
        try {
            return work.get();
        } catch (OutOfMemoryError e) {
            throw new StarlaneException(
                    StarlaneException.Kind.LIMIT,
                    what + " needs memory in proportion to the graph, and a heap of "
                            + (Runtime.getRuntime().maxMemory() >> 20)
                            + " MB is too small; give Java more with -Xmx, or " + alternative);
        }
    }
}
