package dev.starlane.client.internal;

import dev.starlane.Progress;
import dev.starlane.cost.Strategy;
import dev.starlane.cost.internal.CostTerm;
import dev.starlane.engine.internal.Resources;
import dev.starlane.protocol.internal.UserAgent;
import dev.starlane.rdf.internal.ReadOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** A client's settings with their defaults. The builder fills them in; a client has a copy that nothing changes. */
public final class ClientSettings implements Cloneable {
    public Strategy strategy = Strategy.AUTO;
    public @Nullable Duration timeout;
    public @Nullable Path cacheDirectory;
    public long diskCacheBytes = 1L << 30;
    public long memoryCacheBytes = Runtime.getRuntime().maxMemory() / 4;
    public long memoryBudgetBytes = Runtime.getRuntime().maxMemory() / 3;
    /** The largest response, before and after decompression. */
    public int maxResponseBytes = (int) Math.min(1 << 30, Runtime.getRuntime().maxMemory() / 4);

    public long spillBytes = Resources.USUAL_SPILL_BYTES;
    public Path spillDirectory = Resources.systemDirectory();
    public long quantumSteps = Resources.USUAL_QUANTUM_STEPS;
    public Duration retryFor = Duration.ofSeconds(30);
    public Duration stallTimeout = Duration.ofSeconds(60);
    public String userAgent = UserAgent.DEFAULT;
    public ReadOptions readOptions = ReadOptions.DEFAULTS;
    public Progress progress = Progress.NONE;
    public boolean explain;
    public boolean unionDefaultGraph;
    public Set<CostTerm> omittedCosts = Set.of();
    /** Bearer tokens by origin. */
    public Map<String, String> tokens = Map.of();
    /** Null for the JVM's default. */
    public @Nullable SSLContext sslContext;

    public ClientSettings copy() {
        try {
            return (ClientSettings) clone();
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }
}
