package dev.starlane.workload.internal.method;

import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.workload.internal.graph.Kway;
import dev.starlane.workload.internal.graph.NodeGraph;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** By subject, with linked subjects together and about as many triples on each shard. */
record KwayMethod() implements ShardMethod {
    /** A graph of less than this share of one shard stays whole. */
    private static final double SMALL_GRAPH = 0.05;

    @Override
    public String name() {
        return "kway";
    }

    @Override
    public boolean needsWholeGraph() {
        return true;
    }

    @Override
    public Placement place(Job job) {
        List<IndexedGraph> graphs = job.graphs();
        double share = graphs.stream().mapToDouble(IndexedGraph::tripleCount).sum() / job.shards();
        long[] loads = new long[job.shards()];
        List<int[]> homes = new ArrayList<>();
        Set<String> partitioners = new LinkedHashSet<>();
        long cutEdges = 0;
        for (IndexedGraph graph : graphs) {
            int[] weights = new int[graph.dictionary().subjectCount()];
            for (int i = 0; i < weights.length; i++) {
                int node = i;
                graph.forEachPredicate(node + 1, (predicate, triples) -> weights[node] += triples);
            }
            int[] parts = new int[weights.length];
            if (graph.tripleCount() <= SMALL_GRAPH * share) {
                Arrays.fill(parts, Packing.lightest(loads));
            } else {
                Kway cut = Kway.of(links(graph), weights, job.shards(), job.metis(), job.seed());
                parts = cut.parts();
                partitioners.add(cut.partitioner());
                cutEdges += cut.cutEdges();
            }
            for (int node = 0; node < parts.length; node++) loads[parts[node]] += weights[node];
            homes.add(parts);
        }
        return Placement.bySubject(
                job,
                homes,
                partitioners.isEmpty()
                        ? ""
                        : "Partitioned by " + String.join(" and ", partitioners) + ", which cut " + cutEdges
                                + " links");
    }

    /** An object that is no subject has no triples to be near. */
    private static NodeGraph links(IndexedGraph graph) {
        int subjects = graph.dictionary().subjectCount();
        return NodeGraph.of(subjects, visitor -> {
            for (TripleCursor all = graph.cursor().open(TripleCursor.ANY, TripleCursor.ANY, TripleCursor.ANY);
                    all.next(); ) {
                if (all.object() <= subjects) visitor.visit(all.subject() - 1, all.object() - 1);
            }
        });
    }
}
