package dev.starlane.server.internal.star;

import static java.util.Objects.requireNonNull;

import dev.starlane.cost.internal.Plan;
import dev.starlane.cost.internal.Work;
import dev.starlane.engine.internal.Deadline;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Resources;
import dev.starlane.engine.internal.loop.LoopRun;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.protocol.internal.MatchRequest;
import dev.starlane.protocol.internal.RunReply;
import dev.starlane.protocol.internal.RunRequest;
import dev.starlane.server.internal.Dataset;
import dev.starlane.server.internal.Exchange;
import dev.starlane.server.internal.Metrics;
import dev.starlane.server.internal.ServerSettings;
import dev.starlane.server.internal.WorkQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;

/** Answers at the route {@code run}: places a subplan, and makes a page of its answer if it stays on the server. */
final class Runs {
    /** For each worker, a page may be at work in either line, and two long ones may be waiting. */
    private static final int PAGES_PER_WORKER = 4;

    private final ServerSettings settings;
    private final WorkQueue queue;
    private final Plans plans;
    private final Pages pages;
    private final Metrics metrics;
    private final Resources resources;

    /** A page that takes more than one turn holds memory while others work, so only a few may. */
    private final Semaphore longPages;

    Runs(ServerSettings settings, WorkQueue queue, Plans plans, Pages pages, Metrics metrics) {
        this.settings = settings;
        this.queue = queue;
        this.plans = plans;
        this.pages = pages;
        this.metrics = metrics;
        this.resources = settings.resources(PAGES_PER_WORKER * settings.workers, queue.cores());
        this.longPages = new Semaphore(2 * settings.workers);
    }

    /** Answers a message; {@code decoder} reads it with the IDs that a resolver gives. */
    byte[] answer(Dataset dataset, Exchange exchange, Function<MatchRequest.Resolver, RunRequest> decoder) {
        try (var pace = new Pace(queue.turns(), longPages)) {
            var deadline = new Deadline(settings.sparqlTimeout, pace::giveWay);
            try {
                exchange.link().watch(deadline);
                var started = new AtomicReference<QueryContext>();
                RunRequest request = decoder.apply((version, graph) -> {
                    started.set(QueryContext.start(
                            deadline,
                            resources,
                            dataset.version(version).graph(graph).triples().dictionary()));
                    return requireNonNull(started.get()).terms()::id;
                });
                return answer(dataset, request, requireNonNull(started.get()), pace);
            } finally {
                exchange.link().watch(null);
                deadline.cancel();
            }
        }
    }

    private byte[] answer(Dataset dataset, RunRequest request, QueryContext context, Pace pace) {
        MatchRequest whole = request.page();
        Dataset.Version version = dataset.version(whole.version());
        IndexedGraph graph = version.graph(whole.graph()).triples();
        // Most plans do not queue, since they are how a busy server sends work away.
        boolean queued = whole.subplan().patterns().size() > Plans.FEW_PATTERNS;
        if (queued) pace.turns().begin(false);
        var loops = new LoopRun(graph, whole.subplan(), whole.keys(), context);
        Plan plan = null;
        if (request.offer() != null) {
            plan = plans.place(version, whole, request.offer(), loops);
            metrics.planned(plan);
            if (settings.queryLog != null && !version.isTripleTerms(whole.graph())) {
                settings.queryLog.add(dataset, whole.subplan().basicPatterns());
            }
        }
        MatchRequest first = request.firstRunOf(plan).orElse(null);
        if (first == null) return new RunReply(plan, null, false).encode(request, context.terms(), Integer.MAX_VALUE);
        if (!first.equals(whole)) {
            loops.close();
            loops = new LoopRun(graph, first.subplan(), first.keys(), context);
        }
        // A request that continues another has shown that it is not cheap.
        if (!queued) pace.turns().begin(first.continuation().length == 0 && Plans.isCheap(loops));
        long started = pace.workedNanos();
        byte[] page = new RunPage(version.store(), request, plan, first, context, pace, settings.quantaPerPage)
                .answer(loops, Math.min(first.pageRows(), settings.maxPageRows), pages);
        double seconds = (pace.workedNanos() - started) / 1e9;
        // Finding the partitions would add much to a short page, and the page little to their demand.
        if (seconds > Work.TURN_SECONDS) {
            plans.cutDemand()
                    .add(version, version.graph(first.graph()), first.subplan().basicPatterns(), seconds);
        }
        return page;
    }
}
