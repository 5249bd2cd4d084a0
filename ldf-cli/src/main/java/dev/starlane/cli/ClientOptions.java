package dev.starlane.cli;

import dev.starlane.StarlaneException;
import dev.starlane.client.StarlaneClient;
import dev.starlane.cost.Strategy;
import dev.starlane.family.internal.FileCache;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The flags that configure a client. */
final class ClientOptions {
    @Option(
            names = "--strategy",
            paramLabel = "NAME",
            converter = StrategyName.class,
            description =
                    "Where stars run: auto (default), tpf, brtpf, spf, smartkg, smartkg-plus, wisekg, wisekg-heuristic or ship.")
    private Strategy strategy = Strategy.AUTO;

    @Option(
            names = "--cache-dir",
            paramLabel = "DIR",
            description = "Keep partitions here (default: in the user's cache directory).")
    private @Nullable Path cacheDirectory;

    @Option(
            names = "--cache-size",
            paramLabel = "SIZE",
            converter = ByteSize.class,
            description = "The most to keep there (default: 1G).")
    private @Nullable Long cacheBytes;

    @Option(
            names = "--memory",
            paramLabel = "SIZE",
            converter = ByteSize.class,
            description = "Fail a query that needs more to sort, group and join (default: a third of the heap).")
    private @Nullable Long memoryBytes;

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description = "Fail a query that takes longer.")
    private @Nullable Duration timeout;

    @Option(
            names = "--retry-for",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description = "Retry a lost or refused request this long (default: 30).")
    private @Nullable Duration retryFor;

    StarlaneClient.Builder builder() {
        StarlaneClient.Builder builder = StarlaneClient.builder()
                .strategy(strategy)
                .cacheDirectory(
                        cacheDirectory != null
                                ? cacheDirectory
                                : FileCache.userDirectory().resolve("partitions"));
        if (cacheBytes != null) builder.diskCacheBytes(cacheBytes);
        if (memoryBytes != null) builder.memoryBudgetBytes(memoryBytes);
        if (timeout != null) builder.timeout(timeout);
        if (retryFor != null) builder.retryFor(retryFor);
        return builder;
    }

    static final class StrategyName implements ITypeConverter<Strategy> {
        @Override
        public Strategy convert(String label) {
            try {
                return Strategy.of(label);
            } catch (StarlaneException e) {
                throw new TypeConversionException(e.getMessage());
            }
        }
    }
}
