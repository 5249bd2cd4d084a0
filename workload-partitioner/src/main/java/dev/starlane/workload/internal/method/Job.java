package dev.starlane.workload.internal.method;

import dev.starlane.family.internal.Workload;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.shard.internal.ShardMap;
import java.util.List;

/**
 * What a method is asked to do.
 *
 * @param metis whether METIS may be used
 */
public record Job(SourceData data, int shards, Workload workload, Linkage linkage, boolean metis, long seed) {
    public Job {
        ShardMap.requireCount(shards);
    }

    public List<IndexedGraph> graphs() {
        return data.tables().stream().map(table -> table.stored().triples()).toList();
    }
}
