package dev.starlane.client.internal.star;

import static java.util.Objects.requireNonNull;

import dev.starlane.client.internal.http.Requests;
import dev.starlane.cost.internal.Cardinalities;
import dev.starlane.cost.internal.Plan;
import dev.starlane.cost.internal.StaticPlanner;
import dev.starlane.cost.internal.Step;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.HiddenVariables;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.source.PlanRunner;
import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.protocol.internal.StaticLayout;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Quad;

/** One graph of a static export, for one query: plans here, and fetches only the slices that its subjects or graphs are in. */
final class StaticGraph implements GraphSource, PlanRunner.Sites {
    /** About how many slices of the whole table are as large as one of a predicate. */
    private static final int SMALL_SLICES = 2;

    private final GraphKnowledge graph;
    private final QueryContext context;
    private final Requests requests;
    private final ShippedPartitions partitions;
    private final Map<String, StaticLayout.GraphPage> pages = new HashMap<>();

    StaticGraph(GraphKnowledge graph, QueryContext context, Requests requests) {
        this.graph = graph;
        this.context = context;
        this.requests = requests;
        this.partitions = new ShippedPartitions(graph, context, requests);
    }

    @Override
    public Rows match(Subplan subplan, Batch keys) {
        return new PlanRunner(this, context).match(subplan, keys);
    }

    @Override
    public long estimate(Triple pattern) {
        return graph.estimate(pattern, requests);
    }

    @Override
    public PlanRunner.Planned plan(Subplan subplan, Batch keys) {
        StaticLayout layout = graph.layout(requests);
        Catalog catalog = graph.catalog(requests);
        Plan plan = StaticPlanner.plan(
                subplan.demand(keys.size()),
                new Cardinalities(catalog, null),
                pattern -> layout.slicesFor(pattern, catalog));
        for (Step step : plan.steps()) {
            // Which of several slices a step needs is known only with its keys.
            if (step.partitions().size() == 1) graph.prefetch(step.partitions().get(0), requests);
        }
        return new PlanRunner.Planned(plan, null);
    }

    @Override
    public Rows run(List<Step> run, Subplan subplan, Batch keys) {
        List<PartitionKey> slices = run.get(0).partitions();
        if (slices.size() == 1) return partitions.match(slices, subplan, slice -> keys);
        int subject = subplan.inputs().indexOf(run.get(0).star().subject());
        Optional<Map<PartitionKey, IntArrayList>> rows =
                subject >= 0 ? Optional.of(bySubject(slices, keys, subject)) : byGraph(slices.size(), subplan, keys);
        if (rows.isEmpty()) return partitions.match(slices, subplan, slice -> keys);
        Batch numbered = subplan.inputs().isEmpty() ? keys : keys.numbered(HiddenVariables.KEY);
        return partitions.match(List.copyOf(rows.get().keySet()), subplan, slice -> {
            IntArrayList own = requireNonNull(rows.get().get(slice));
            return numbered.gather(own.elements(), own.size());
        });
    }

    /** The rows of the keys that each slice can match. */
    private Map<PartitionKey, IntArrayList> bySubject(List<PartitionKey> slices, Batch keys, int column) {
        ToIntFunction<byte[]> slicer = graph.layout(requests).slicer(slices.get(0));
        Map<PartitionKey, IntArrayList> rows = new TreeMap<>(Comparator.comparingInt(PartitionKey::slice));
        for (int row = 0; row < keys.size(); row++) {
            rows.computeIfAbsent(
                            slices.get(slicer.applyAsInt(context.terms().term(keys.columns()[column][row]))),
                            slice -> new IntArrayList())
                    .add(row);
        }
        return rows;
    }

    /** The same for a pattern whose graph is known; empty if it is not, or if reading so many other slices is no worse. */
    private Optional<Map<PartitionKey, IntArrayList>> byGraph(int otherSlices, Subplan subplan, Batch keys) {
        Node name = subplan.match().quads().stream()
                .map(Quad::getGraph)
                .filter(node -> node.isConcrete() || subplan.inputs().contains(node))
                .findFirst()
                .orElse(null);
        StaticLayout layout = graph.layout(requests);
        Function<byte[], String> pager = name == null ? null : layout.pager().orElse(null);
        if (name == null || pager == null) return Optional.empty();
        int column = subplan.inputs().indexOf(name);
        List<byte[]> names = IntStream.range(0, keys.size())
                .mapToObj(
                        row -> column < 0 ? Terms.encode(name) : context.terms().term(keys.columns()[column][row]))
                .toList();
        Map<String, List<Integer>> byPage = IntStream.range(0, names.size())
                .boxed()
                .collect(Collectors.groupingBy(row -> pager.apply(names.get(row))));
        if (byPage.size() >= otherSlices) return Optional.empty();
        List<PartitionKey> whole = layout.slicesOf(PartitionKey.of());
        Map<PartitionKey, IntArrayList> rows = new TreeMap<>(Comparator.comparingInt(PartitionKey::slice));
        byPage.forEach((digest, own) -> {
            // The next pattern most likely has the same graph.
            pages.keySet().retainAll(Set.of(digest));
            StaticLayout.GraphPage page = pages.computeIfAbsent(digest, key -> graph.graphPage(key, requests));
            for (int row : own) {
                for (int slice :
                        page.slices().getOrDefault(Terms.string(names.get(row), 0, names.get(row).length), List.of())) {
                    if (slice >= whole.size()) {
                        throw Failures.damaged(StaticLayout.pageFile(digest), "it names a slice that the layout lacks");
                    }
                    rows.computeIfAbsent(whole.get(slice), key -> new IntArrayList())
                            .add(row);
                }
            }
        });
        return Optional.of(rows).filter(found -> found.size() <= SMALL_SLICES * otherSlices);
    }
}
