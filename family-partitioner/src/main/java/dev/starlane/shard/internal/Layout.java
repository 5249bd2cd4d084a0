package dev.starlane.shard.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a dataset is spread over shards.
 *
 * @param method the one that made it, and adapts it
 * @param replication the space that replicas may take, as a share of the shards without them
 */
public record Layout(String method, Rule rule, double replication, List<Replica> replicas, List<Shard> shards) {
    /** The triples that a shard owns with one predicate, and their distinct subjects and objects. */
    public record Count(String predicate, int triples, int subjects, int objects) {}

    /**
     * What a shard owns of one graph.
     *
     * @param name in the form of {@link Terms}; null for the default graph
     */
    public record GraphCounts(@Nullable String name, List<Count> counts) {
        public long triples() {
            return counts.stream().mapToLong(Count::triples).sum();
        }
    }

    /** What a shard owns, with the graphs in the order of its store. */
    public record Shard(List<GraphCounts> graphs) {
        public long triples() {
            return graphs.stream().mapToLong(GraphCounts::triples).sum();
        }
    }

    public Layout {
        replicas = List.copyOf(replicas);
        shards = List.copyOf(shards);
        if (shards.size() != rule.shards()) {
            throw new IllegalArgumentException("the rule is for another number of shards");
        }
    }

    /** Whether the shards' default graphs have triples that are no part of the dataset. */
    public boolean hasIdOnlyCopies() {
        return replicas.stream().anyMatch(Replica::idOnly);
    }
}
