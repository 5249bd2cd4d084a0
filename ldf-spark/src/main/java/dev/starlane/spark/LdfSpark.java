package dev.starlane.spark;

import static java.util.Objects.requireNonNull;

import dev.starlane.StarlaneException;
import dev.starlane.embedding.internal.WalkSettings;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.shard.internal.Layout;
import dev.starlane.shard.internal.ShardMap;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The main class for {@code spark-submit}. Exits with 0 on success, 1 on failure and 2 on wrong usage. */
@Command(
        name = "ldf-spark",
        description = "Builds shards, or takes random walks, from N-Triples or N-Quads on any Hadoop file system.",
        subcommands = {LdfSpark.Build.class, LdfSpark.Walk.class},
        scope = CommandLine.ScopeType.INHERIT,
        sortOptions = false)
public final class LdfSpark {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = CommandLine.ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    private LdfSpark() {}

    /** Runs a job. Success returns instead of exiting, which YARN would take for a failure. */
    public static void main(String[] args) {
        int status = new CommandLine(new LdfSpark())
                .setExpandAtFiles(false)
                .setExecutionExceptionHandler((e, command, parsed) -> {
                    command.getErr().println("ldf-spark: " + describe(e).replaceAll("\\p{Cc}+", " "));
                    return CommandLine.ExitCode.SOFTWARE;
                })
                .execute(args);
        if (status != 0) System.exit(status);
    }

    /** Spark wraps the failure of a task in its own. */
    private static String describe(Exception failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof StarlaneException known) return known.getMessage();
        }
        return Failures.reason(failure);
    }

    /** What the jobs have in common. */
    abstract static class Job implements Callable<Integer> {
        @Spec
        @Nullable
        CommandSpec spec;

        @Parameters(
                arity = "1..*",
                paramLabel = "INPUT",
                description = "A file, plain or compressed; a directory; or a pattern.")
        List<String> inputs = List.of();

        @Option(
                names = "--out",
                required = true,
                paramLabel = "DIR",
                description = "A new directory, which all executors can reach.")
        String out = "";

        @Option(
                names = "--split-bytes",
                paramLabel = "N",
                description = "How much of a plain file one task reads (default: 128 MiB).")
        long splitBytes = 128 << 20;

        /** Fails if a flag is out of range. */
        abstract void check();

        /** Returns what to tell the user. */
        abstract String run(JavaSparkContext spark) throws IOException;

        @Override
        public Integer call() throws IOException {
            CommandLine command = requireNonNull(spec).commandLine();
            try {
                if (splitBytes < 1) throw Failures.badInput("--split-bytes must be at least 1");
                check();
            } catch (StarlaneException e) {
                throw new ParameterException(command, e.getMessage(), e);
            }
            String report;
            // The jobs pass few and large records. Kryo cannot write them, and Java's streams would hold on to a
            // hundred.
            SparkConf settings = new SparkConf()
                    .setIfMissing("spark.app.name", "ldf-spark " + command.getCommandName())
                    .set("spark.serializer", "org.apache.spark.serializer.JavaSerializer")
                    .set("spark.serializer.objectStreamReset", "1");
            try (var spark = new JavaSparkContext(settings)) {
                report = run(spark);
            }
            command.getErr().println("ldf-spark: " + report);
            return CommandLine.ExitCode.OK;
        }
    }

    @Command(name = "build", description = "Build what 'ldf shard --method hash' builds.")
    static final class Build extends Job {
        @Option(names = "--shards", required = true, paramLabel = "N", description = "How many. One task builds each.")
        int shards;

        // An executor's working directory is on the disk that its cluster manager meant for it.
        @Option(
                names = "--temp-dir",
                paramLabel = "DIRECTORY",
                description = "Where each executor sorts and builds (default: its working directory).")
        String tempDirectory = "";

        @Option(names = "--union-default-graph", description = "Make the default graph the union of all graphs.")
        boolean unionDefault;

        @Option(names = "--compact-map", description = "Leave the named graphs out of the map.")
        boolean compactMap;

        @Override
        void check() {
            ShardMap.requireCount(shards);
        }

        @Override
        String run(JavaSparkContext spark) throws IOException {
            ShardMap map = new BuildJob(spark, out)
                    .run(
                            Dump.read(spark, inputs, splitBytes),
                            new BuildJob.Settings(shards, tempDirectory, unionDefault, compactMap));
            return "Built " + out + ": "
                    + map.layout().shards().stream()
                            .mapToLong(Layout.Shard::triples)
                            .sum() + " triples in " + shards + " shards";
        }
    }

    @Command(
            name = "walk",
            description = "Write random walks, one on each line, over partitions by a hash of the node.")
    static final class Walk extends Job {
        @Option(
                names = "--partitions",
                required = true,
                paramLabel = "K",
                description = "How many. One task holds each in its heap.")
        int partitions;

        @Option(names = "--walks", paramLabel = "N", description = "From each node (default: ${DEFAULT-VALUE}).")
        int walks = WalkSettings.DEFAULTS.walksPerNode();

        @Option(names = "--length", paramLabel = "N", description = "In nodes (default: ${DEFAULT-VALUE}).")
        int length = WalkSettings.DEFAULTS.length();

        @Option(names = "-p", paramLabel = "P", description = "node2vec's return parameter (default: 1).")
        double p = WalkSettings.DEFAULTS.p();

        @Option(names = "-q", paramLabel = "Q", description = "node2vec's in-out parameter (default: 1).")
        double q = WalkSettings.DEFAULTS.q();

        @Option(
                names = "--seed",
                paramLabel = "N",
                description = "The same seed gives the same walks (default: ${DEFAULT-VALUE}).")
        long seed = WalkSettings.DEFAULTS.seed();

        private WalkSettings settings() {
            return new WalkSettings(walks, length, p, q, seed);
        }

        @Override
        void check() {
            // A walk that never left its partition would be held whole.
            if (partitions < 2) {
                throw Failures.badInput("--partitions must be at least 2; 'ldf embed' walks a graph that fits one");
            }
            var unused = settings();
        }

        @Override
        String run(JavaSparkContext spark) throws IOException {
            var path = new Path(out);
            if (path.getFileSystem(spark.hadoopConfiguration()).exists(path)) {
                throw Failures.badInput(out + " exists; choose a new directory");
            }
            return "Wrote " + WalkJob.run(spark, Dump.read(spark, inputs, splitBytes), partitions, settings(), out)
                    + " walks to " + out;
        }
    }
}
