package dev.starlane.workload.internal;

import dev.starlane.hdt.internal.Terms;
import dev.starlane.shard.internal.Layout;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import dev.starlane.workload.internal.method.Job;
import dev.starlane.workload.internal.method.Placement;
import dev.starlane.workload.internal.method.PredicateScan;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/** Counts what each shard owns. */
public final class Census {
    private Census() {}

    static List<Layout.Shard> of(Job job, Placement placement) {
        List<List<Layout.GraphCounts>> shards = Stream.<List<Layout.GraphCounts>>generate(ArrayList::new)
                .limit(job.shards())
                .toList();
        for (StoredGraph graph : job.store().graphs()) {
            List<List<Layout.Count>> counts =
                    count(new PredicateScan(graph.triples()), placement.homes().get(graph.index()), job.shards());
            for (int shard = 0; shard < job.shards(); shard++) {
                // A store has its default graph even if that is empty, and no other.
                if (graph.name() == null || !counts.get(shard).isEmpty()) {
                    shards.get(shard).add(new Layout.GraphCounts(nameOf(graph), counts.get(shard)));
                }
            }
        }
        return shards.stream().map(Layout.Shard::new).toList();
    }

    /** The same for a finished shard that has no replicas. */
    public static Layout.Shard of(Store store) {
        return new Layout.Shard(store.graphs().stream()
                .map(graph -> new Layout.GraphCounts(
                        nameOf(graph),
                        count(new PredicateScan(graph.triples()), (subject, predicate, object) -> 0, 1)
                                .get(0)))
                .toList());
    }

    private static @Nullable String nameOf(StoredGraph graph) {
        Node name = graph.name();
        return name == null ? null : Terms.text(name);
    }

    private static List<List<Layout.Count>> count(PredicateScan scan, Placement.Homes homes, int shards) {
        List<List<Layout.Count>> counts = Stream.<List<Layout.Count>>generate(ArrayList::new)
                .limit(shards)
                .toList();
        BitSet[] objects = Stream.generate(BitSet::new).limit(shards).toArray(BitSet[]::new);
        for (int number = 1; number <= scan.predicates(); number++) {
            int predicate = number;
            int[] triples = new int[shards];
            int[] subjects = new int[shards];
            int[] lastSubject = new int[shards];
            scan.forEach(predicate, (subject, object, ordinal) -> {
                int shard = homes.of(subject, predicate, object);
                triples[shard]++;
                if (lastSubject[shard] != subject) subjects[shard]++;
                lastSubject[shard] = subject;
                objects[shard].set(object);
            });
            String iri = scan.iri(predicate);
            for (int shard = 0; shard < shards; shard++) {
                if (triples[shard] > 0) {
                    counts.get(shard)
                            .add(new Layout.Count(iri, triples[shard], subjects[shard], objects[shard].cardinality()));
                }
                objects[shard].clear();
            }
        }
        return counts;
    }
}
