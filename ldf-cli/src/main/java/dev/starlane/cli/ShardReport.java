package dev.starlane.cli;

import com.google.errorprone.annotations.FormatMethod;
import dev.starlane.family.internal.Workload;
import dev.starlane.shard.internal.Feature;
import dev.starlane.shard.internal.Layout;
import dev.starlane.shard.internal.Rule;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import dev.starlane.workload.internal.Adaptation;
import dev.starlane.workload.internal.Assessment;
import dev.starlane.workload.internal.Design;
import dev.starlane.workload.internal.HeldOut;
import dev.starlane.workload.internal.method.ShardMethod;
import dev.starlane.workload.internal.replication.Copies;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What {@code ldf shard} prints. */
final class ShardReport {
    private final StringBuilder text = new StringBuilder();

    private ShardReport() {}

    /** A layout, with the sizes of its stores if they have been written. There is no design for plain shards by hash. */
    static String of(Layout layout, @Nullable Design design, Workload workload, List<Store> stores) {
        Copies copies = design == null
                ? Copies.none(layout.shards().size())
                : design.contents().copies();
        Assessment assessment = Assessment.of(layout, workload);
        var report = new ShardReport().line("Method: %s", layout.method());
        if (design != null) report.note(design);
        report.line("%-10s %14s %12s %14s %10s", "Shard", "Triples", "Full copies", "ID-only copies", "HDT");
        for (int shard = 0; shard < layout.shards().size(); shard++) {
            report.line(
                    "%-10s %,14d %,12d %,14d %10s",
                    ShardMap.nameOf(shard),
                    assessment.triples().get(shard),
                    copies.full()[shard].cardinality(),
                    copies.idOnly()[shard].cardinality(),
                    stores.isEmpty()
                            ? "-"
                            : ByteSize.format(stores.get(shard).tables().stream()
                                    .mapToLong(StoredGraph::hdtBytes)
                                    .sum()));
        }
        report.line("Gini imbalance: %.3f", assessment.gini()).replication(design);
        if (!stores.isEmpty() && !layout.listsGraphs()) {
            report.line("Map: format 2, which does not list the named graphs");
        }
        if (workload.entries().isEmpty()) {
            return report.line("Distributed joins: unknown without a --workload")
                    .toString();
        }
        return report.line(
                        "Distributed joins: %.3f a query; %.0f%% of %,d queries have none",
                        assessment.distributedJoins(), 100 * assessment.undistributed(), workload.queries())
                .toString();
    }

    static String comparing(HeldOut parts, Function<ShardMethod, Design> designer) {
        var report = new ShardReport()
                .line(
                        "Designed for %,d queries, and judged on %,d others",
                        parts.training().queries(), parts.test().queries());
        var notes = new ShardReport();
        report.line(
                "%-10s %14s %6s %17s %12s %9s %12s",
                "Method", "Largest shard", "Gini", "Distributed joins", "With none", "Requests", "Replication");
        for (ShardMethod method : ShardMethod.all()) {
            Design design = designer.apply(method);
            Assessment assessment = Assessment.of(design.layout(), parts.test());
            report.line(
                    "%-10s %,14d %6.3f %17.3f %11.0f%% %9.2f %11.1f%%",
                    method.name(),
                    Collections.max(assessment.triples()),
                    assessment.gini(),
                    assessment.distributedJoins(),
                    100 * assessment.undistributed(),
                    assessment.requests(),
                    100 * design.replicaShare());
            notes.note(design);
        }
        return report + notes.toString();
    }

    /** An adaptation, which has no outcome if it was not tried. */
    static String of(Adaptation adaptation, Adaptation.@Nullable Outcome outcome) {
        Design design = adaptation.design();
        Workload workload = design.contents().job().workload();
        Assessment before = Assessment.of(adaptation.old().map().layout(), workload);
        Assessment after = Assessment.of(design.layout(), workload);
        var report = new ShardReport()
                .line("Method: %s", design.layout().method())
                .note(design)
                .moves(adaptation.old().map().layout().rule(), design.layout().rule());
        report.line("%-10s %14s %12s %12s", "Shard", "Triples", "Receives", "Drops");
        for (int shard = 0; shard < after.triples().size(); shard++) {
            report.line(
                    "%-10s %,14d %,12d %,12d",
                    ShardMap.nameOf(shard),
                    after.triples().get(shard),
                    adaptation.received().get(shard),
                    adaptation.dropped().get(shard));
        }
        report.line("Gini imbalance: %.3f, from %.3f", after.gini(), before.gini())
                .replication(design);
        report.line("Distributed joins: %.3f a query, from %.3f", after.distributedJoins(), before.distributedJoins());
        if (adaptation.isIdle()) {
            return report.line("Kept the layout: no move helps this workload").toString();
        }
        String work = String.format(
                Locale.ROOT,
                "%,d triples, rewriting %d of %d shards",
                adaptation.moved(),
                adaptation.changedShards().size(),
                after.triples().size());
        if (outcome == null) return report.line("Would move %s", work).toString();
        report.line(
                "Measured: %.1f ms a query, from %.1f ms",
                1000 * outcome.secondsAfter(), 1000 * outcome.secondsBefore());
        return (outcome.switched()
                        ? report.line("Switched: moved %s", work)
                        : report.line("Kept the old layout: the new one measures worse"))
                .toString();
    }

    private ShardReport moves(Rule before, Rule after) {
        if (before.kind() != Rule.Kind.FEATURE || after.kind() != Rule.Kind.FEATURE) return this;
        ToIntFunction<Feature> from = before.featureHomes();
        ToIntFunction<Feature> to = after.featureHomes();
        Stream.concat(after.homes().stream(), before.homes().stream())
                .map(Rule.Home::feature)
                .distinct()
                .filter(feature -> from.applyAsInt(feature) != to.applyAsInt(feature))
                .forEachOrdered(feature -> line(
                        "Move %s from %s to %s",
                        feature, ShardMap.nameOf(from.applyAsInt(feature)), ShardMap.nameOf(to.applyAsInt(feature))));
        return this;
    }

    private ShardReport note(Design design) {
        String note = design.contents().placement().note();
        return note.isEmpty() ? this : line("%s", note);
    }

    private ShardReport replication(@Nullable Design design) {
        if (design == null || design.layout().replication() == 0) return line("Replication: none");
        Copies copies = design.contents().copies();
        return line(
                "Replication: %.2f%% more space, of %.2f%% allowed, for %,d full and %,d ID-only copies",
                100 * design.replicaShare(),
                100 * design.layout().replication(),
                copies.fullCount(),
                copies.idOnlyCount());
    }

    @FormatMethod
    private ShardReport line(String format, Object... values) {
        text.append(StandardStreams.printable(String.format(Locale.ROOT, format, values)))
                .append('\n');
        return this;
    }

    @Override
    public String toString() {
        return text.toString();
    }
}
