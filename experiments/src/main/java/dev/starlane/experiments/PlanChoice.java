package dev.starlane.experiments;

import dev.starlane.cost.Strategy;
import dev.starlane.cost.internal.CostTerm;
import dev.starlane.experiments.internal.data.QuerySet;
import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Row;
import dev.starlane.experiments.internal.report.Summary;
import dev.starlane.experiments.internal.run.Fleet;
import dev.starlane.experiments.internal.run.Hammer;
import dev.starlane.experiments.internal.run.Link;
import dev.starlane.experiments.internal.system.Contender;
import dev.starlane.experiments.internal.system.RunningServer;
import dev.starlane.hdt.internal.Failures;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** {@code plan-choice} and {@code ablation}: {@code auto} against other planners, at an idle and at a loaded server. */
final class PlanChoice implements Experiment {
    private static final String AUTO = Strategy.AUTO.label();
    /** Likely winners come first, so that the others are cut off early. */
    private static final List<String> FIXED = List.of("spf", "ship", "brtpf", "smartkg-plus", "smartkg", "tpf");

    private static final int QUERIES = 20;
    private static final double LEAST_SECONDS = 1;
    private static final Duration LONGEST_RECORDING = Duration.ofSeconds(5);
    /** For the server's reading of its load to rise. */
    private static final Duration HEATING = Duration.ofSeconds(5);

    private final boolean ablation;

    /** What else the server is doing. */
    enum State {
        IDLE,
        LOADED
    }

    PlanChoice(boolean ablation) {
        this.ablation = ablation;
    }

    @Override
    public void measure(Lab lab, Results results) throws IOException {
        Options options = lab.options;
        List<QuerySet> workloads = lab.inputs().measured("stress-0").stream()
                .map(workload -> workload.first(options.queryCount(QUERIES)))
                .toList();
        Stream<String> rivals = ablation
                ? Arrays.stream(CostTerm.values()).map(term -> Contender.without(Strategy.AUTO, term))
                : FIXED.stream();
        List<Contender> contenders =
                options.contenders(Stream.concat(Stream.of(AUTO), rivals).toList());
        if (contenders.stream().anyMatch(contender -> contender.server() != Contender.ServerKind.STARLANE)) {
            throw Failures.badInput("This experiment compares strategies; leave the peers out of --systems");
        }
        for (Contender contender : contenders) lab.warmServer(contender, options.cores(1));
        RunningServer server = lab.server(Contender.ServerKind.STARLANE, options.cores(1));
        for (State state : options.states) {
            if (state == State.IDLE) {
                race(lab, results, state, server, contenders, workloads);
                continue;
            }
            try (var background = new Hammer(server.port(), record(lab, server), options.background)) {
                server.pause(HEATING);
                race(lab, results, state, server, contenders, workloads);
                lab.say("  the background had " + background.good() + " answers and " + background.bad() + " failures");
                if (background.good() <= background.bad()) {
                    throw new IOException("The background requests did not load the server");
                }
            }
            lab.wasBusy();
        }
    }

    /** Live clients would compete for the measured one's core, so their requests are recorded and played back. */
    private static List<Hammer.Shot> record(Lab lab, RunningServer server) throws IOException {
        List<QuerySet> workloads = lab.inputs().warmUp();
        List<Hammer.Shot> shots = new ArrayList<>();
        try (var fleet = new Fleet(
                Contender.of(Strategy.SPF.label()),
                List.of(server),
                workloads.size(),
                Link.LOOPBACK,
                lab.work,
                request -> shots.add(new Hammer.Shot(request, Hammer.ANY_LENGTH)))) {
            lab.run(fleet, workloads, lab.options.limits().cutOffAt(LONGEST_RECORDING));
        }
        return shots;
    }

    private void race(
            Lab lab,
            Results results,
            State state,
            RunningServer server,
            List<Contender> contenders,
            List<QuerySet> workloads)
            throws IOException {
        for (QuerySet workload : workloads) {
            for (Link link : ablation ? lab.options.links() : lab.options.links(2.0, 20.0, 200.0)) {
                var race = new Race(lab.options, LEAST_SECONDS);
                for (Contender contender : contenders) {
                    if (state == State.IDLE) lab.settle(contender, server);
                    server.emptyPartitionCache();
                    try (Fleet fleet = lab.fleet(contender, server, 1, link)) {
                        race.run(lab, results, state.name().toLowerCase(Locale.ROOT), fleet, workload);
                    }
                }
            }
        }
    }

    @Override
    public void summarize(List<Row> rows, Summary page) throws IOException {
        for (Row auto : Experiment.where(rows, "system", AUTO)) {
            String name = auto.text("workload") + ", " + auto.text("state") + ", " + auto.text("mbit") + " Mbit/s: ";
            List<Row> others = auto.siblings(rows, "system").stream()
                    .filter(row -> !row.is("system", AUTO))
                    .toList();
            if (ablation) {
                others.forEach(row -> page.figure(
                        name + row.text("system") + " / auto" + (row.isComplete() ? "" : ", at least"),
                        row.number("seconds") / auto.ifComplete("seconds")));
                continue;
            }
            // The time of one that was cut off is too short, which can only count against auto.
            others.stream()
                    .filter(row ->
                            FIXED.contains(row.text("system")) && row.number("wrong") + row.number("failed") == 0)
                    .min(Comparator.comparingDouble(row -> row.number("seconds")))
                    .ifPresent(best -> page.atMost(
                            name + "auto / " + best.text("system") + (best.isComplete() ? "" : ", which was cut off"),
                            auto.ifComplete("seconds") / best.number("seconds"),
                            1.1));
        }
        Race.table(rows, "workload state mbit", page);
        if (ablation) page.table(rows, "workload state mbit system requests mb_down shipped_share");
        page.bars(rows, "seconds", "workload state mbit", "system");
    }
}
