package dev.starlane.engine.internal.source;

import static java.util.Objects.requireNonNull;

import dev.starlane.cost.internal.Plan;
import dev.starlane.cost.internal.Site;
import dev.starlane.cost.internal.Star;
import dev.starlane.cost.internal.Step;
import dev.starlane.cost.internal.Work;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.Lookup;
import dev.starlane.engine.internal.MemoryBudget;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.Trace;
import dev.starlane.hdt.internal.IdPattern;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.jspecify.annotations.Nullable;

/**
 * A graph at hand: a store's, or a shipped partition. Matching runs on its own IDs; a term is translated to or from
 * the query's IDs once, and only if it crosses that border.
 */
public final class LocalSource implements GraphSource {
    private static final int STEPS_BETWEEN_CHECKS = 200_000;

    private final IndexedGraph graph;
    private final QueryContext context;
    private final TermDictionary.Reader reader;
    private final boolean sameIds;
    private final Int2IntOpenHashMap toQuery = new Int2IntOpenHashMap();
    private final Int2IntOpenHashMap toGraph = new Int2IntOpenHashMap();
    private final MemoryBudget.Account memory;

    /** Hears of each slice of matching. */
    public interface Observer {
        /** The work is in the cost model's steps, translation included. */
        void matched(Trace.Profile profile, long steps, long nanos);
    }

    public LocalSource(IndexedGraph graph, QueryContext context) {
        this.graph = graph;
        this.context = context;
        this.reader = graph.dictionary().reader();
        this.sameIds = context.terms().isBasedOn(graph.dictionary());
        this.memory = context.memory().account("its terms");
    }

    /** A store's graphs. The query should be based on the default graph's dictionary. */
    public static DatasetSource dataset(Store store, QueryContext context) {
        Map<Node, IndexedGraph> named = new LinkedHashMap<>();
        for (StoredGraph stored : store.graphs()) {
            Node name = stored.name();
            if (name != null) named.put(name, stored.triples());
        }
        return DatasetSource.of(
                new LocalSource(store.graphs().get(0).triples(), context),
                named.keySet(),
                name -> new LocalSource(requireNonNull(named.get(name)), context));
    }

    /** The exact matches of a pattern's constants in a graph. */
    public static long count(IndexedGraph graph, TermDictionary.Reader terms, Triple pattern) {
        ToIntFunction<Node> id = node -> node.isConcrete() ? IdPattern.orAbsent(terms.locate(node)) : TripleCursor.ANY;
        return graph.cursor()
                .open(
                        id.applyAsInt(pattern.getSubject()),
                        id.applyAsInt(pattern.getPredicate()),
                        id.applyAsInt(pattern.getObject()))
                .count();
    }

    @Override
    public Rows match(Lookup lookup, Batch keys) {
        List<Step> steps = Star.decompose(lookup.patterns()).stream()
                .map(star -> new Step(star, Site.LOCAL, List.of(), 0, 0, "the graph is at hand"))
                .toList();
        return match(
                lookup.head(Plan.patternsOf(steps), lookup.inputs()),
                keys,
                (profile, work, nanos) -> context.trace().record(steps, profile));
    }

    /** As {@link #match(Lookup, Batch)}, for a caller that keeps the trace itself. */
    public Rows match(Lookup lookup, Batch keys, Observer observer) {
        Scan.Prepared prepared =
                Scan.Prepared.of(graph, lookup, sameIds ? keys : keys.translate(variable -> true, this::toGraph));
        Scan scan = prepared.start(prepared.chooseOrder(), context);
        return new Rows() {
            private int rows = (int) Math.max(16, Math.min(lookup.limit(), Batch.ROWS));

            @Override
            public @Nullable Batch next() {
                while (!scan.isDone()) {
                    long started = System.nanoTime();
                    long before = scan.steps() + (long) Work.STEPS_PER_TERM * toQuery.size();
                    Batch batch = scan.next(rows, STEPS_BETWEEN_CHECKS);
                    if (!sameIds) batch = batch.translate(lookup.outputs()::contains, LocalSource.this::toQuery);
                    rows = Math.min(rows * 4, Batch.ROWS);
                    memory.set(24L * (toQuery.size() + toGraph.size()));
                    observer.matched(
                            scan.takeProfile(),
                            scan.steps() + (long) Work.STEPS_PER_TERM * toQuery.size() - before,
                            System.nanoTime() - started);
                    if (batch.size() > 0) return batch;
                }
                return null;
            }
        };
    }

    /** For a source that is used once: gives back the memory of its translations when {@code rows} have ended. */
    public Rows heldFor(Rows rows) {
        return memory.heldFor(rows);
    }

    @Override
    public long estimate(Triple pattern) {
        return count(graph, reader, pattern);
    }

    private int toQuery(int id) {
        int known = toQuery.get(id);
        if (known == 0) {
            int length = reader.read(id);
            known = context.terms().id(reader.bytes(), length);
            toQuery.put(id, known);
        }
        return known;
    }

    private int toGraph(int id) {
        int known = toGraph.get(id);
        if (known == 0) {
            known = IdPattern.orAbsent(reader.locate(context.terms().term(id)));
            toGraph.put(id, known);
        }
        return known;
    }
}
