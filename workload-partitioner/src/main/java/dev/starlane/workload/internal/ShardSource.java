package dev.starlane.workload.internal;

import dev.starlane.workload.internal.method.ShardMethod;
import dev.starlane.workload.internal.method.SourceData;

/** What is to be sharded. It may be readable only once. */
public interface ShardSource {
    /** Routes every statement by a hash of its subject. */
    ShardSpools byHash(int shards, ShardWorkspace workspace);

    /** The data in stores. If those have to be built, there are {@code pieces} of them. */
    default SourceData inStores(int pieces, ShardWorkspace workspace) {
        return workspace.store(byHash(pieces, workspace));
    }

    /** The data in one store, {@linkplain SourceData#isWhole whole}. */
    default SourceData whole(ShardWorkspace workspace) {
        return workspace.store(byHash(1, workspace));
    }

    /** The data as a method needs it, for so many shards and with so much space for replicas. */
    default SourceData readFor(ShardMethod method, int shards, double replication, ShardWorkspace workspace) {
        return method.needsWholeGraph() || replication > 0 ? whole(workspace) : inStores(shards, workspace);
    }
}
