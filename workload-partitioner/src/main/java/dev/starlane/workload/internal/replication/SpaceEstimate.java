package dev.starlane.workload.internal.replication;

import dev.starlane.hdt.internal.TermSource;
import dev.starlane.shard.internal.Replica;
import dev.starlane.workload.internal.method.Placement;
import dev.starlane.workload.internal.method.PredicateScan;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.ToLongFunction;

/** Estimates the bytes that replicas add to the shards' HDT files. For one thread. */
final class SpaceEstimate {
    private static final int TRIPLE_BYTES = 3;

    /** A shard has only some of a term's neighbours to share a prefix with. */
    private static final int NEIGHBOUR_DISTANCE = 4;

    private static final int DICTIONARY_BLOCK = 16;

    private final Borders borders;
    private final TermSource terms;
    private final TermSource neighbours;
    private final int[] termBytes;
    private final BitSet[] ownTerms;

    SpaceEstimate(PredicateScan triples, Placement.Homes homes, Borders borders, int shards) {
        this.borders = borders;
        this.terms = triples.graph().dictionary().reader();
        this.neighbours = triples.graph().dictionary().reader();
        this.termBytes = new int[triples.graph().dictionary().maxId() + 1];
        this.ownTerms = Copies.sets(shards);
        for (int number = 1; number <= triples.predicates(); number++) {
            int predicate = number;
            triples.forEach(predicate, (subject, object, ordinal) -> {
                BitSet held = ownTerms[homes.of(subject, predicate, object)];
                held.set(subject);
                held.set(object);
            });
        }
    }

    /** Starts to add up replicas, counting once what several of them copy. */
    ToLongFunction<Replica> tally() {
        BitSet[] held = Arrays.stream(ownTerms).map(set -> (BitSet) set.clone()).toArray(BitSet[]::new);
        Copies copies = Copies.none(held.length);
        long[] bytes = new long[1];
        return replica -> {
            BitSet[] copied = replica.idOnly() ? copies.idOnly() : copies.full();
            borders.forEachCopy(replica, (shard, subject, object, ordinal) -> {
                if (copied[shard].get(ordinal)) return;
                copied[shard].set(ordinal);
                bytes[0] +=
                        TRIPLE_BYTES + add(subject, held[shard]) + (replica.idOnly() ? 0 : add(object, held[shard]));
            });
            return bytes[0];
        };
    }

    private int add(int term, BitSet held) {
        if (held.get(term)) return 0;
        held.set(term);
        if (termBytes[term] == 0) {
            int length = terms.read(term);
            int other = neighbours.read(Math.max(1, term - NEIGHBOUR_DISTANCE));
            int shared = Math.max(0, Arrays.mismatch(terms.bytes(), 0, length, neighbours.bytes(), 0, other));
            termBytes[term] = 2 + length - shared + shared / DICTIONARY_BLOCK;
        }
        return termBytes[term];
    }
}
