package dev.starlane.protocol.internal;

import dev.starlane.cost.internal.Plan;
import dev.starlane.cost.internal.Site;
import dev.starlane.cost.internal.Star;
import dev.starlane.cost.internal.Step;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.engine.internal.reduce.Reducer;
import dev.starlane.family.internal.PartitionKey;
import dev.starlane.hdt.internal.TermSource;
import java.time.Duration;
import java.util.List;
import org.apache.jena.graph.Triple;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a {@link PlanRequest}.
 *
 * @param firstPage the first page of {@link MatchRequest#firstRunOf} the plan, if there is such a request
 */
public record PlanReply(Plan plan, @Nullable Page firstPage) {
    private static final List<Site> SITES = List.of(Site.SERVER, Site.CLIENT, Site.TPF, Site.BRTPF);

    /** Writes the message, or throws {@link WireWriter.Overflow}. */
    public byte[] encode(MatchRequest request, TermSource terms, int maxBytes) {
        WireWriter out = WireWriter.message(maxBytes);
        write(out, plan, request);
        out.flag(firstPage != null);
        if (firstPage != null) {
            firstPage.write(
                    out, Reducer.columns(request.firstRunOf(plan).orElseThrow().subplan()), true, terms);
        }
        return out.compressed();
    }

    static void write(WireWriter out, Plan plan, MatchRequest request) {
        List<Triple> patterns = request.subplan().patterns();
        out.flag(plan.fused()).number(plan.lifetime().toMillis());
        out.list(
                plan.steps(),
                step -> out.list(step.star().patterns(), pattern -> out.number(patterns.indexOf(pattern)))
                        .number(SITES.indexOf(step.site()))
                        .list(step.partitions(), key -> out.text(key.name()))
                        .real(step.estimatedRows())
                        .real(step.rentSeconds())
                        .text(request.explain() ? step.reason() : ""));
    }

    /** Reads the decompressed answer to a request; {@code name} is for messages. */
    public static PlanReply decode(String name, byte[] message, MatchRequest request, Columns.TermSink terms) {
        WireReader in = WireReader.message(name, message);
        Plan plan = read(in, request.subplan());
        if (!in.flag()) return new PlanReply(plan, null);
        MatchRequest first =
                request.firstRunOf(plan).orElseThrow(() -> in.damaged("it has a page that its plan does not call for"));
        return new PlanReply(plan, Page.read(in, first, Reducer.columns(first.subplan()), terms));
    }

    static Plan read(WireReader in, Subplan subplan) {
        List<Triple> patterns = subplan.patterns();
        boolean fused = in.flag();
        Duration lifetime = Duration.ofMillis(in.number(Integer.MAX_VALUE));
        var plan = new Plan(in.list(() -> readStep(in, patterns)), fused, lifetime);
        List<Triple> planned = Plan.patternsOf(plan.steps());
        if (subplan.isPlainPattern()) {
            in.require(
                    planned.isEmpty() || (planned.size() == patterns.size() && planned.containsAll(patterns)),
                    "its plan does not have each pattern once");
        } else {
            in.require(plan.isAllAt(Site.SERVER) || plan.isAllAt(Site.CLIENT), "its plan does not have one place");
        }
        return plan;
    }

    private static Step readStep(WireReader in, List<Triple> patterns) {
        List<Triple> own = in.list(in.number(patterns.size()), () -> in.choice(patterns));
        Site site = in.choice(SITES);
        List<PartitionKey> partitions =
                in.list(in.number(PartitionKey.MAX_SLICES), () -> PartitionKey.parse(in.text()));
        in.require(
                !own.isEmpty()
                        && partitions.isEmpty() != (site == Site.CLIENT)
                        && (own.size() == 1 || site == Site.SERVER || site == Site.CLIENT),
                "a step cannot be run");
        return new Step(new Star(own), site, partitions, in.real(), in.real(), in.text());
    }
}
