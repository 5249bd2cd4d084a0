package dev.starlane.experiments;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.starlane.StarlaneException;
import dev.starlane.experiments.internal.process.WorkDirectory;
import dev.starlane.experiments.internal.report.Results;
import dev.starlane.experiments.internal.report.Summary;
import dev.starlane.hdt.internal.Failures;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code bench} command. Exits with 1 if an experiment fails or Starlane answers wrongly, and 2 on wrong usage. */
@Command(
        name = "bench",
        description = "Measures Starlane beside its peers; see docs/benchmarks.md.",
        sortOptions = false,
        usageHelpWidth = 120)
public final class Bench implements Callable<Integer> {
    private static final String GENERATE = "generate";
    private static final Map<String, Experiment> EXPERIMENTS = Map.ofEntries(
            Map.entry("prepare", new Prepare()),
            Map.entry("run", new FreeRun()),
            Map.entry("single-client", new SingleClient()),
            Map.entry("analytics", new Analytics()),
            Map.entry("command", new WholeCommand()),
            Map.entry("throttled", new Throttled()),
            Map.entry("load", new Load()),
            Map.entry("plan-choice", new PlanChoice(false)),
            Map.entry("tpf-pages", new TpfPages()),
            Map.entry("build", new Build()),
            Map.entry("store-size", new StoreSize()),
            Map.entry("materialize", new Materialize()),
            Map.entry("startup", new Startup()),
            Map.entry("scale", new Scale(List.of(1, 10))),
            Map.entry("billion", new Scale(List.of(1, 10, 100))),
            Map.entry("small-heap", new SmallHeap()),
            Map.entry("graphs", new ManyGraphs()),
            Map.entry("update", new Updates()),
            Map.entry("clients", new GrowingClients()),
            Map.entry("shapes", new Shapes()),
            Map.entry("typed", new TypedFamilies()),
            Map.entry("ablation", new PlanChoice(true)),
            Map.entry("q-error", new EstimateError()),
            Map.entry("micro", new Micro()),
            Map.entry("sharding", new Sharding(false)),
            Map.entry("replication", new Sharding(true)),
            Map.entry("adaptation", new WorkloadShift()),
            Map.entry("embedding", new EmbeddingQuality()),
            Map.entry("walks", new WalkSpeed()),
            Map.entry("training", new TrainingSpeed()),
            Map.entry("spark", new SparkBuild()));

    private final PrintWriter out;
    private final PrintWriter err;

    @Parameters(
            arity = "1..*",
            paramLabel = "EXPERIMENT",
            completionCandidates = Names.class,
            description = "Any of ${COMPLETION-CANDIDATES}.")
    private List<String> names = List.of();

    @Mixin
    private Options options = new Options();

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    private Bench(PrintWriter out, PrintWriter err) {
        this.out = out;
        this.err = err;
    }

    /** Runs the command and exits with its status. */
    public static void main(String[] args) {
        System.exit(run(new PrintWriter(System.out, true, UTF_8), new PrintWriter(System.err, true, UTF_8), args));
    }

    static int run(PrintWriter out, PrintWriter err, String... args) {
        return new CommandLine(new Bench(out, err))
                .setOut(out)
                .setErr(err)
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExecutionExceptionHandler((e, command, parsed) -> {
                    err.println("bench: " + describe(e));
                    return CommandLine.ExitCode.SOFTWARE;
                })
                .execute(args);
    }

    @Override
    public Integer call() throws IOException {
        try {
            for (String name : names) {
                if (!name.equals(GENERATE) && !EXPERIMENTS.containsKey(name)) {
                    throw Failures.badInput(
                            "'" + name + "' is no experiment; choose from " + String.join(", ", new Names()));
                }
            }
            options.check();
        } catch (StarlaneException e) {
            err.println("bench: " + e.getMessage());
            return CommandLine.ExitCode.USAGE;
        }
        if (names.contains(GENERATE)) Inputs.generate(options, options.out, options.zstd ? "graph.nt.zst" : "graph.nt");
        List<String> experiments =
                names.stream().filter(EXPERIMENTS::containsKey).toList();
        return experiments.isEmpty() || runAll(experiments) ? CommandLine.ExitCode.OK : CommandLine.ExitCode.SOFTWARE;
    }

    /** One experiment's failure does not cost the others their turn. */
    private boolean runAll(List<String> experiments) throws IOException {
        String run = Instant.now().truncatedTo(ChronoUnit.SECONDS).toString();
        boolean succeeded = true;
        try (var work = new WorkDirectory(options.work, err);
                var lab = new Lab(options, work, err)) {
            for (String name : experiments) {
                long started = System.nanoTime();
                err.println("Running " + name);
                try {
                    Experiment experiment = requireNonNull(EXPERIMENTS.get(name));
                    var results = new Results(options.out, name, run, experiment.dataName(lab));
                    experiment.measure(lab, results);
                    Summary page = results.summary();
                    experiment.summarize(results.latest(), page);
                    out.println(page.write());
                } catch (IOException | RuntimeException e) {
                    err.println("bench: " + name + " failed: " + describe(e));
                    succeeded = false;
                    lab.stopServer();
                }
                err.printf(Locale.ROOT, "%s took %.0f s%n", name, (System.nanoTime() - started) / 1e9);
            }
            if (lab.faults() > 0) {
                err.println("bench: Starlane got " + lab.faults() + " queries wrong, or failed on them");
            }
            return succeeded && lab.faults() == 0;
        }
    }

    private static String describe(Exception failure) {
        boolean explained = failure instanceof StarlaneException || failure.getClass() == IOException.class;
        return explained ? String.valueOf(failure.getMessage()) : failure.toString();
    }

    static final class Names implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Stream.concat(EXPERIMENTS.keySet().stream().sorted(), Stream.of(GENERATE))
                    .iterator();
        }
    }
}
