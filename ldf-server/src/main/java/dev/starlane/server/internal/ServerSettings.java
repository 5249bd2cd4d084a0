package dev.starlane.server.internal;

import dev.starlane.StarlaneException;
import dev.starlane.cost.internal.Plan;
import dev.starlane.cost.internal.ServerState;
import dev.starlane.cost.internal.Work;
import dev.starlane.engine.internal.IdleCores;
import dev.starlane.engine.internal.Resources;
import dev.starlane.family.internal.Workload;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** A server's settings with their defaults. The builder fills them in; a running server has a copy that nothing changes. */
public final class ServerSettings implements Cloneable {
    static final Duration USUAL_RELOAD_INTERVAL = Duration.ofSeconds(2);

    public String host = "127.0.0.1";
    public int port = 8080;
    /** Ends in a slash. */
    public @Nullable String baseUrl;

    public List<String> trustedProxies = List.of();
    public @Nullable SSLContext tls;
    public @Nullable Consumer<String> accessLog;
    public @Nullable QueryLog queryLog;
    public Workload workload = Workload.NONE;
    public Duration shutdownGrace = Duration.ofSeconds(10);
    /** Zero is never. */
    public Duration reloadInterval = USUAL_RELOAD_INTERVAL;

    public boolean allowEmptyReload;
    public boolean unionDefault;

    public Duration versionGrace = Duration.ofMinutes(5);

    public int maxPageRows = Integer.MAX_VALUE;
    public int maxBindings = Work.BINDINGS_PER_REQUEST;
    public int maxPatterns = 256;
    public int maxQueryDepth = 128;
    public int maxRequestBytes = 8 << 20;
    /** URLs with bindings in them are long. */
    public int maxHeaderBytes = 64 << 10;

    public int maxClientRate = 100_000;
    public int maxConnections = 4096;
    public int maxInFlight = 1024;
    public long maxHeldBytes = Runtime.getRuntime().maxMemory() / 4;
    public Duration clientTimeout = Duration.ofSeconds(30);
    public int workers = Runtime.getRuntime().availableProcessors();
    public int maxQueued = 256;

    public OptionalLong partitionCacheBytes = OptionalLong.empty();
    public OptionalInt cutThreads = OptionalInt.empty();
    public int maxAwaitingCuts = 256;
    public Duration planLifetime = Plan.DEFAULT_LIFETIME;
    public UnaryOperator<ServerState> loadAdjustment = UnaryOperator.identity();

    public boolean sparql = true;
    public boolean search = true;
    public Duration sparqlTimeout = Duration.ofSeconds(60);
    public int sparqlConcurrency = 8;
    public OptionalLong sparqlMemoryBytes = OptionalLong.empty();
    public long spillBytes = Resources.USUAL_SPILL_BYTES / 4;
    public Path spillDirectory = Resources.systemDirectory();
    public long quantumSteps = Resources.USUAL_QUANTUM_STEPS;
    public int quantaPerPage = 256;
    /** In lower case, each with or without a port. */
    public List<String> allowedHosts = List.of();

    /** What one query, or one page of a subplan, may use. Unless the operator says, those that can be at work {@code together} share half the heap. */
    public Resources resources(int together, IdleCores cores) {
        return new Resources(
                sparqlMemoryBytes.orElse(Runtime.getRuntime().maxMemory() / 2 / together),
                spillBytes,
                spillDirectory,
                cores,
                quantumSteps);
    }

    public void requirePatterns(long patterns) {
        if (patterns > maxPatterns) {
            throw new StarlaneException(
                    StarlaneException.Kind.LIMIT, "The request has more than " + maxPatterns + " triple patterns");
        }
    }

    public ServerSettings copy() {
        try {
            return (ServerSettings) clone();
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }
}
