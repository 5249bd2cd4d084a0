package dev.starlane.workload.internal.method;

import dev.starlane.shard.internal.Feature;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** PCG: fills one shard after another with the predicates of the heaviest co-occurrences (3DFed deliverable 5.3). */
record GreedyMethod() implements FeatureMethod {
    @Override
    public String name() {
        return "pcg";
    }

    @Override
    public boolean needsWorkload() {
        return true;
    }

    @Override
    public Map<Feature, Integer> assign(FeatureTable table, Job job) {
        var packing = new Packing(table, job.shards(), Map.of());
        Map<Feature, Integer> homes = new HashMap<>();
        int filling = 0;
        for (CoOccurrence.Edge edge : new CoOccurrence(table.shapes()).edges()) {
            for (Feature feature : List.of(edge.first(), edge.second())) {
                if (homes.containsKey(feature)) continue;
                if (packing.load(filling) * job.shards() >= table.triples()) filling = packing.lightest();
                // One large predicate must not close a shard to all the small ones that follow it.
                int shard = packing.load(filling) + table.size(feature) <= packing.capacity()
                        ? filling
                        : packing.lightest();
                packing.put(feature, shard);
                homes.put(feature, shard);
            }
        }
        return homes;
    }
}
