package dev.starlane.workload.internal.method;

import dev.starlane.shard.internal.Feature;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** How often features occur in queries, alone and in pairs: a weighted graph. */
public final class CoOccurrence {
    private final Map<Feature, Long> uses = new LinkedHashMap<>();
    private final Map<Feature, Map<Feature, Long>> weights = new HashMap<>();

    /** Two features, and the queries that have both. */
    public record Edge(Feature first, Feature second, long weight) {}

    public CoOccurrence(List<FeatureTable.Shape> shapes) {
        for (FeatureTable.Shape shape : shapes) {
            for (Feature feature : shape.features()) {
                uses.merge(feature, shape.frequency(), Long::sum);
                Map<Feature, Long> row = weights.computeIfAbsent(feature, key -> new LinkedHashMap<>());
                for (Feature other : shape.features()) {
                    if (!other.equals(feature)) row.merge(other, shape.frequency(), Long::sum);
                }
            }
        }
    }

    /** In order of first appearance. */
    public List<Feature> features() {
        return List.copyOf(uses.keySet());
    }

    long uses(Feature feature) {
        return uses.getOrDefault(feature, 0L);
    }

    Map<Feature, Long> neighbours(Feature feature) {
        return weights.getOrDefault(feature, Map.of());
    }

    /** Each edge once, the heaviest first. */
    public List<Edge> edges() {
        List<Edge> edges = new ArrayList<>();
        Set<Feature> done = new HashSet<>();
        for (Feature feature : uses.keySet()) {
            done.add(feature);
            neighbours(feature).forEach((other, weight) -> {
                if (!done.contains(other)) edges.add(new Edge(feature, other, weight));
            });
        }
        edges.sort(Comparator.comparingLong(edge -> -edge.weight));
        return edges;
    }
}
