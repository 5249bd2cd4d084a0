package dev.starlane.cli;

import static java.util.Objects.requireNonNull;

import dev.starlane.StarlaneException;
import dev.starlane.client.StarlaneClient;
import dev.starlane.cost.Strategy;
import dev.starlane.family.internal.FileCache;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.shard.internal.ShardMap;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import picocli.CommandLine.TypeConversionException;

/** The flags that configure a client. */
final class ClientOptions {
    @Option(
            names = "--strategy",
            paramLabel = "NAME",
            converter = StrategyName.class,
            description =
                    "Where the parts of a query run: auto (default), server, ship, tpf, brtpf, spf, smartkg, smartkg-plus, wisekg or wisekg-heuristic.")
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
            description = "The memory in which a query sorts, groups and joins (default: a third of the heap).")
    private @Nullable Long memoryBytes;

    @Option(
            names = "--spill-limit",
            paramLabel = "SIZE",
            converter = ByteSize.class,
            description = "The disk for rows that outgrow that memory; 0 is none (default: 4G).")
    private @Nullable Long spillBytes;

    @Option(
            names = "--temp-dir",
            paramLabel = "DIR",
            description = "Keep those rows here (default: the system's temporary directory).")
    private @Nullable Path spillDirectory;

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

    @Option(
            names = "--token",
            paramLabel = "TOKEN",
            description =
                    "A bearer token for the first URL's server and no other, or else for a shard map file's servers (default: the variable STARLANE_TOKEN).")
    private @Nullable String token;

    @Option(
            names = "--ca-file",
            paramLabel = "FILE",
            description = "Trust the PEM certificates in this file, instead of Java's.")
    private @Nullable Path authorities;

    @Option(
            names = "--user-agent",
            paramLabel = "TEXT",
            description = "Send this as User-Agent. Public services ask for a name and a way to reach you.")
    private @Nullable String userAgent;

    @Spec(Spec.Target.MIXEE)
    private @Nullable CommandSpec command;

    StarlaneClient.Builder builder() {
        StarlaneClient.Builder builder = StarlaneClient.builder()
                .strategy(strategy)
                .cacheDirectory(
                        cacheDirectory != null
                                ? cacheDirectory
                                : FileCache.userDirectory().resolve("partitions"));
        if (cacheBytes != null) builder.diskCacheBytes(cacheBytes);
        if (memoryBytes != null) builder.memoryBudgetBytes(memoryBytes);
        if (spillBytes != null) builder.spillBytes(spillBytes);
        if (spillDirectory != null) builder.spillDirectory(spillDirectory);
        if (timeout != null) builder.timeout(timeout);
        if (retryFor != null) builder.retryFor(retryFor);
        if (userAgent != null) builder.userAgent(userAgent);
        if (authorities != null) builder.sslContext(Certificates.trusting(authorities));
        String secret = (token != null ? token : System.getenv().getOrDefault("STARLANE_TOKEN", "")).strip();
        if (!secret.isEmpty()) servers().forEach(server -> builder.bearerToken(server, secret));
        return builder;
    }

    /** The origin of the first URL among the command's arguments, or else those in the map files among them. */
    private List<URI> servers() {
        List<String> sources = requireNonNull(command).positionalParameters().stream()
                .flatMap(parameter -> parameter.stringValues().stream())
                .toList();
        List<URI> first = origins(sources.stream()).limit(1).toList();
        return !first.isEmpty()
                ? first
                : origins(sources.stream()
                                .filter(source -> !ShardMap.isUrl(source))
                                .map(Path::of)
                                .filter(ShardMap::isAt)
                                .flatMap(map -> ShardMap.read(map).locations().stream()))
                        .toList();
    }

    /** A source's URL, in which spaces need no escape. */
    static URI url(String text) {
        try {
            return new URI(text.replace(" ", "%20"));
        } catch (URISyntaxException e) {
            throw Failures.badInput("'" + text + "' is not a URL: " + e.getReason());
        }
    }

    private static Stream<URI> origins(Stream<String> sources) {
        return sources.map(Pattern.compile("(?i)https?://[^/?#]*")::matcher)
                .filter(Matcher::lookingAt)
                .map(found -> origin(found.group()));
    }

    private static URI origin(String text) {
        try {
            return URI.create(text);
        } catch (IllegalArgumentException e) {
            throw Failures.badInput("A source is not a URL: " + Failures.reason(e));
        }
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
