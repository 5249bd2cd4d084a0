package dev.starlane.server.internal.star;

import dev.starlane.cost.Strategy;
import dev.starlane.cost.internal.Cardinalities;
import dev.starlane.cost.internal.ClientState;
import dev.starlane.cost.internal.PartPlacement;
import dev.starlane.cost.internal.Plan;
import dev.starlane.cost.internal.Planner;
import dev.starlane.cost.internal.ServerState;
import dev.starlane.cost.internal.Star;
import dev.starlane.cost.internal.Work;
import dev.starlane.engine.internal.HiddenVariables;
import dev.starlane.engine.internal.loop.LoopRun;
import dev.starlane.engine.internal.plan.PlanNode.Modifier;
import dev.starlane.engine.internal.plan.PlanNode.Order;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.reduce.Reducer;
import dev.starlane.engine.internal.source.LocalSource;
import dev.starlane.engine.internal.source.Scan;
import dev.starlane.family.internal.Catalog;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.JoinOrder;
import dev.starlane.hdt.internal.TermDictionary;
import dev.starlane.protocol.internal.MatchRequest;
import dev.starlane.protocol.internal.RunRequest;
import dev.starlane.server.internal.Dataset;
import dev.starlane.server.internal.MachineLoad;
import dev.starlane.server.internal.ServerSettings;
import dev.starlane.server.internal.WorkQueue;
import dev.starlane.store.internal.StoredGraph;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Var;

/** Plans subplans from the graph's statistics and the server's present load. */
public record Plans(ServerSettings settings, WorkQueue queue, MachineLoad load, Pages pages, CutDemand cutDemand) {
    /** Ordering this many patterns takes no time to speak of, so it needs no turn in the queue. */
    static final int FEW_PATTERNS = 32;

    /** What a page of groups or distinct rows is taken to hold, when nothing tells how many there are. */
    private static final int GUESSED_GROUPS = 1000;

    /** A match that expects fewer partial solutions takes a millisecond or two. */
    private static final int CHEAP_ROWS = 20_000;
    /** The price of cutting a triple while cuts fail, which keeps a star on the server unless its partition is ready. */
    private static final double PROHIBITIVE_SECONDS = 1e6;

    public Plans(ServerSettings settings, WorkQueue queue, MachineLoad load) {
        this(settings, queue, load, new Pages(settings.maxPageRows, queue), new CutDemand());
    }

    /** Plans a subplan, for which {@code order} is the join order of all its patterns. */
    Plan plan(
            Dataset.Version version,
            int graphIndex,
            Strategy strategy,
            ClientState client,
            Scan.Prepared match,
            JoinOrder order) {
        StoredGraph graph = version.graph(graphIndex);
        Cardinalities cardinalities = cardinalities(graph, client);
        var sample = new Planner.Sample(
                order.solutions() * shareWithEqualEnds(match.subplan(), order, cardinalities),
                match.seeds().size() + 2 * Arrays.stream(order.estimatedRows()).sum());
        return new Planner(match.subplan().demand(match.seeds().size()), cardinalities, client)
                .plan(strategy, state(version, graph, isCheap(match, order)), sample)
                .expiringAfter(settings.planLifetime);
    }

    /** Places any subplan, whose loops have been planned. */
    public Plan place(Dataset.Version version, MatchRequest request, RunRequest.Offer offer, LoopRun loops) {
        StoredGraph graph = version.graph(request.graph());
        Subplan subplan = request.subplan();
        Cardinalities cardinalities = cardinalities(graph, offer.client());
        ServerState server = state(version, graph, isCheap(loops));
        Plan plan = subplan.isPlainPattern()
                ? new Planner(subplan.demand(request.keys().size()), cardinalities, offer.client())
                        .plan(
                                offer.strategy(),
                                server,
                                new Planner.Sample(loops.estimatedRows(), loops.estimatedSteps()))
                : new PartPlacement(subplan.basicPatterns(), load(subplan, loops), cardinalities, offer.client())
                        .plan(offer.strategy(), server);
        return plan.expiringAfter(settings.planLifetime);
    }

    private static PartPlacement.Load load(Subplan subplan, LoopRun loops) {
        double read = Math.min(1, subplan.limit() / Math.max(1, loops.estimatedRows()));
        double rows = read * loops.estimatedRows();
        double kept = subplan.plan() instanceof Order order
                ? order.limit()
                : subplan.plan() instanceof Modifier
                        ? Math.min(GUESSED_GROUPS, subplan.shortlist().limit())
                        : rows;
        return new PartPlacement.Load(
                rows,
                read * loops.estimatedSteps(),
                Math.min(rows, kept) * Reducer.columns(subplan).size(),
                subplan.isOneStar());
    }

    private static Cardinalities cardinalities(StoredGraph graph, ClientState client) {
        TermDictionary.Reader terms = graph.triples().dictionary().reader();
        Catalog catalog = graph.catalog();
        if (!client.cached().stream().allMatch(catalog::defines)) {
            throw Failures.badInput("The request names a cached partition that the catalog does not define");
        }
        return new Cardinalities(catalog, pattern -> LocalSource.count(graph.triples(), terms, pattern));
    }

    static boolean isCheap(LoopRun loops) {
        return loops.estimatedSteps() < 4 * CHEAP_ROWS;
    }

    /** The index counts the triples that a loop reads. If its pattern repeats a free variable, few of them match. */
    private static double shareWithEqualEnds(Subplan subplan, JoinOrder order, Cardinalities cardinalities) {
        double share = 1;
        Set<Var> bound = new HashSet<>(subplan.inputs());
        for (int index : order.order()) {
            Triple pattern = subplan.patterns().get(index);
            if (pattern.getSubject() instanceof Var end && end.equals(pattern.getObject()) && !bound.contains(end)) {
                var apart = Triple.create(end, pattern.getPredicate(), HiddenVariables.KEY);
                share *= cardinalities.rowsOf(new Star(List.of(pattern)))
                        / Math.max(1, cardinalities.rowsOf(new Star(List.of(apart))));
            }
            bound.addAll(Star.variablesOf(List.of(pattern)));
        }
        return share;
    }

    static boolean isCheap(Scan.Prepared match, JoinOrder order) {
        return match.seeds().size() + Arrays.stream(order.estimatedRows()).sum() < CHEAP_ROWS;
    }

    private ServerState state(Dataset.Version version, StoredGraph graph, boolean cheap) {
        double step = pages.secondsPerStep();
        double measured =
                version.partitions().failure() == null ? version.partitions().secondsPerTriple() : PROHIBITIVE_SECONDS;
        // Cuts are timed on the processor, and pages by the clock, which alone shows that the server is starved.
        double cut = Math.max(Work.STEPS_PER_CUT_TRIPLE * step, Double.isNaN(measured) ? 0 : measured);
        // A cut does not queue, but it takes its time from the long work that does, so it pays for the same turns.
        double waitPerSecond = queue.expectedWaitSeconds(false) / Work.TURN_SECONDS;
        double ahead = version.partitions().triplesAhead() * cut;
        return settings.loadAdjustment.apply(new ServerState(
                load.cpu(),
                queue.expectedWaitSeconds(cheap),
                step,
                cut,
                load.spareBytesPerSecond(),
                key -> version.partitions().isReady(graph, key),
                keys -> ahead + waitPerSecond * (ahead + cutDemand.unpaidSeconds(version, graph, keys, cut))));
    }
}
