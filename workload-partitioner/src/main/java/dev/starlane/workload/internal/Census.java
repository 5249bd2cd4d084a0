package dev.starlane.workload.internal;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.shard.internal.Layout;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import dev.starlane.workload.internal.method.Job;
import dev.starlane.workload.internal.method.Placement;
import dev.starlane.workload.internal.method.PredicateScan;
import dev.starlane.workload.internal.method.SourceData;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Counts what each shard owns, without listing its named graphs. */
public final class Census {
    private static final int TRIPLES = 0;
    private static final int SUBJECTS = 1;
    private static final int OBJECTS = 2;
    private static final int FIGURES = 3;

    private Census() {}

    /** Counts a finished shard that has no replicas. */
    public static Layout.Shard of(Store store) {
        return Layout.Shard.unlisted(
                counts(store.defaultGraph()),
                store.quads().map(Census::counts).orElse(List.of()),
                store.graphCount() - 1,
                store.hasUnionDefault());
    }

    private static List<Layout.Count> counts(StoredGraph table) {
        return table.catalog().predicates().stream()
                .map(one -> new Layout.Count(one.iri(), one.triples(), one.subjects(), one.objects()))
                .toList();
    }

    /** Adds what only its store tells to the counts of a shard with replicas, whose catalog has the copies too. */
    static Layout.Shard of(Store store, Layout.Shard designed) {
        return Layout.Shard.unlisted(
                designed.graphs().get(0).counts(), designed.quads(), store.graphCount() - 1, store.hasUnionDefault());
    }

    /** Counts shards that have yet to be written. A term that several tables have counts once for each. */
    static List<Layout.Shard> of(Job job, Placement placement, Progress progress) {
        Map<String, long[]> unnamed = new TreeMap<>();
        Map<String, long[]> named = new TreeMap<>();
        List<SourceData.Table> tables = job.data().tables();
        for (int table = 0; table < tables.size(); table++) {
            progress.update("Counting", table, tables.size());
            count(
                    tables.get(table).stored().triples(),
                    placement.homes().apply(table),
                    job.shards(),
                    tables.get(table).isDefaultGraph() ? unnamed : named);
        }
        boolean union = job.data().unionDefault();
        if (union) {
            named.forEach((predicate, figures) -> {
                long[] sum = unnamed.computeIfAbsent(predicate, key -> new long[figures.length]);
                Arrays.setAll(sum, at -> sum[at] + figures[at]);
            });
        }
        return IntStream.range(0, job.shards())
                .mapToObj(shard -> Layout.Shard.unlisted(counts(unnamed, shard), counts(named, shard), 0, union))
                .toList();
    }

    /** Adds to the figures of each predicate, of which there are {@link #FIGURES} for each shard. */
    private static void count(IndexedGraph graph, Placement.Homes homes, int shards, Map<String, long[]> totals) {
        var scan = new PredicateScan(graph);
        long[][] figures = new long[scan.predicates() + 1][];
        // In both orders, the triples with one predicate and one term follow each other.
        long[] lastPair = new long[shards];
        for (int number = 1; number <= scan.predicates(); number++) {
            int predicate = number;
            figures[predicate] = totals.computeIfAbsent(scan.iri(predicate), iri -> new long[FIGURES * shards]);
            scan.forEach(predicate, (subject, object, ordinal) -> {
                int shard = homes.of(subject, predicate, object);
                figures[predicate][FIGURES * shard + TRIPLES]++;
                if (isNewPair(lastPair, shard, predicate, subject)) figures[predicate][FIGURES * shard + SUBJECTS]++;
            });
        }
        Arrays.fill(lastPair, 0);
        TermDictionary dictionary = graph.dictionary();
        TripleCursor triples = graph.cursor();
        for (int number = 1; number <= dictionary.objectCount(); number++) {
            int object = dictionary.objectTerm(number);
            for (triples.open(TripleCursor.ANY, TripleCursor.ANY, object); triples.next(); ) {
                int predicate = dictionary.predicateNumber(triples.predicate());
                int shard = homes.of(triples.subject(), predicate, object);
                if (isNewPair(lastPair, shard, predicate, object)) figures[predicate][FIGURES * shard + OBJECTS]++;
            }
        }
    }

    private static boolean isNewPair(long[] lastPair, int shard, int predicate, int term) {
        long before = lastPair[shard];
        lastPair[shard] = ((long) predicate << Integer.SIZE) | term;
        return lastPair[shard] != before;
    }

    private static List<Layout.Count> counts(Map<String, long[]> totals, int shard) {
        List<Layout.Count> counts = new ArrayList<>();
        totals.forEach((predicate, figures) -> {
            int at = FIGURES * shard;
            if (figures[at + TRIPLES] > Integer.MAX_VALUE) {
                throw new StarlaneException(
                        StarlaneException.Kind.LIMIT,
                        ShardMap.nameOf(shard) + " would have more triples with " + predicate
                                + " than a store holds; use more shards, or the method hash");
            }
            if (figures[at + TRIPLES] > 0) {
                counts.add(new Layout.Count(predicate, (int) figures[at + TRIPLES], (int) figures[at + SUBJECTS], (int)
                        figures[at + OBJECTS]));
            }
        });
        return counts;
    }
}
