package dev.starlane.workload.internal.replication;

import dev.starlane.cost.internal.Colocation;
import dev.starlane.cost.internal.ShardedGraph;
import dev.starlane.family.internal.Workload;
import dev.starlane.shard.internal.End;
import dev.starlane.shard.internal.Feature;
import dev.starlane.shard.internal.Layout;
import dev.starlane.shard.internal.Replica;
import dev.starlane.workload.internal.method.FeatureTable;
import dev.starlane.workload.internal.method.Job;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.jena.graph.Triple;

/**
 * The joins of a workload. A vertex is a normalized pattern, which is a feature, and an edge weighs as much as the
 * queries that join its two ends. A path of one or two edges that leaves its first shard is a replica worth having, and
 * the weight of the queries that follow it all the way is its <em>engagement level</em>.
 */
final class GlobalQueryGraph {
    /** The paths of a larger pattern are too many to list. */
    private static final int MOST_PATTERNS = 32;

    private final FeatureTable table;
    private final ShardedGraph layout;
    private final Map<Replica, Long> engagement = new LinkedHashMap<>();

    private GlobalQueryGraph(FeatureTable table, ShardedGraph layout) {
        this.table = table;
        this.layout = layout;
    }

    /** The replicas, all full ones, that would spare a layout without any some distributed join. */
    static Map<Replica, Long> engagementLevels(Job job, Layout layout) {
        var graph = new GlobalQueryGraph(new FeatureTable(job, true, Set.of()), ShardedGraph.of(layout, null));
        for (Workload.Entry entry : job.workload().entries()) {
            entry.patterns().stream()
                    .filter(patterns -> patterns.size() <= MOST_PATTERNS)
                    .flatMap(graph::paths)
                    .distinct()
                    .forEachOrdered(path -> graph.engagement.merge(path, entry.frequency(), Long::sum));
        }
        return graph.engagement;
    }

    private Stream<Replica> paths(List<Triple> patterns) {
        List<Replica> paths = new ArrayList<>();
        for (Triple anchor : patterns) {
            Optional<Feature> start = table.featureOf(anchor);
            if (start.isEmpty() || layout.homes(anchor).isEmpty()) continue;
            List<Triple> elsewhere = new ArrayList<>(patterns);
            elsewhere.removeAll(new Colocation(layout, anchor, patterns).patterns());
            for (Triple first : elsewhere) {
                hop(anchor, first).ifPresent(out -> {
                    paths.add(new Replica(start.get(), List.of(out), false));
                    elsewhere.stream()
                            .filter(second ->
                                    !second.equals(first) && hop(anchor, second).isEmpty())
                            .flatMap(second -> hop(first, second).stream())
                            .forEachOrdered(on -> paths.add(new Replica(start.get(), List.of(out, on), false)));
                });
            }
        }
        return paths.stream();
    }

    private Optional<Replica.Hop> hop(Triple from, Triple to) {
        for (End near : End.values()) {
            for (End far : End.values()) {
                if (near.of(from).isVariable() && near.of(from).equals(far.of(to))) {
                    return table.featureOf(to).map(feature -> new Replica.Hop(near, far, feature));
                }
            }
        }
        return Optional.empty();
    }
}
