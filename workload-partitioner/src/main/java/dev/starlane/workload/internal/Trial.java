package dev.starlane.workload.internal;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.cost.internal.ClientState;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.Deadline;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Resources;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.shard.ShardedSource;
import dev.starlane.engine.internal.shard.Shards;
import dev.starlane.engine.internal.source.LocalSource;
import dev.starlane.family.internal.Workload;
import dev.starlane.shard.internal.Layout;
import dev.starlane.store.internal.Store;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;

/**
 * Measures a layout by running a workload's patterns on its stores. The round trips and terms that pass between client
 * and shards are counted and priced at the cost model's usual link, so the result does not depend on what else this
 * machine is doing.
 */
final class Trial implements Shards {
    private static final int MOST_QUERIES = 200;
    private static final int MOST_ROWS = 100_000;
    private static final Duration TIMEOUT = Duration.ofSeconds(10);
    private static final int BYTES_PER_TERM = 4;
    private static final int BYTES_PER_REQUEST = 1000;

    private final List<Store> stores;
    private final Map<List<Triple>, int[]> requests = new HashMap<>();
    private long bytes;

    private Trial(List<Store> stores) {
        this.stores = stores;
    }

    /**
     * The mean seconds of the most frequent queries. Among equally frequent ones the choice is random, but always the same.
     *
     * @param asQuads whether patterns for named graphs run on their union, which both layouts of a comparison must allow
     */
    static double meanSeconds(
            Layout layout, List<Store> stores, Workload workload, boolean asQuads, Progress progress) {
        var prepared = new ShardedSource.Prepared(layout);
        List<Workload.Entry> shuffled = new ArrayList<>(workload.entries());
        Collections.shuffle(shuffled, new Random(0));
        var sample = new Workload(
                new Workload(shuffled).entries().stream().limit(MOST_QUERIES).toList());
        double seconds = 0;
        for (int i = 0; i < sample.entries().size(); i++) {
            progress.update("Measuring", i, sample.entries().size());
            Workload.Entry entry = sample.entries().get(i);
            for (List<Triple> patterns : entry.patterns()) {
                seconds += entry.frequency() * new Trial(stores).seconds(prepared, patterns, asQuads);
            }
        }
        return seconds / Math.max(1, sample.queries());
    }

    private double seconds(ShardedSource.Prepared layout, List<Triple> patterns, boolean asQuads) {
        QueryContext context = QueryContext.start(
                new Deadline(TIMEOUT), Resources.of(Runtime.getRuntime().maxMemory() / 4), null);
        DatasetSource dataset = layout.open(this, context);
        Subplan subplan = Subplan.of(patterns, List.of(), List.of(), variable -> true, MOST_ROWS, false);
        // A workload does not say which graph a pattern is for, so it runs on the first that has all its predicates.
        GraphSource graph = Stream.concat(
                        Stream.of(dataset.defaultGraph()),
                        asQuads
                                ? dataset.quads().stream()
                                : dataset.graphNames().stream().map(dataset::namedGraph))
                .filter(candidate -> patterns.stream().allMatch(pattern -> candidate.estimate(pattern) > 0))
                .findFirst()
                .orElse(GraphSource.EMPTY);
        try {
            Rows rows = graph.match(subplan, Batch.unit());
            for (long read = 0; read < MOST_ROWS; ) {
                Batch batch = rows.next();
                if (batch == null) break;
                read += batch.size();
            }
        } catch (StarlaneException e) {
            if (e.kind() != StarlaneException.Kind.TIMEOUT && e.kind() != StarlaneException.Kind.LIMIT) throw e;
            return (double) TIMEOUT.toSeconds();
        }
        // The shards of one sub-query are asked at once.
        int roundTrips = requests.values().stream()
                .mapToInt(byShard -> Arrays.stream(byShard).max().orElseThrow())
                .sum();
        return roundTrips * ClientState.ASSUMED.roundTripSeconds() + bytes / ClientState.ASSUMED.bytesPerSecond();
    }

    @Override
    public DatasetSource open(int shard, QueryContext context) {
        DatasetSource store = LocalSource.dataset(stores.get(shard), context);
        return new DatasetSource() {
            @Override
            public GraphSource defaultGraph() {
                return new Counted(store.defaultGraph(), shard);
            }

            @Override
            public Optional<GraphSource> quads() {
                return store.quads().map(quads -> new Counted(quads, shard));
            }

            @Override
            public Set<Node> graphNames() {
                return store.graphNames();
            }

            @Override
            public GraphSource namedGraph(Node name) {
                return new Counted(store.namedGraph(name), shard);
            }
        };
    }

    @Override
    public CompletableFuture<Optional<Batch>> inBackground(Supplier<Optional<Batch>> work) {
        return CompletableFuture.completedFuture(work.get());
    }

    private final class Counted implements GraphSource {
        private final GraphSource graph;

        private final int shard;

        Counted(GraphSource graph, int shard) {
            this.shard = shard;
            this.graph = graph;
        }

        @Override
        public Rows match(Subplan subplan, Batch keys) {
            requests.computeIfAbsent(subplan.patterns(), key -> new int[stores.size()])[shard]++;
            bytes += BYTES_PER_REQUEST;
            return graph.match(subplan, counted(keys)).map(this::counted);
        }

        private Batch counted(Batch batch) {
            bytes += (long) BYTES_PER_TERM * batch.size() * batch.columns().length;
            return batch;
        }

        @Override
        public long estimate(Triple pattern) {
            return graph.estimate(pattern);
        }
    }
}
