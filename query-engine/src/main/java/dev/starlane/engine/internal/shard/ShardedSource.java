package dev.starlane.engine.internal.shard;

import static java.util.Objects.requireNonNull;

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
import dev.starlane.engine.internal.Lookup;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.source.MergedSource;
import dev.starlane.engine.internal.source.PlanRunner;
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
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.expr.E_LogicalNot;
import org.apache.jena.sparql.expr.E_Str;
import org.apache.jena.sparql.expr.E_StrStartsWith;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprVar;
import org.apache.jena.sparql.expr.NodeValue;
import org.jspecify.annotations.Nullable;

/** One graph that is split into shards, which share their blank nodes. */
public final class ShardedSource implements GraphSource {
    private final ShardedGraph graph;
    private final @Nullable Node name;
    private final Shards shards;
    private final QueryContext context;

    private ShardedSource(ShardedGraph graph, @Nullable Node name, Shards shards, QueryContext context) {
        this.graph = graph;
        this.name = name;
        this.shards = shards;
        this.context = context;
    }

    /** A layout, ready to be queried. Safe to share between queries. */
    public static final class Prepared {
        private final Layout layout;
        private final ShardedGraph defaultGraph;
        private final Map<Node, String> names = new LinkedHashMap<>();
        private final Map<Node, ShardedGraph> named = new ConcurrentHashMap<>();

        public Prepared(Layout layout) {
            this.layout = layout;
            this.defaultGraph = ShardedGraph.of(layout, null);
            layout.shards().stream()
                    .flatMap(shard -> shard.graphs().stream())
                    .map(Layout.GraphCounts::name)
                    .filter(Objects::nonNull)
                    .forEach(name -> names.put(Terms.node(name), name));
        }

        public DatasetSource open(Shards shards, QueryContext context) {
            return DatasetSource.of(
                    new ShardedSource(defaultGraph, null, shards, context),
                    names.keySet(),
                    name -> new ShardedSource(
                            named.computeIfAbsent(name, key -> ShardedGraph.of(layout, names.get(key))),
                            name,
                            shards,
                            context));
        }
    }

    @Override
    public Rows match(Lookup lookup, Batch keys) {
        return new PlanRunner(new Stages(), context).match(lookup, keys);
    }

    @Override
    public long estimate(Triple pattern) {
        return (long) Math.ceil(graph.estimate(pattern).rows());
    }

    /** The steps of one plan, and the sub-queries that they stand for. */
    private final class Stages implements PlanRunner.Sites {
        private final IdentityHashMap<Step, SubQuery> subQueries = new IdentityHashMap<>();

        @Override
        public PlanRunner.Planned plan(Lookup lookup, Batch keys) {
            // A filter reads its variables as surely as the caller does.
            List<Var> read = Stream.concat(
                            lookup.outputs().stream(),
                            lookup.filters().stream().flatMap(filter -> filter.getVarsMentioned().stream()))
                    .toList();
            List<Step> steps = new ArrayList<>();
            for (ShardPlanner.Stage stage : ShardPlanner.plan(
                    graph, new Demand(lookup.patterns(), lookup.inputs(), keys.size(), read, lookup.limit()))) {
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
        public Rows run(List<Step> run, Lookup lookup, Batch keys) {
            return ask(requireNonNull(subQueries.get(run.get(0))), lookup, keys);
        }

        @Override
        public Rows match(Lookup lookup, Batch keys) {
            return ShardedSource.this.match(lookup, keys);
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

    private Rows ask(SubQuery subQuery, Lookup lookup, Batch keys) {
        int[] homes = graph.routingKey(subQuery.root())
                .filter(lookup.inputs()::contains)
                .map(key -> Arrays.stream(keys.column(key), 0, keys.size())
                        .map(id -> graph.homeOf(context.terms().term(id)))
                        .toArray())
                .orElse(null);
        // A key that goes to one shard alone cannot be matched twice.
        boolean overlaps = subQuery.overlaps() && homes == null;
        var asked = Lookup.of(
                subQuery.stored(),
                Stream.concat(lookup.filters().stream(), realPredicates(graph, lookup.patterns()))
                        .toList(),
                lookup.inputs(),
                variable -> overlaps || lookup.outputs().contains(variable),
                lookup.limit(),
                lookup.existence());
        List<ShardScan> scans = new ArrayList<>();
        for (int shard : subQuery.shards()) {
            int[] keyRows = homes == null
                    ? null
                    : IntStream.range(0, homes.length)
                            .filter(row -> homes[row] == shard)
                            .toArray();
            if (keyRows == null || keyRows.length > 0) {
                scans.add(new ShardScan(shards, own -> open(shard, own), asked, keys, keyRows, context));
            }
        }
        Rows rows = ShardScan.union(scans, lookup.limit());
        return overlaps ? MergedSource.distinct(rows, asked, context) : rows;
    }

    private GraphSource open(int shard, QueryContext own) {
        DatasetSource dataset = shards.open(shard, own);
        return name == null ? dataset.defaultGraph() : dataset.namedGraph(name);
    }

    /** The conditions under which the variable predicates of some patterns match no ID-only copy. */
    static Stream<Expr> realPredicates(ShardedGraph graph, List<Triple> patterns) {
        if (!graph.hasIdOnlyCopies()) return Stream.empty();
        return patterns.stream()
                .map(Triple::getPredicate)
                .filter(Var::isVar)
                .distinct()
                .map(predicate -> new E_LogicalNot(new E_StrStartsWith(
                        new E_Str(new ExprVar(predicate)), NodeValue.makeString(Replica.ID_NAMESPACE))));
    }
}
