package dev.starlane.workload.internal.replication;

import dev.starlane.shard.internal.End;
import dev.starlane.shard.internal.Feature;
import dev.starlane.shard.internal.Replica;
import dev.starlane.workload.internal.method.Placement;
import dev.starlane.workload.internal.method.PredicateScan;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Finds the triples of the default graph that a replica brings to each shard. For one thread. */
final class Borders {
    private final PredicateScan triples;
    private final Placement.Homes homes;
    private final int shards;
    private final Map<List<Object>, BitSet[]> frontiers = new HashMap<>();

    /** Receives a triple that a shard reaches. */
    interface Visitor {
        void visit(int shard, int subject, int object, int ordinal);
    }

    Borders(PredicateScan triples, Placement.Homes homes, int shards) {
        this.triples = triples;
        this.homes = homes;
        this.shards = shards;
    }

    /** An ID-only copy is made of a shard's own triples too, as a sub-query asks for the copies alone. */
    void forEachCopy(Replica replica, Visitor visitor) {
        int predicate = triples.numberOf(replica.lastHop().feature().predicate());
        forEachReached(replica.anchor(), replica.hops(), (shard, subject, object, ordinal) -> {
            if (replica.idOnly() || homes.of(subject, predicate, object) != shard) {
                visitor.visit(shard, subject, object, ordinal);
            }
        });
    }

    private void forEachReached(Feature anchor, List<Replica.Hop> hops, Visitor visitor) {
        if (hops.isEmpty()) {
            int predicate = triples.numberOf(anchor.predicate());
            triples.forEach(
                    anchor,
                    (subject, object, ordinal) ->
                            visitor.visit(homes.of(subject, predicate, object), subject, object, ordinal));
            return;
        }
        Replica.Hop last = hops.get(hops.size() - 1);
        BitSet[] frontier = frontier(anchor, hops.subList(0, hops.size() - 1), last.from());
        triples.forEach(last.feature(), (subject, object, ordinal) -> {
            for (int shard = 0; shard < shards; shard++) {
                if (frontier[shard].get(last.to().of(subject, object))) visitor.visit(shard, subject, object, ordinal);
            }
        });
    }

    /** For each shard, the terms at one end of the triples that a path reaches. */
    private BitSet[] frontier(Feature anchor, List<Replica.Hop> hops, End end) {
        List<Object> key = List.of(anchor, hops, end);
        BitSet[] known = frontiers.get(key);
        if (known != null) return known;
        BitSet[] terms = Copies.sets(shards);
        forEachReached(anchor, hops, (shard, subject, object, ordinal) -> terms[shard].set(end.of(subject, object)));
        frontiers.put(key, terms);
        return terms;
    }
}
