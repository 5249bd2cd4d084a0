package dev.starlane.engine.internal.source;

import static java.util.Objects.requireNonNull;

import dev.starlane.cost.internal.Plan;
import dev.starlane.cost.internal.Site;
import dev.starlane.cost.internal.Star;
import dev.starlane.cost.internal.Step;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.Placement;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.loop.LoopRun;
import dev.starlane.engine.internal.plan.PlanNode.Modifier;
import dev.starlane.engine.internal.plan.Sequel;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.hdt.internal.IdPattern;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.hdt.internal.TripleCursor;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToIntFunction;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.jspecify.annotations.Nullable;

/** A graph at hand: a store's, or a shipped partition. It runs any subplan, on its own IDs. */
public final class LocalSource implements GraphSource {
    private static final String REASON = "the graph is at hand";

    /** A reducer's quantum has room for many rows, as what it holds it need not hand on twice. */
    private static final int REDUCED_ROWS = 65_536;

    private final IndexedGraph graph;
    private final QueryContext context;

    /** Hears of the work on one subplan. */
    public interface Observer {
        /** After each quantum, whose work is in the cost model's steps. */
        void worked(LoopRun run, long steps, long nanos);
    }

    public LocalSource(IndexedGraph graph, QueryContext context) {
        this.graph = graph;
        this.context = context;
    }

    /** The dictionary on which a query over a store should be based: that of the table which it most likely reads. */
    public static TermDictionary baseOf(Store store) {
        StoredGraph own = store.defaultGraph();
        return (own.triples().tripleCount() == 0 ? store.quads().orElse(own) : own)
                .triples()
                .dictionary();
    }

    /** A store's graphs. */
    public static DatasetSource dataset(Store store, QueryContext context) {
        return graphsOf(store, context)
                .withTripleTerms(() -> Optional.of(store.tripleTerms()
                        .<GraphSource>map(table -> new LocalSource(table.triples(), context))
                        .orElse(GraphSource.EMPTY)));
    }

    private static DatasetSource graphsOf(Store store, QueryContext context) {
        Map<Node, IndexedGraph> named = new LinkedHashMap<>();
        for (StoredGraph stored : store.tables()) {
            Node name = stored.name();
            if (name != null) named.put(name, stored.triples());
        }
        DatasetSource separate = DatasetSource.of(
                new LocalSource(store.defaultGraph().triples(), context),
                named.keySet(),
                name -> new LocalSource(requireNonNull(named.get(name)), context));
        return store.quads()
                .<DatasetSource>map(quads -> new QuadDataset(
                        separate, new LocalSource(quads.triples(), context), new StoredNames(store), context))
                .orElse(separate);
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

    /** The most rows that a quantum of a subplan should give, so that they fit the memory. */
    public static int rowsPerQuantum(Subplan subplan, QueryContext context) {
        int rows = Batch.rowsOfWidth(
                subplan.plan() instanceof Modifier ? REDUCED_ROWS : 4 * Batch.ROWS,
                subplan.outputs().size());
        return (int) Math.max(16, Math.min(rows, context.memory().limitBytes() / 4096));
    }

    @Override
    public Rows match(Subplan subplan, Batch keys) {
        List<Step> steps = Star.decompose(subplan.patterns()).stream()
                .map(star -> new Step(star, Site.LOCAL, List.of(), 0, 0, REASON))
                .toList();
        List<Triple> patterns = Plan.patternsOf(steps);
        return run(subplan, keys, (run, work, nanos) -> context.trace().record(steps, run.takeProfile(patterns)));
    }

    @Override
    public Placement place(Subplan subplan, Batch keys, @Nullable Sequel sequel) {
        return new Placement.Running(Site.LOCAL, REASON, match(subplan, keys));
    }

    /** Answers any subplan, for a caller that keeps the trace itself. */
    public Rows run(Subplan subplan, Batch keys, Observer observer) {
        var run = new LoopRun(graph, subplan, keys, context);
        int most = rowsPerQuantum(subplan, context);
        Rows quanta = new Rows() {
            private int rows = (int) Math.max(16, Math.min(subplan.limit(), most));

            @Override
            public @Nullable Batch next() {
                while (run.position() != null) {
                    long started = System.nanoTime();
                    LoopRun.Quantum quantum = run.next(rows, rows == most);
                    rows = Math.min(rows * 4, most);
                    observer.worked(run, quantum.steps(), System.nanoTime() - started);
                    if (quantum.rows().size() > 0) return quantum.rows();
                }
                return null;
            }
        };
        return context.memory().heldFor(context.terms().forgetting(quanta), run::close);
    }

    @Override
    public boolean isKnownEmpty() {
        return graph.tripleCount() == 0;
    }

    @Override
    public long estimate(Triple pattern) {
        return count(graph, graph.dictionary().reader(), pattern);
    }
}
