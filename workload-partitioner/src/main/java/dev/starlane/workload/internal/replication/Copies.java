package dev.starlane.workload.internal.replication;

import dev.starlane.shard.internal.Replica;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/**
 * The triples of the default graph that each shard holds beside its own, by their {@link PredicateScan} ordinals.
 *
 * @param replicas what they add up to
 */
public record Copies(List<Replica> replicas, BitSet[] full, BitSet[] idOnly) {
    public static Copies none(int shards) {
        return new Copies(List.of(), sets(shards), sets(shards));
    }

    static Copies of(List<Replica> replicas, Borders borders, int shards) {
        var copies = new Copies(replicas, sets(shards), sets(shards));
        for (Replica replica : replicas) {
            BitSet[] sets = replica.idOnly() ? copies.idOnly : copies.full;
            borders.forEachCopy(replica, (shard, subject, object, ordinal) -> sets[shard].set(ordinal));
        }
        return copies;
    }

    static BitSet[] sets(int count) {
        return Stream.generate(BitSet::new).limit(count).toArray(BitSet[]::new);
    }

    public long fullCount() {
        return Arrays.stream(full).mapToLong(BitSet::cardinality).sum();
    }

    public long idOnlyCount() {
        return Arrays.stream(idOnly).mapToLong(BitSet::cardinality).sum();
    }
}
