package dev.starlane.workload.internal.method;

import dev.starlane.shard.internal.Feature;
import java.util.Map;

/** By predicate, the largest first, each to the smallest shard. */
record VerticalMethod() implements FeatureMethod {
    @Override
    public String name() {
        return "vertical";
    }

    @Override
    public Map<Feature, Integer> assign(FeatureTable table, Job job) {
        return Map.of();
    }
}
