package dev.starlane.workload.internal.method;

import dev.starlane.family.internal.Workload;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import java.util.List;

/**
 * What a method is asked to do.
 *
 * @param metis whether METIS may be used
 */
public record Job(Store store, int shards, Workload workload, Linkage linkage, boolean metis, long seed) {
    public Job {
        ShardMap.requireCount(shards);
    }

    public List<IndexedGraph> graphs() {
        return store.graphs().stream().map(StoredGraph::triples).toList();
    }

    public Job with(Workload other) {
        return new Job(store, shards, other, linkage, metis, seed);
    }
}
