package dev.starlane.engine.internal.shard;

import static java.util.Objects.requireNonNull;

import dev.starlane.cost.internal.Colocation;
import dev.starlane.cost.internal.Demand;
import dev.starlane.cost.internal.Plan;
import dev.starlane.cost.internal.ShardPlanner;
import dev.starlane.cost.internal.ShardedGraph;
import dev.starlane.cost.internal.Site;
import dev.starlane.cost.internal.Star;
import dev.starlane.cost.internal.Step;
import dev.starlane.cost.internal.SubQuery;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.Placement;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.expression.Expression;
import dev.starlane.engine.internal.plan.Calls;
import dev.starlane.engine.internal.plan.PlanNode;
import dev.starlane.engine.internal.plan.PlanNode.Closure;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.Sequel;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.source.MergedSource;
import dev.starlane.engine.internal.source.PlanRunner;
import dev.starlane.engine.internal.source.QuadDataset;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.shard.internal.Layout;
import dev.starlane.shard.internal.Replica;
import dev.starlane.shard.internal.ShardMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Var;
import org.jspecify.annotations.Nullable;

/**
 * One graph, or all quads, split into shards that share their blank nodes. A quad's home depends on its triple alone, so
 * quad patterns are planned as triple patterns are, and take their graphs along.
 */
public final class ShardedSource implements GraphSource {
    private final ShardedGraph graph;
    private final Function<DatasetSource, GraphSource> part;
    private final Shards shards;
    private final QueryContext context;

    private ShardedSource(
            ShardedGraph graph, Function<DatasetSource, GraphSource> part, Shards shards, QueryContext context) {
        this.graph = graph;
        this.part = part;
        this.shards = shards;
        this.context = context;
    }

    /** A layout, ready to be queried. Safe to share between queries. */
    public static final class Prepared {
        private final Layout layout;
        private final ShardedGraph defaultGraph;
        private final @Nullable ShardedGraph quads;
        private final Map<Node, String> names = new LinkedHashMap<>();
        private final Map<Node, ShardedGraph> named = new ConcurrentHashMap<>();

        public Prepared(Layout layout) {
            this.layout = layout;
            this.defaultGraph = ShardedGraph.of(layout, null);
            this.quads = layout.hasQuads() ? ShardedGraph.ofNamed(layout) : null;
            layout.shards().stream()
                    .flatMap(shard -> shard.graphs().stream())
                    .map(Layout.GraphCounts::name)
                    .filter(Objects::nonNull)
                    .forEach(name -> names.put(Terms.node(name), name));
        }

        public DatasetSource open(Shards shards, QueryContext context) {
            return graphs(shards, context)
                    .withTripleTerms(
                            () -> ShardedTripleTerms.of(shards, layout.shards().size(), context));
        }

        private DatasetSource graphs(Shards shards, QueryContext context) {
            DatasetSource listed = DatasetSource.of(
                    new ShardedSource(defaultGraph, DatasetSource::defaultGraph, shards, context),
                    names.keySet(),
                    name -> new ShardedSource(
                            named.computeIfAbsent(name, key -> ShardedGraph.of(layout, names.get(key))),
                            shard -> shard.namedGraph(name),
                            shards,
                            context));
            if (quads == null) return listed;
            return new QuadDataset(
                    listed,
                    new ShardedSource(quads, ShardedSource::quadsOf, shards, context),
                    names.isEmpty() ? null : names.keySet(),
                    context);
        }
    }

    private static GraphSource quadsOf(DatasetSource shard) {
        return shard.quads()
                .orElseThrow(() -> Failures.badInput(
                        "A shard does not offer the quads that the shard map counts; upgrade its server"));
    }

    @Override
    public boolean isKnownEmpty() {
        return estimate(Triple.ANY) == 0;
    }

    @Override
    public Rows match(Subplan subplan, Batch keys) {
        return new PlanRunner(new Stages(), context).match(subplan, keys);
    }

    @Override
    public long estimate(Triple pattern) {
        return (long) Math.ceil(graph.estimate(pattern).rows());
    }

    /** The steps of one plan, and the sub-queries that they stand for. */
    private final class Stages implements PlanRunner.Sites {
        private final IdentityHashMap<Step, SubQuery> subQueries = new IdentityHashMap<>();

        @Override
        public PlanRunner.Planned plan(Subplan subplan, Batch keys) {
            // A filter reads its variables as surely as the caller does.
            List<Var> read = Stream.concat(
                            subplan.outputs().stream(),
                            subplan.filters().stream().flatMap(filter -> filter.variables().stream()))
                    .toList();
            List<Step> steps = new ArrayList<>();
            for (ShardPlanner.Stage stage : ShardPlanner.plan(
                    graph,
                    new Demand(
                            subplan.patterns(),
                            subplan.inputs(),
                            keys.size(),
                            read,
                            subplan.limit(),
                            subplan.match().quads()))) {
                SubQuery subQuery = stage.subQuery();
                var step = new Step(
                        new Star(subQuery.patterns()),
                        Site.SHARD,
                        List.of(),
                        stage.estimatedRows(),
                        0,
                        reason(subQuery));
                subQueries.put(step, subQuery);
                steps.add(step);
            }
            return new PlanRunner.Planned(new Plan(steps, false, Plan.DEFAULT_LIFETIME), null);
        }

        @Override
        public Rows run(List<Step> run, Subplan subplan, Batch keys) {
            return ask(requireNonNull(subQueries.get(run.get(0))), subplan, keys);
        }

        @Override
        public Rows match(Subplan subplan, Batch keys) {
            return ShardedSource.this.match(subplan, keys);
        }

        @Override
        public long estimate(Triple pattern) {
            return ShardedSource.this.estimate(pattern);
        }
    }

    private static String reason(SubQuery subQuery) {
        if (subQuery.shards().isEmpty()) return "no shard has all that a match needs";
        int idOnly = subQuery.counted().size() + subQuery.probes().size();
        return "each match is whole on "
                + subQuery.shards().stream().map(ShardMap::nameOf).collect(Collectors.joining(" or "))
                + (idOnly == 0 ? "" : ", with ID-only copies for " + idOnly + (idOnly == 1 ? " pattern" : " patterns"));
    }

    /** The shards run a subplan whole if each of its solutions is found, with all that it joins and tests, on just one. */
    @Override
    public Placement place(Subplan subplan, Batch keys, @Nullable Sequel sequel) {
        SubQuery whole = subplan.plan() instanceof Match ? null : colocated(subplan);
        if (whole == null) return new Placement.Declined("its patterns are not all on one shard", this);
        Step step = new Step(new Star(subplan.patterns()), Site.SHARD, List.of(), 0, 0, reason(whole));
        context.trace().record(step, 0, 0);
        Rows rows =
                scan(whole, whole.shards().size() == 1 ? subplan : subplan.shared(), keys, homes(whole, subplan, keys));
        return new Placement.Running(Site.SHARD, step.reason(), rows.map(batch -> {
            context.trace().record(step, 0, batch.size());
            return batch;
        }));
    }

    private @Nullable SubQuery colocated(Subplan subplan) {
        List<PlanNode> nodes = subplan.core().nodes();
        if (subplan.core().steps().isEmpty()
                || !(subplan.core().steps().get(0) instanceof Match first)
                || nodes.stream().anyMatch(Closure.class::isInstance)
                || realPredicates(graph, subplan.patterns()).findAny().isPresent()) {
            return null;
        }
        List<ShardPlanner.Stage> stages = ShardPlanner.plan(graph, first.triples());
        if (stages.size() != 1 || stages.get(0).subQuery().overlaps()) return null;
        SubQuery whole = stages.get(0).subQuery();
        for (PlanNode node : nodes) {
            if (!(node instanceof Match match)) continue;
            List<Triple> both = Stream.concat(first.triples().stream(), match.triples().stream())
                    .distinct()
                    .toList();
            if (!new Colocation(graph, whole.root(), both).patterns().containsAll(both)) return null;
        }
        return whole;
    }

    /** For each key, the one shard that can match it; null if any can. */
    private int @Nullable [] homes(SubQuery subQuery, Subplan subplan, Batch keys) {
        return graph.routingKey(subQuery.root())
                .filter(subplan.inputs()::contains)
                .map(key -> Arrays.stream(keys.column(key), 0, keys.size())
                        .map(id -> graph.homeOf(context.terms().term(id)))
                        .toArray())
                .orElse(null);
    }

    private Rows ask(SubQuery subQuery, Subplan subplan, Batch keys) {
        int[] homes = homes(subQuery, subplan, keys);
        // A key that goes to one shard alone cannot be matched twice.
        boolean overlaps = subQuery.overlaps() && homes == null;
        List<Expression> filters = Stream.concat(subplan.filters().stream(), realPredicates(graph, subplan.patterns()))
                .toList();
        var asked = Subplan.of(
                subplan.isPlainPattern() ? new Match(subQuery.stored(), filters) : subplan.match(),
                subplan.inputs(),
                variable -> overlaps || subplan.outputs().contains(variable),
                subplan.limit(),
                subplan.existence());
        Rows rows = scan(subQuery, asked, keys, homes);
        return overlaps ? MergedSource.distinct(rows, asked, context) : rows;
    }

    private Rows scan(SubQuery subQuery, Subplan asked, Batch keys, int @Nullable [] homes) {
        List<ShardScan> scans = new ArrayList<>();
        for (int shard : subQuery.shards()) {
            int[] keyRows = homes == null
                    ? null
                    : IntStream.range(0, homes.length)
                            .filter(row -> homes[row] == shard)
                            .toArray();
            if (keyRows == null || keyRows.length > 0) {
                scans.add(new ShardScan(
                        shards, own -> part.apply(shards.open(shard, own)), asked, keys, keyRows, context));
            }
        }
        return ShardScan.union(scans, asked.limit(), context);
    }

    /** The conditions under which the variable predicates of some patterns match no ID-only copy. */
    static Stream<Expression> realPredicates(ShardedGraph graph, List<Triple> patterns) {
        if (!graph.hasIdOnlyCopies()) return Stream.empty();
        return patterns.stream()
                .map(Triple::getPredicate)
                .filter(Var::isVar)
                .distinct()
                .map(predicate -> Calls.of(
                        "!",
                        Calls.of(
                                "strstarts",
                                Calls.of("str", new Expression.Variable(Var.alloc(predicate))),
                                new Expression.Constant(NodeFactory.createLiteralString(Replica.ID_NAMESPACE)))));
    }
}
