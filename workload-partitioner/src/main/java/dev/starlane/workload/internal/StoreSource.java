package dev.starlane.workload.internal;

import dev.starlane.Progress;
import dev.starlane.shard.internal.Replica;
import dev.starlane.store.internal.Store;
import dev.starlane.workload.internal.method.SourceData;
import java.util.List;
import java.util.function.Consumer;

/**
 * A store, or the stores of a shard directory.
 *
 * @param replicas the copies that the stores have of each other's triples
 */
public record StoreSource(SourceData data, List<Replica> replicas) implements ShardSource {
    /** Stores that were built with the union for their default graph keep it. */
    public static StoreSource of(List<Store> stores, List<Replica> replicas, boolean unionDefault) {
        return new StoreSource(
                new SourceData(stores, unionDefault || stores.stream().anyMatch(Store::hasUnionDefault)), replicas);
    }

    @Override
    public ShardSpools byHash(int shards, ShardWorkspace workspace) {
        ShardSpools spools = workspace.spools(shards, data.unionDefault());
        spools.declare(data.prefixes());
        forEach(spools.byHash(), workspace.progress());
        return spools;
    }

    /** Gives every statement of the dataset, and again for each full copy of it. */
    void forEach(Consumer<Statement> receiver, Progress progress) {
        boolean hasIdOnlyCopies = replicas.stream().anyMatch(Replica::idOnly);
        var onTriple = new TripleProgress("Placing triples", data, progress);
        for (SourceData.Table table : data.tables()) {
            boolean sifts = hasIdOnlyCopies && table.isDefaultGraph();
            new TableReader(table)
                    .forEach(
                            statement -> {
                                if (!sifts || !Replica.isIdPredicate(statement.predicate())) receiver.accept(statement);
                            },
                            onTriple);
        }
    }

    /** Shards with replicas were made from one store, so they fit one again, in which each triple counts once. */
    @Override
    public SourceData inStores(int pieces, ShardWorkspace workspace) {
        return replicas.isEmpty() ? data : whole(workspace);
    }

    @Override
    public SourceData whole(ShardWorkspace workspace) {
        return replicas.isEmpty() && data.isWhole() ? data : ShardSource.super.whole(workspace);
    }
}
