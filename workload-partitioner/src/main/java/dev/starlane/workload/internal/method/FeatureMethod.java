package dev.starlane.workload.internal.method;

import dev.starlane.shard.internal.Feature;
import java.util.Map;
import java.util.Set;

/** A method that keeps each feature on one shard. */
public interface FeatureMethod extends ShardMethod {
    /** Whether it may part a predicate's triples by their object. */
    default boolean splitsPredicates() {
        return false;
    }

    /** Gives a shard to some of the features. The others fill up the smallest shards. */
    Map<Feature, Integer> assign(FeatureTable table, Job job);

    @Override
    default Placement place(Job job) {
        var table = new FeatureTable(job, splitsPredicates(), Set.of());
        return Placement.of(
                new Packing(table, job.shards(), assign(table, job)).fill().toRule(), job);
    }
}
