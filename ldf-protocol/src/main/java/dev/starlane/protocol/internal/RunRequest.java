package dev.starlane.protocol.internal;

import dev.starlane.cost.Strategy;
import dev.starlane.cost.internal.ClientState;
import dev.starlane.cost.internal.Plan;
import dev.starlane.cost.internal.Site;
import dev.starlane.engine.internal.plan.Cutter;
import dev.starlane.engine.internal.plan.Sequel;
import dev.starlane.engine.internal.plan.Subplan;
import dev.starlane.hdt.internal.TermSource;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Asks for one page of the answer to any subplan, at the route {@code run}.
 *
 * @param offer with a first page, asks also where the subplan should run
 * @param sequel what the server may go on with if the first page is the last
 */
public record RunRequest(
        MatchRequest page, @Nullable Offer offer, @Nullable Sequel sequel) {
    /** What a server needs to place a subplan. The rents are for its {@link Subplan#stars()}. */
    public record Offer(Strategy strategy, ClientState client) {}

    public byte[] encode(TermSource terms) {
        WireWriter out = WireWriter.message(Integer.MAX_VALUE);
        PlanWriter plans = writeWork(out, terms);
        out.number(page.pageRows())
                .flag(page.explain())
                .bytes(page.continuation())
                .flag(offer != null);
        if (offer != null) PlanRequest.write(out, offer.strategy, offer.client);
        out.flag(sequel != null);
        if (sequel != null) plans.sequel(sequel);
        return out.compressed();
    }

    /** The same bytes for all pages of one answer, and for no other. */
    public byte[] identity(TermSource terms) {
        WireWriter out = WireWriter.message(Integer.MAX_VALUE);
        writeWork(out, terms);
        return out.toBytes();
    }

    private PlanWriter writeWork(WireWriter out, TermSource terms) {
        var plans = new PlanWriter(out.text(page.version()).number(page.graph()));
        plans.subplan(page.subplan());
        MatchRequest.writeKeys(out, page.keys(), terms);
        return plans;
    }

    public static RunRequest decode(byte[] message, MatchRequest.Limits limits, MatchRequest.Resolver resolver) {
        WireReader in = MatchRequest.unpack(message, limits);
        String version = in.text();
        int graph = in.number(Integer.MAX_VALUE);
        Columns.TermSink terms = resolver.terms(version, graph);
        var plans = new PlanReader(in, limits.maxPatterns());
        Subplan subplan = plans.subplan();
        var page = new MatchRequest(
                version,
                graph,
                subplan,
                MatchRequest.readKeys(in, subplan.inputs(), limits, terms),
                in.number(Integer.MAX_VALUE),
                in.flag(),
                in.bytes());
        Offer offer = in.flag()
                ? new Offer(
                        Strategy.of(in.text()),
                        PlanRequest.readClient(in, Math.max(limits.maxPatterns(), Cutter.MOST_OPERATORS)))
                : null;
        in.require(
                offer == null || offer.strategy == Strategy.AUTO || offer.strategy == Strategy.SERVER,
                "its strategy places only patterns");
        return new RunRequest(page, offer, in.flag() ? plans.sequel() : null);
    }

    /** The request whose page comes with a plan, if that starts on the server. */
    public Optional<MatchRequest> firstRunOf(@Nullable Plan plan) {
        if (plan == null || plan.isAllAt(Site.SERVER)) return Optional.of(page);
        return page.subplan().isPlainPattern() ? page.firstRunOf(plan) : Optional.empty();
    }
}
