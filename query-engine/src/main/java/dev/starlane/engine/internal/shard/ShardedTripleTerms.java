package dev.starlane.engine.internal.shard;

import dev.starlane.cost.internal.Site;
import dev.starlane.cost.internal.Star;
import dev.starlane.cost.internal.Step;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.reduce.Reducer;
import dev.starlane.engine.internal.source.MergedSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.jena.graph.Triple;

/**
 * The union of the shards' tables of triple terms, for one triple pattern at a time. A term is in the table of each shard
 * that mentions it, so no rule routes a lookup, and answers overlap.
 *
 * @param holders the shards that have triple terms
 */
record ShardedTripleTerms(Shards shards, List<Integer> holders, QueryContext context) implements GraphSource {
    /** Empty unless each of the first {@code count} shards has a table. */
    static Optional<GraphSource> of(Shards shards, int count, QueryContext context) {
        List<Integer> holders = new ArrayList<>();
        for (int shard = 0; shard < count; shard++) {
            Optional<GraphSource> table = shards.open(shard, context).tripleTerms();
            if (table.isEmpty()) return table;
            if (!table.get().isKnownEmpty()) holders.add(shard);
        }
        return Optional.of(new ShardedTripleTerms(shards, holders, context));
    }

    @Override
    public Rows match(Subplan pattern, Batch keys) {
        if (pattern.patterns().size() != 1) throw new IllegalArgumentException("a lookup has one triple pattern");
        Subplan whole =
                Subplan.of(pattern.match(), pattern.inputs(), variable -> true, pattern.limit(), pattern.existence());
        List<ShardScan> scans = holders.stream()
                .map(shard -> new ShardScan(shards, own -> table(shard, own), whole, keys, null, context))
                .toList();
        var step =
                new Step(new Star(pattern.patterns()), Site.SHARD, List.of(), 0, 0, "any shard may have a triple term");
        context.trace().record(step, 0, 0);
        return MergedSource.distinct(ShardScan.union(scans, whole.limit(), context), whole, context)
                .map(batch -> {
                    context.trace().record(step, 0, batch.size());
                    return batch.project(Reducer.columns(pattern));
                });
    }

    private GraphSource table(int shard, QueryContext own) {
        return shards.open(shard, own).tripleTerms().orElseThrow();
    }

    @Override
    public long estimate(Triple pattern) {
        return holders.stream()
                .mapToLong(shard -> table(shard, context).estimate(pattern))
                .sum();
    }

    @Override
    public boolean isKnownEmpty() {
        return holders.isEmpty();
    }
}
