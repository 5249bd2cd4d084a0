package dev.starlane.client.internal.hydra;

import dev.starlane.cost.internal.Plan;
import dev.starlane.cost.internal.Planner;
import dev.starlane.cost.internal.Site;
import dev.starlane.cost.internal.Step;
import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.GraphSource;
import dev.starlane.engine.internal.QueryContext;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.source.PlanRunner;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Var;
import org.jspecify.annotations.Nullable;

/** One graph behind a fragments interface, for one query: joins its triple patterns in the order of their counts. */
public final class HydraGraph implements GraphSource, PlanRunner.Sites {
    private final Fragments fragments;
    private final @Nullable Node name;
    private final Site site;
    private final boolean isKnownEmpty;

    HydraGraph(Fragments fragments, @Nullable Node name, Site site, boolean isKnownEmpty) {
        this.isKnownEmpty = isKnownEmpty;
        this.fragments = fragments;
        this.name = name;
        this.site = site;
    }

    @Override
    public Rows match(Subplan subplan, Batch keys) {
        return new PlanRunner(this, fragments.context()).match(subplan, keys);
    }

    @Override
    public boolean isKnownEmpty() {
        return isKnownEmpty;
    }

    @Override
    public long estimate(Triple pattern) {
        return reader(pattern).map(PatternReader::count).orElse(0L);
    }

    @Override
    public PlanRunner.Planned plan(Subplan subplan, Batch keys) {
        // A lone pattern needs no order, and with keys its count would cost a request.
        boolean counts = subplan.patterns().size() > 1 || subplan.inputs().isEmpty();
        if (counts) subplan.patterns().forEach(pattern -> reader(pattern).ifPresent(PatternReader::prefetch));
        if (counts && subplan.patterns().stream().anyMatch(pattern -> estimate(pattern) == 0)) {
            return new PlanRunner.Planned(new Plan(List.of(), false, Plan.DEFAULT_LIFETIME), null);
        }
        return new PlanRunner.Planned(
                Planner.byCounts(
                        subplan.demand(keys.size()),
                        site,
                        pattern -> counts ? estimate(pattern) : keys.size(),
                        Fragments.reason(site)),
                null);
    }

    /** Runs a step of one pattern, through the interface that the step names. */
    @Override
    public Rows run(List<Step> run, Subplan subplan, Batch keys) {
        Set<Var> needed = new HashSet<>(subplan.outputs());
        subplan.filters().forEach(filter -> needed.addAll(filter.variables()));
        Subplan unfiltered = Subplan.of(
                subplan.patterns(),
                List.of(),
                subplan.inputs(),
                needed::contains,
                subplan.limit(),
                subplan.existence() && subplan.filters().isEmpty());
        boolean withBindings =
                run.get(0).site() == Site.BRTPF && fragments.server().takesBindings();
        QueryContext context = fragments.context();
        Rows matches = reader(subplan.patterns().get(0))
                .map(reader -> reader.match(unfiltered, keys, withBindings))
                .orElse(Rows.empty());
        return PlanRunner.filtered(context.terms().forgetting(matches), subplan, keys, context);
    }

    private Optional<PatternReader> reader(Triple pattern) {
        return fragments.reader(Stream.concat(Selector.termsOf(pattern).stream(), Stream.ofNullable(name))
                .toList());
    }
}
