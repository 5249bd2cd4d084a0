package dev.starlane.cli;

import static java.util.Objects.requireNonNull;

import dev.starlane.Progress;
import dev.starlane.StarlaneException;
import dev.starlane.family.internal.Workload;
import dev.starlane.family.internal.WorkloadReader;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.shard.internal.Layout;
import dev.starlane.shard.internal.ShardDirectory;
import dev.starlane.shard.internal.ShardMap;
import dev.starlane.store.internal.Sources;
import dev.starlane.store.internal.Store;
import dev.starlane.workload.internal.Adaptation;
import dev.starlane.workload.internal.Design;
import dev.starlane.workload.internal.FileSource;
import dev.starlane.workload.internal.HeldOut;
import dev.starlane.workload.internal.OldShards;
import dev.starlane.workload.internal.ShardSource;
import dev.starlane.workload.internal.ShardSwitch;
import dev.starlane.workload.internal.ShardWorkspace;
import dev.starlane.workload.internal.StoreSource;
import dev.starlane.workload.internal.method.HashMethod;
import dev.starlane.workload.internal.method.Job;
import dev.starlane.workload.internal.method.Linkage;
import dev.starlane.workload.internal.method.ShardMethod;
import dev.starlane.workload.internal.method.SourceData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import picocli.CommandLine.TypeConversionException;

/** {@code ldf shard}. */
@Command(
        name = "shard",
        description = "Split a graph into stores by its workload, or adapt them to a new one.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  ldf shard books --method hash --shards 4 --out books-shards",
            "  ldf shard books --shards 4 --workload queries.log --compare",
            "  ldf shard books --method wawpart --shards 4 --workload queries.log --replicate 10 --out books-shards",
            "  ldf shard books-shards --adapt --workload today.log --dry-run"
        })
final class ShardCommand implements Runnable {
    private static final double HELD_OUT = 0.25;

    private final StandardStreams streams;

    @Spec
    private @Nullable CommandSpec spec;

    @Parameters(
            paramLabel = "SOURCE",
            description = "A store, an HDT or RDF file, a directory of files, or a shard directory.")
    private @Nullable Path source;

    @Option(
            names = "--method",
            paramLabel = "NAME",
            converter = MethodName.class,
            completionCandidates = MethodName.class,
            description =
                    "hash, vertical, range, family, kway or random; or, with a workload, pcm, pcg or wawpart (default: hash, or wawpart with a workload).")
    private @Nullable ShardMethod method;

    @Option(names = "--shards", paramLabel = "N", description = "How many.")
    private @Nullable Integer shards;

    @Option(
            names = "--workload",
            paramLabel = "QUERIES",
            description = "A directory of .rq files or a query log. May be repeated.")
    private List<Path> workloads = new ArrayList<>();

    @Option(
            names = {"-o", "--out"},
            paramLabel = "DIR",
            description = "The directory to write. Shards that are there are replaced.")
    private @Nullable Path out;

    @Option(
            names = "--urls",
            split = ",",
            paramLabel = "URL",
            description = "Where each shard will be served, for the map.")
    private List<String> urls = new ArrayList<>();

    @Option(
            names = "--replicate",
            paramLabel = "PERCENT",
            converter = ThresholdOptions.Percentage.class,
            description = "Copy border triples within this much more space (default: 0).")
    private @Nullable Double replication;

    @Option(names = "--linkage", paramLabel = "NAME", description = "wawpart's: single, complete or average (default).")
    private Linkage linkage = Linkage.AVERAGE;

    @Option(names = "--no-metis", description = "Have kway use the built-in partitioner, even if gpmetis is there.")
    private boolean noMetis;

    @Option(names = "--seed", paramLabel = "N", description = "For all that is random (default: 1).")
    private long seed = 1;

    @Option(names = "--compare", description = "Judge every method on held-out queries, and write nothing.")
    private boolean compare;

    @Option(
            names = "--hold-out",
            paramLabel = "PERCENT",
            converter = ThresholdOptions.Percentage.class,
            description = "The part of the workload that --compare holds out (default: 25).")
    private @Nullable Double holdOut;

    @Option(names = "--adapt", description = "Adapt the shard directory SOURCE to the workload, while it is in use.")
    private boolean adapt;

    @Option(names = "--dry-run", description = "Report, and write nothing.")
    private boolean dryRun;

    @Option(
            names = "--compact-map",
            description = "Leave the named graphs out of the map. Clients that read only map format 1 then refuse it.")
    private boolean compactMap;

    @Mixin
    private BuildOptions building = new BuildOptions();

    @Mixin
    private InputOptions reading = new InputOptions();

    ShardCommand(StandardStreams streams) {
        this.streams = streams;
    }

    @Override
    public void run() {
        checkUsage();
        Path named = requireNonNull(source);
        Path from = named.endsWith(ShardMap.FILE_NAME) ? named.toAbsolutePath().resolveSibling("") : named;
        if (out != null && isWithin(from, out)) {
            throw Failures.badInput(from + " is within " + out + ", whose shards would all be replaced by that part");
        }
        if (out != null && !ShardMap.isAt(from)) {
            ShardDirectory.DATA.in(out).forEach(SourceFiles.of(List.of(from), workloads)::requireNot);
        }
        try (var progress = new ConsoleProgress(streams)) {
            Workload workload = WorkloadReader.read(workloads, reading.readOptions(), progress);
            if (adapt && !(Files.isDirectory(from) && ShardMap.isAt(from))) {
                throw Failures.badInput(from + " is not a shard directory, which --adapt needs");
            }
            Path target = adapt ? from : out;
            // The lock comes first, so that the shards that are read are those that are replaced.
            try (ShardSwitch change = dryRun || target == null ? null : new ShardSwitch(target, progress);
                    var workspace = new ShardWorkspace(
                            building.tempDirectory().orElse(change == null ? null : target), progress)) {
                String report = adapt
                        ? adapt(OldShards.open(new ShardDirectory(from)), workload, change, workspace)
                        : compare
                                ? compare(open(from, progress), workload, workspace)
                                : shard(open(from, progress), workload, change, workspace);
                progress.close();
                streams.print(report);
            }
        }
    }

    private ShardSource open(Path from, Progress progress) {
        boolean union = building.unionDefault();
        if (Files.isDirectory(from) && ShardMap.isAt(from)) {
            return OldShards.open(new ShardDirectory(from)).source(union);
        }
        if (Store.isStore(from) || ShardMap.isAt(from)) {
            return StoreSource.of(List.of(Sources.open(from, progress)), List.of(), union);
        }
        return new FileSource(reading.inputs(from, streams, progress), reading.readOptions(), union);
    }

    private static boolean isWithin(Path inner, Path outer) {
        try {
            return Files.exists(inner)
                    && ShardMap.isAt(outer)
                    && inner.toRealPath().startsWith(outer.toRealPath())
                    && !Files.isSameFile(inner, outer);
        } catch (IOException pipeOrUnreadable) {
            return false;
        }
    }

    private void checkUsage() {
        require(
                !adapt || (shards == null && out == null && urls.isEmpty() && !compare),
                "--adapt does not go with --shards, --out, --urls or --compare");
        require(
                !adapt || !building.unionDefault(),
                "--adapt keeps the shards' default graph; shard them again for --union-default-graph");
        require(
                !compare || (method == null && out == null && urls.isEmpty()),
                "--compare does not go with --method, --out or --urls");
        require(adapt || shards != null, "Give the number of shards with --shards");
        require(
                shards == null || (shards >= 1 && shards <= ShardMap.MOST_SHARDS),
                "--shards is from 1 to " + ShardMap.MOST_SHARDS);
        require(adapt || compare || dryRun || out != null, "Give the directory to write with --out");
        require(holdOut == null || compare, "--hold-out goes with --compare");
        require(urls.isEmpty() || Objects.equals(urls.size(), shards), "--urls needs one URL for each shard");
        for (String url : urls) {
            require(
                    url.matches("(?i)https?://[^/?#\\s]+(/[^?#\\s]*)?"),
                    "'" + url + "' is not the http or https URL of a dataset");
        }
        if (workloads.isEmpty()) {
            require(!adapt && !compare && replication == null, "--adapt, --compare and --replicate need a --workload");
            require(method == null || !method.needsWorkload(), "This method needs a --workload");
        }
    }

    private Job job(SourceData data, int count, Workload workload) {
        return new Job(data, count, workload, linkage, !noMetis, seed);
    }

    private String shard(ShardSource from, Workload workload, @Nullable ShardSwitch change, ShardWorkspace workspace) {
        ShardMethod chosen =
                method != null ? method : ShardMethod.named(workloads.isEmpty() ? HashMethod.NAME : "wawpart");
        int count = requireNonNull(shards);
        double budget = Objects.requireNonNullElse(replication, 0.0);
        List<String> locations = urls.isEmpty() ? ShardMap.localLocations(count) : urls;
        if (change != null && chosen instanceof HashMethod && budget == 0) {
            ShardSwitch.Staged written = change.writeByHash(from, locations, compactMap, workspace);
            return ShardReport.of(written.map().layout(), null, workload, written.stores());
        }
        Design design = Design.of(
                chosen, job(from.readFor(chosen, count, budget, workspace), count, workload), budget, workspace);
        if (change == null) return ShardReport.of(design.layout(), design, workload, List.of());
        ShardSwitch.Staged written = change.write(design, locations, compactMap, workspace);
        return ShardReport.of(written.map().layout(), design, workload, written.stores());
    }

    private String compare(ShardSource from, Workload workload, ShardWorkspace workspace) {
        HeldOut parts = HeldOut.of(workload, Objects.requireNonNullElse(holdOut, HELD_OUT), seed);
        Job job = job(from.whole(workspace), requireNonNull(shards), parts.training());
        return ShardReport.comparing(
                parts, each -> Design.of(each, job, Objects.requireNonNullElse(replication, 0.0), workspace));
    }

    private String adapt(OldShards old, Workload workload, @Nullable ShardSwitch change, ShardWorkspace workspace) {
        Layout layout = old.map().layout();
        ShardMethod chosen = method != null ? method : ShardMethod.named(layout.method());
        double budget = Objects.requireNonNullElse(replication, layout.replication());
        if (method == null && replication == null && !chosen.needsWorkload() && budget == 0) {
            throw Failures.badInput("A layout by " + chosen.name()
                    + " does not depend on the workload; adapt it with --replicate, or with a --method that does");
        }
        int count = old.stores().size();
        Job job = job(old.source(false).readFor(chosen, count, budget, workspace), count, workload);
        Adaptation adaptation = Adaptation.plan(old, chosen, job, budget, workspace);
        return ShardReport.of(
                adaptation,
                change == null || adaptation.isIdle() ? null : adaptation.apply(change, compactMap, workspace));
    }

    private void require(boolean condition, String message) {
        if (!condition) throw new ParameterException(requireNonNull(spec).commandLine(), message);
    }

    static final class MethodName implements ITypeConverter<ShardMethod>, Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return ShardMethod.all().stream().map(ShardMethod::name).iterator();
        }

        @Override
        public ShardMethod convert(String name) {
            try {
                return ShardMethod.named(name);
            } catch (StarlaneException e) {
                throw new TypeConversionException(e.getMessage());
            }
        }
    }
}
