package dev.starlane.engine.internal.source;

import dev.starlane.cost.internal.Planner;
import dev.starlane.cost.internal.Site;
import dev.starlane.cost.internal.Step;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.HiddenVariables;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.reduce.Deduplicator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;

/** The union of several graphs. A star may have triples in each, so patterns are matched one at a time in all. */
public final class MergedSource implements GraphSource, PlanRunner.Sites {
    private final List<GraphSource> graphs;
    private final QueryContext context;

    private MergedSource(List<GraphSource> graphs, QueryContext context) {
        this.graphs = graphs;
        this.context = context;
    }

    /** Unites graphs of one dataset, whose blank nodes are shared. */
    public static GraphSource of(List<GraphSource> graphs, QueryContext context) {
        return graphs.isEmpty()
                ? GraphSource.EMPTY
                : graphs.size() == 1 ? graphs.get(0) : new MergedSource(List.copyOf(graphs), context);
    }

    /** Merges datasets graph by graph, keeping the blank nodes of each apart. */
    public static DatasetSource ofDatasets(List<DatasetSource> datasets, QueryContext context) {
        if (datasets.size() == 1) return datasets.get(0);
        List<DatasetSource> apart = IntStream.range(0, datasets.size())
                .mapToObj(i -> ScopedSource.dataset(datasets.get(i), "s" + i + "-", context))
                .toList();
        return graphsOf(apart, context).withTripleTerms(() -> {
            List<GraphSource> tables = apart.stream()
                    .flatMap(dataset -> dataset.tripleTerms().stream())
                    .toList();
            return tables.size() < apart.size()
                    ? Optional.empty()
                    : Optional.of(of(
                            tables.stream()
                                    .filter(table -> !table.isKnownEmpty())
                                    .toList(),
                            context));
        });
    }

    private static DatasetSource graphsOf(List<DatasetSource> apart, QueryContext context) {
        GraphSource defaultGraph =
                of(apart.stream().map(DatasetSource::defaultGraph).toList(), context);
        if (apart.stream().anyMatch(dataset -> dataset.quads().isPresent())) {
            List<GraphSource> quads = apart.stream()
                    .filter(dataset ->
                            dataset.quads().isPresent() || !dataset.graphNames().isEmpty())
                    .map(dataset -> dataset.quads().orElseGet(() -> new EachGraph(dataset, context)))
                    .toList();
            return new QuadDataset(defaultGraph, ofQuads(quads, context), context);
        }
        Set<Node> names = new LinkedHashSet<>();
        apart.forEach(dataset -> names.addAll(dataset.graphNames()));
        return DatasetSource.of(
                defaultGraph,
                names,
                name -> of(
                        apart.stream()
                                .filter(dataset -> dataset.graphNames().contains(name))
                                .map(dataset -> dataset.namedGraph(name))
                                .toList(),
                        context));
    }

    /** Unites the {@linkplain DatasetSource#quads quads} of several sources, whose blank nodes are shared. */
    public static GraphSource ofQuads(List<GraphSource> sources, QueryContext context) {
        if (sources.size() == 1) return sources.get(0);
        var patterns = new QuadJoins.Patterns() {
            @Override
            public Rows match(Subplan pattern, Batch keys) {
                return distinct(Rows.concat(sources, source -> source.match(pattern, keys)), pattern, context);
            }

            @Override
            public long estimate(Quad pattern) {
                return sources.stream()
                        .mapToLong(source -> source.estimate(pattern.asTriple()))
                        .sum();
            }
        };
        return new QuadJoins(
                patterns, Site.MERGED, "its quads may be in any of " + sources.size() + " sources", context);
    }

    @Override
    public boolean isKnownEmpty() {
        return graphs.stream().allMatch(GraphSource::isKnownEmpty);
    }

    @Override
    public Rows match(Subplan subplan, Batch keys) {
        return new PlanRunner(this, context).match(subplan, keys);
    }

    @Override
    public long estimate(Triple pattern) {
        return graphs.stream().mapToLong(graph -> graph.estimate(pattern)).sum();
    }

    @Override
    public PlanRunner.Planned plan(Subplan subplan, Batch keys) {
        return new PlanRunner.Planned(
                Planner.byCounts(
                        subplan.demand(keys.size()),
                        Site.MERGED,
                        this::estimate,
                        "its triples may be in any of " + graphs.size() + " graphs"),
                null);
    }

    @Override
    public Rows run(List<Step> run, Subplan subplan, Batch keys) {
        // A triple that two graphs hold counts once, which only whole triples can show.
        Subplan whole = Subplan.of(
                subplan.patterns(),
                subplan.filters(),
                subplan.inputs(),
                variable -> true,
                subplan.limit(),
                subplan.existence());
        return distinct(Rows.concat(graphs, graph -> graph.match(whole, keys)), whole, context);
    }

    /** Drops the repeats among several sources' answers to a subplan that returns all its variables. */
    public static Rows distinct(Rows answers, Subplan whole, QueryContext context) {
        List<Var> identity = Stream.concat(whole.outputs().stream(), Stream.of(HiddenVariables.KEY))
                .toList();
        return Deduplicator.distinct(answers, identity, "merging graphs", context);
    }
}
