package dev.starlane.workload.internal.method;

import dev.starlane.shard.internal.Feature;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;

/** By predicate, at random: the baseline that the papers measure against. */
record RandomMethod() implements FeatureMethod {
    @Override
    public String name() {
        return "random";
    }

    @Override
    public Map<Feature, Integer> assign(FeatureTable table, Job job) {
        var random = new SplittableRandom(job.seed());
        return table.features().stream()
                .collect(Collectors.toMap(feature -> feature, feature -> random.nextInt(job.shards())));
    }
}
