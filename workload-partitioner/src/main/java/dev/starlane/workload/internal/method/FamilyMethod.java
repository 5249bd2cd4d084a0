package dev.starlane.workload.internal.method;

import static java.util.Objects.requireNonNull;

import dev.starlane.store.internal.StoredGraph;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** By the subject's family, the largest first, each to the smallest shard. */
record FamilyMethod() implements ShardMethod {
    @Override
    public String name() {
        return "family";
    }

    @Override
    public boolean needsWholeGraph() {
        return true;
    }

    @Override
    public Placement place(Job job) {
        long[] loads = new long[job.shards()];
        List<int[]> homes = new ArrayList<>();
        for (SourceData.Table table : job.data().tables()) {
            StoredGraph graph = table.stored();
            Map<IntList, Integer> families = new HashMap<>();
            graph.catalog().families().stream()
                    .sorted(Comparator.comparingLong(family -> -family.tripleCount()))
                    .forEachOrdered(family -> {
                        int shard = Packing.lightest(loads);
                        loads[shard] += family.tripleCount();
                        families.put(IntList.of(family.predicates()), shard);
                    });
            var predicates = new IntArrayList();
            int[] parts = new int[graph.triples().dictionary().subjectCount()];
            for (int i = 0; i < parts.length; i++) {
                predicates.clear();
                graph.triples().forEachPredicate(i + 1, (number, triples) -> predicates.add(number - 1));
                parts[i] = requireNonNull(families.get(predicates));
            }
            homes.add(parts);
        }
        return Placement.bySubject(job, homes, "");
    }
}
