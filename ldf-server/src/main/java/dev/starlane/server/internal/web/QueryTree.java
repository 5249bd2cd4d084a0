package dev.starlane.server.internal.web;

import static java.util.Objects.requireNonNull;

import dev.starlane.cost.Strategy;
import dev.starlane.cost.internal.ClientState;
import dev.starlane.cost.internal.Plan;
import dev.starlane.cost.internal.Site;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.DatasetSource;
import dev.starlane.engine.internal.Deadline;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.Placement;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.loop.LoopRun;
import dev.starlane.engine.internal.plan.Explanation;
import dev.starlane.engine.internal.plan.PlanNode.Match;
import dev.starlane.engine.internal.plan.Sequel;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.source.LocalSource;
import dev.starlane.engine.internal.source.QuadDataset;
import dev.starlane.engine.internal.source.StoredNames;
import dev.starlane.engine.internal.sparql.Evaluation;
import dev.starlane.engine.internal.sparql.Services;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.protocol.internal.MatchRequest;
import dev.starlane.protocol.internal.Routes;
import dev.starlane.protocol.internal.RunRequest;
import dev.starlane.server.internal.Dataset;
import dev.starlane.server.internal.sparql.QueryLimits;
import dev.starlane.server.internal.star.PlanDocument;
import dev.starlane.server.internal.star.Plans;
import dev.starlane.store.internal.StoredGraph;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.Query;
import org.jspecify.annotations.Nullable;

/**
 * A query's plan, with the places that a client with an empty cache would be given. Nothing is executed.
 *
 * @param patterns the plans of the parts that are basic graph patterns, which are placed star by star
 */
record QueryTree(List<Explanation.Line> lines, List<PlanDocument> patterns) {
    /** Planning keeps its worker, as it is brief for all but absurd queries. */
    private static final Duration LONGEST = Duration.ofSeconds(5);

    static QueryTree of(Query query, Dataset.Version version, Strategy strategy, Plans plans) {
        if (strategy != Strategy.AUTO && strategy != Strategy.SERVER) {
            throw Failures.badInput("The strategy " + strategy.label() + " places only patterns");
        }
        var deadline = new Deadline(LONGEST);
        try {
            QueryContext context = QueryContext.start(
                    deadline,
                    plans.settings()
                            .resources(
                                    plans.settings().sparqlConcurrency,
                                    plans.queue().cores()),
                    version.graph(0).triples().dictionary());
            List<PlanDocument> patterns = new ArrayList<>();
            var offer = new RunRequest.Offer(strategy, ClientState.ASSUMED);
            Map<Node, GraphSource> named = new LinkedHashMap<>();
            for (StoredGraph graph : version.store().tables()) {
                Node name = graph.name();
                if (name != null) named.put(name, new Placer(version, graph, offer, plans, context, patterns));
            }

            DatasetSource separate = DatasetSource.of(
                    new Placer(version, version.graph(0), offer, plans, context, patterns),
                    named.keySet(),
                    name -> requireNonNull(named.get(name)));
            DatasetSource dataset = version.store()
                    .quads()
                    .<DatasetSource>map(quads -> new QuadDataset(
                            separate,
                            new Placer(version, quads, offer, plans, context, patterns),
                            new StoredNames(version.store()),
                            context))
                    .orElse(separate)
                    .withTripleTerms(() -> Optional.of(version.store()
                            .tripleTerms()
                            .<GraphSource>map(table -> new Placer(version, table, offer, plans, context, patterns))
                            .orElse(GraphSource.EMPTY)));
            var evaluation = new Evaluation(query, dataset, Services.NONE, context);
            QueryLimits.check(evaluation.plan(), plans.settings(), service -> {});
            evaluation.forecast();
            return new QueryTree(Explanation.forecast(context.trace(), query.getPrefixMapping()), patterns);
        } finally {
            deadline.cancel();
        }
    }

    /** A graph that places what it is offered, as a client would after asking the server, and has no rows. */
    private record Placer(
            Dataset.Version version,
            StoredGraph graph,
            RunRequest.Offer offer,
            Plans plans,
            QueryContext context,
            List<PlanDocument> patterns)
            implements GraphSource {
        @Override
        public Placement place(Subplan subplan, Batch keys, @Nullable Sequel sequel) {
            String versionName = version.store().version();
            var loops = new LoopRun(graph.triples(), subplan, keys, context);
            Plan plan = plans.place(
                    version,
                    new MatchRequest(versionName, graph.index(), subplan, keys, 1, false, new byte[0]),
                    offer,
                    loops);
            loops.close();
            if (subplan.isPlainPattern()) {
                patterns.add(PlanDocument.of(
                        plan, offer.strategy(), versionName, key -> Routes.partition(versionName, graph.index(), key)));
            }
            if (subplan.plan() instanceof Match) {
                plan.steps().forEach(step -> context.trace().record(step, 0, 0));
                return new Placement.Declined("", this);
            }
            String reason = plan.steps().get(0).reason();
            if (plan.isAllAt(Site.SERVER)) return new Placement.Running(Site.SERVER, reason, Rows.empty());
            if (subplan.isOneStar() && plan.steps().size() == 1) {
                return new Placement.Running(Site.CLIENT, reason, Rows.empty());
            }
            plan.steps().forEach(step -> context.trace().record(step, 0, 0));
            return new Placement.Declined(reason, this);
        }

        @Override
        public Rows match(Subplan pattern, Batch keys) {
            throw new IllegalStateException("a forecast reads no rows");
        }

        @Override
        public long estimate(Triple pattern) {
            return new LocalSource(graph.triples(), context).estimate(pattern);
        }
    }
}
