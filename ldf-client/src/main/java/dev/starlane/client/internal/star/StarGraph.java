package dev.starlane.client.internal.star;

import static java.util.Objects.requireNonNull;

import dev.starlane.StarlaneException;
import dev.starlane.client.internal.ClientSettings;
import dev.starlane.client.internal.http.Call;
import dev.starlane.client.internal.http.Requests;
import dev.starlane.client.internal.hydra.HydraGraph;
import dev.starlane.cost.Strategy;
import dev.starlane.cost.internal.ClientState;
import dev.starlane.cost.internal.Plan;
import dev.starlane.cost.internal.Site;
import dev.starlane.cost.internal.Step;
import dev.starlane.cost.internal.Work;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.Placement;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.plan.PlanNode.Group;
import dev.starlane.engine.internal.plan.PlanNode.Modifier;
import dev.starlane.engine.internal.plan.PlanNode.Order;
import dev.starlane.engine.internal.plan.Sequel;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.source.PlanRunner;
import dev.starlane.engine.internal.source.QuadJoins;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.protocol.internal.Compression;
import dev.starlane.protocol.internal.Descriptor;
import dev.starlane.protocol.internal.MatchRequest;
import dev.starlane.protocol.internal.Page;
import dev.starlane.protocol.internal.PlanReply;
import dev.starlane.protocol.internal.PlanRequest;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.protocol.internal.RunReply;
import dev.starlane.protocol.internal.RunRequest;
import dev.starlane.protocol.internal.SimpleFilters;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Quad;
import org.jspecify.annotations.Nullable;

/** One graph of a Starlane server, for one query: gets a plan, and runs each step where the plan says. */
final class StarGraph implements GraphSource, PlanRunner.Sites {
    private static final String CACHED = "its partition is cached";

    private final GraphKnowledge graph;
    private final StarDataset dataset;
    private final ClientSettings settings;
    private final QueryContext context;
    private final Requests requests;
    private final ShippedPartitions partitions;
    private final PageRoute route;
    private final Set<List<PartitionKey>> unavailable = new HashSet<>();
    private final Map<String, ShippedGraph> shipped = new HashMap<>();
    private @Nullable HydraGraph fragments;

    StarGraph(GraphKnowledge graph, QueryContext context, Requests requests) {
        this.graph = graph;
        this.dataset = graph.dataset();
        this.settings = dataset.session().settings();
        this.context = context;
        this.requests = requests;
        this.partitions = new ShippedPartitions(graph, context, requests);
        // Only the route for patterns can be told to leave a cost out.
        boolean placesParts = (settings.strategy == Strategy.AUTO || settings.strategy == Strategy.SERVER)
                && settings.omittedCosts.isEmpty();
        this.route = placesParts && dataset.descriptor().offers(Descriptor.SUBPLANS) ? PageRoute.RUN : PageRoute.MATCH;
    }

    /** The source for a client's strategy. */
    GraphSource forStrategy() {
        return settings.strategy == Strategy.SHIP ? shipped("strategy ship") : this;
    }

    /** The same for the table of quads. The published strategies know no graphs, and send it one pattern at a time. */
    GraphSource forQuads(long graphs) {
        if (route == PageRoute.RUN || settings.strategy == Strategy.SHIP) return forStrategy();
        var patterns = new QuadJoins.Patterns() {
            @Override
            public Rows match(Subplan pattern, Batch keys) {
                return slices(keys).match(part -> pages(request(pattern, part, null), null, List.of(), false));
            }

            @Override
            public long estimate(Quad pattern) {
                return StarGraph.this.estimate(pattern.asTriple())
                        / (pattern.getGraph().isConcrete() ? Math.max(1, graphs) : 1);
            }
        };
        return new QuadJoins(
                patterns,
                Site.SERVER,
                "strategy " + settings.strategy.label() + " has no rule for named graphs",
                context);
    }

    private ShippedGraph shipped(String reason) {
        return shipped.computeIfAbsent(
                reason, key -> new ShippedGraph(graph, context, requests, reason, this::onPartitions));
    }

    @Override
    public Rows match(Subplan pattern, Batch keys) {
        Subplan known = lacksSparql12() ? Sparql11Plans.sendable(pattern) : pattern;
        if (!known.equals(pattern)) return PlanRunner.filtered(match(known, keys), pattern, keys, context);
        if (pattern.readsQuads()) {
            Placement placement = place(pattern, keys, null);
            return placement instanceof Placement.Declined declined
                    ? declined.patterns().match(pattern, keys)
                    : ((Placement.Running) placement).rows();
        }
        Subplan sent = route == PageRoute.RUN ? pattern : SimpleFilters.sendable(pattern);
        Rows rows = slices(keys).match(part -> new PlanRunner(this, context).match(sent, part));
        return sent.equals(pattern) ? rows : PlanRunner.filtered(rows, pattern, keys, context);
    }

    @Override
    public long estimate(Triple pattern) {
        return graph.estimate(pattern, requests);
    }

    @Override
    public Placement place(Subplan subplan, Batch keys, @Nullable Sequel sequel) {
        if (route == PageRoute.MATCH) {
            return new Placement.Declined(
                    dataset.descriptor().offers(Descriptor.SUBPLANS)
                            ? "strategy " + settings.strategy.label() + " places only patterns"
                            : "the server runs only patterns",
                    this);
        }
        if (lacksSparql12()) {
            if (!Sparql11Plans.includes(subplan, keys, context.terms())) {
                return new Placement.Declined("the server lacks SPARQL 1.2", this);
            }
            if (sequel != null && !Sparql11Plans.includes(sequel.plan())) return place(subplan, keys, null);
        }
        boolean isPattern = subplan.isPlainPattern();
        ClientState client = client(subplan);
        // Row by row, the client may take far longer over a count than the server would, so it asks about those.
        if ((!(subplan.plan() instanceof Modifier) || subplan.isOneStar()) && isCached(subplan, client)) {
            return isPattern
                    ? new Placement.Declined(CACHED, this)
                    : shipped(CACHED).place(subplan, keys, null);
        }
        KeySlices slices = slices(keys);
        var request = new RunRequest(
                request(subplan, slices.first(), sequel), new RunRequest.Offer(settings.strategy, client), sequel);
        RunReply reply = offer(request);
        Plan plan = requireNonNull(reply.plan());
        if (isPattern && !reply.isFinal()) {
            Rows first = new PlanRunner(this, context)
                    .follow(planned(plan, reply.page(), request.firstRunOf(plan)), subplan, slices.first());
            return new Placement.Running(
                    plan.isAllAt(Site.SERVER) ? Site.SERVER : Site.CLIENT,
                    "",
                    slices.after(first, part -> match(subplan, part)));
        }
        String reason = plan.steps().get(0).reason();
        if (reply.page() == null) return shipped(reason).place(subplan, keys, null);
        graph.begin(plan, requests);
        plan.steps().forEach(step -> context.trace().record(step, 0, 0));
        Rows rows = pages(request.page(), reply.page(), plan.steps(), true);
        if (reply.isFinal()) return new Placement.Finished(reason, rows);
        return new Placement.Running(
                Site.SERVER,
                reason,
                slices.after(rows, part -> pages(request(subplan, part, null), null, plan.steps(), true)));
    }

    private boolean lacksSparql12() {
        return !dataset.descriptor().offers(Descriptor.SPARQL_12);
    }

    private ClientState client(Subplan subplan) {
        return new ClientState(
                requests.link().roundTripSeconds(),
                requests.link().bytesPerSecond(),
                dataset.session().partitions().secondsPerStep().value(),
                settings.strategy == Strategy.AUTO ? graph.cachedFor(subplan.patterns(), requests) : Set.of(),
                subplan.stars().stream().map(graph::rentOf).toList(),
                settings.omittedCosts);
    }

    /** With every partition at hand, even asking for a plan would be a wasted round trip. */
    private boolean isCached(Subplan subplan, ClientState client) {
        return !client.cached().isEmpty()
                && subplan.basicPatterns().stream()
                        .allMatch(pattern -> shipped(CACHED)
                                .local(
                                        new Subplan(pattern, List.of(), List.of(), List.of(), Subplan.NO_LIMIT, false),
                                        Batch.unit())
                                .steps()
                                .stream()
                                .allMatch(step -> client.cached().containsAll(step.partitions())));
    }

    @Override
    public PlanRunner.Planned plan(Subplan pattern, Batch keys) {
        ClientState client = client(pattern);
        if (isCached(pattern, client)) return shipped(CACHED).plan(pattern, keys);
        MatchRequest page = request(pattern, keys, null);
        if (route == PageRoute.RUN) {
            var request = new RunRequest(page, new RunRequest.Offer(settings.strategy, client), null);
            RunReply reply = offer(request);
            return planned(requireNonNull(reply.plan()), reply.page(), request.firstRunOf(reply.plan()));
        }
        if (settings.strategy == Strategy.SERVER) {
            // A server that runs only patterns does not know this strategy, and need not be asked.
            return planned(
                    new Plan(
                            pattern.stars().stream()
                                    .map(star -> new Step(star, Site.SERVER, List.of(), 0, 0, "strategy server"))
                                    .toList(),
                            true,
                            Plan.DEFAULT_LIFETIME),
                    null,
                    Optional.empty());
        }
        PlanReply reply = post(
                Routes.PLAN,
                new PlanRequest(settings.strategy, client, page).encode(context.terms()),
                (name, message) -> PlanReply.decode(name, message, page, context.terms()::id));
        return planned(reply.plan(), reply.firstPage(), page.firstRunOf(reply.plan()));
    }

    private RunReply offer(RunRequest request) {
        long started = System.nanoTime();
        RunReply reply = post(
                Routes.RUN,
                request.encode(context.terms()),
                (name, message) -> RunReply.decode(name, message, request, context.terms()::id));
        double waited = (System.nanoTime() - started) / 1e9 - requests.link().roundTripSeconds();
        return new RunReply(requireNonNull(reply.plan()).afterWaiting(waited), reply.page(), reply.isFinal());
    }

    private <T> T post(String path, byte[] message, BiFunction<String, byte[], T> decoder) {
        var call = new Call(dataset.resolve(path), Routes.MESSAGE_TYPE, Routes.MESSAGE_TYPE, message);
        String name = "The answer from " + call.uri();
        return dataset.send(
                requests,
                call,
                answer -> decoder.apply(name, Compression.decompress(name, answer.body(), answer.maxBytes())));
    }

    private PlanRunner.Planned planned(Plan plan, @Nullable Page first, Optional<MatchRequest> firstRun) {
        graph.begin(plan, requests);
        return new PlanRunner.Planned(
                plan,
                first == null
                        ? null
                        : pages(
                                firstRun.orElseThrow(),
                                first,
                                plan.firstRun(),
                                plan.firstRun().size() > 1));
    }

    @Override
    public Rows run(List<Step> run, Subplan pattern, Batch keys) {
        Step step = run.get(0);
        if (step.site() == Site.CLIENT) return onPartitions(step, pattern, keys);
        if (step.site() != Site.SERVER) {
            if (fragments == null) fragments = dataset.fragments(graph, Strategy.AUTO, context, requests);
            return fragments.run(run, pattern, keys);
        }
        return slices(keys).match(part -> pages(request(pattern, part, null), null, run, run.size() > 1));
    }

    /** Streams an answer, and if it {@code traces} records how each of some stars went. */
    private Rows pages(MatchRequest request, @Nullable Page first, List<Step> run, boolean traces) {
        return context.terms()
                .forgetting(new PageStream(
                        dataset,
                        request.subplan().readsQuads() ? PageRoute.RUN : route,
                        request,
                        first,
                        profile -> {
                            if (traces) {
                                context.trace()
                                        .record(
                                                run,
                                                profile.reindexed(
                                                        request.subplan().patterns(), Plan.patternsOf(run)));
                            }
                        },
                        context,
                        requests));
    }

    /** Runs a star on its partitions, or on the server if that cannot send them and no row has been passed on yet. */
    private Rows onPartitions(Step step, Subplan subplan, Batch keys) {
        Rows rows = partitions.run(step, subplan, keys);
        if (settings.strategy == Strategy.SHIP) return rows;
        return Rows.lazy(() -> {
            if (!unavailable.contains(step.partitions())) {
                try {
                    Batch first = rows.next();
                    return first == null ? Rows.empty() : Rows.of(first).then(() -> rows);
                } catch (StarlaneException e) {
                    if (e.kind() != StarlaneException.Kind.UNAVAILABLE) throw e;
                    unavailable.add(step.partitions());
                }
            }
            var instead = new Step(step.star(), Site.SERVER, List.of(), 0, 0, "its partition could not be fetched");
            context.trace().record(instead, 0, 0);
            return run(List.of(instead), subplan, keys).map(batch -> {
                context.trace().record(instead, 0, batch.size());
                return batch;
            });
        });
    }

    /** A first page is small, so that rows begin to come, unless none can come before all have been reduced. */
    private MatchRequest request(Subplan subplan, Batch keys, @Nullable Sequel sequel) {
        boolean isReduced = subplan.plan() instanceof Group
                || subplan.plan() instanceof Order
                || (sequel != null && sequel.reduces());
        int pageRows = (int) Math.max(
                1,
                Math.min(
                        Math.min(subplan.limit(), PageStream.mostRows(subplan, context)),
                        isReduced ? Integer.MAX_VALUE : Math.max(Work.FIRST_PAGE_ROWS, 2L * keys.size())));
        return new MatchRequest(
                dataset.descriptor().version(), graph.index(), subplan, keys, pageRows, settings.explain, new byte[0]);
    }

    private KeySlices slices(Batch keys) {
        return new KeySlices(keys, dataset.descriptor(), context.terms());
    }
}
