package dev.starlane.family.internal;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.jena.graph.Triple;

/** Some queries, reduced to their basic graph patterns, the most frequent first. */
public record Workload(List<Entry> entries) {
    public static final Workload NONE = new Workload(List.of());

    /** One distinct query. */
    public record Entry(List<List<Triple>> patterns, long frequency) {}

    public Workload {
        entries = entries.stream()
                .sorted(Comparator.comparingLong(entry -> -entry.frequency))
                .toList();
    }

    /** The queries, counting repeats. */
    public long queries() {
        return entries.stream().mapToLong(Entry::frequency).sum();
    }

    /** The partition of each star that can match in a graph, and how often the queries have such a star. */
    public Map<PartitionKey, Long> partitions(Catalog catalog) {
        Map<PartitionKey, Long> uses = new LinkedHashMap<>();
        for (Entry entry : entries) {
            for (List<Triple> pattern : entry.patterns) {
                pattern.stream()
                        .filter(triple -> triple.getPredicate().isURI())
                        .collect(Collectors.groupingBy(Triple::getSubject, LinkedHashMap::new, Collectors.toList()))
                        .values()
                        .forEach(star -> catalog.partitionOf(star)
                                .ifPresent(key -> uses.merge(key, entry.frequency, Long::sum)));
            }
        }
        uses.keySet().removeIf(key -> catalog.select(key).subjects() == 0);
        return uses;
    }
}
