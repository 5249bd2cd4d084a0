package dev.starlane.workload.internal.method;

import dev.starlane.shard.internal.Feature;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** WawPart: clusters the queries, gives each feature to the cluster that needs it most, and balances (Priyadarshi, 2023). */
record WawPartMethod() implements FeatureMethod {
    /** Clustering takes cubic time. The features of rarer shapes go beside those that they are used with. */
    private static final int CLUSTERED_SHAPES = 1000;

    @Override
    public String name() {
        return "wawpart";
    }

    @Override
    public boolean needsWorkload() {
        return true;
    }

    @Override
    public boolean splitsPredicates() {
        return true;
    }

    @Override
    public Map<Feature, Integer> assign(FeatureTable table, Job job) {
        List<FeatureTable.Shape> needs = table.needs();
        List<IntList> clusters = Agglomeration.clusters(
                table.shapes().stream()
                        .limit(CLUSTERED_SHAPES)
                        .map(FeatureTable.Shape::features)
                        .toList(),
                job.linkage(),
                job.shards());
        List<Map<Feature, Double>> scores = clusters.stream()
                .map(cluster -> scores(cluster.intStream().mapToObj(needs::get).toList(), table))
                .toList();
        Map<Object, List<Feature>> groups = new LinkedHashMap<>();
        for (Feature feature : new CoOccurrence(needs).features()) {
            Object owner = IntStream.range(0, scores.size())
                    .boxed()
                    .filter(cluster -> scores.get(cluster).containsKey(feature))
                    .max(Comparator.comparingDouble(
                            cluster -> scores.get(cluster).getOrDefault(feature, 0.0)))
                    .map(Object.class::cast)
                    .orElse(feature);
            groups.computeIfAbsent(owner, key -> new ArrayList<>()).add(feature);
        }
        return Packing.pack(table, job.shards(), groups.values());
    }

    /** The joins that a cluster's queries have with each feature. Their peers' share of the triples decides a tie. */
    private static Map<Feature, Double> scores(List<FeatureTable.Shape> cluster, FeatureTable table) {
        Map<Feature, Double> scores = new HashMap<>();
        double triples = (double) table.triples();
        for (FeatureTable.Shape shape : cluster) {
            long size = shape.features().stream().mapToLong(table::size).sum();
            for (Feature feature : shape.features()) {
                double peers = shape.features().size() - 1 + (size - table.size(feature)) / triples;
                scores.merge(feature, shape.frequency() * peers, Double::sum);
            }
        }
        return scores;
    }
}
