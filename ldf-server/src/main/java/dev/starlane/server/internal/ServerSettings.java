package dev.starlane.server.internal;

import dev.starlane.StarlaneException;
import dev.starlane.cost.internal.Plan;
import dev.starlane.cost.internal.ServerState;
import dev.starlane.cost.internal.Work;
import java.time.Duration;
import java.util.OptionalLong;
import java.util.function.UnaryOperator;

/** A server's settings with their defaults. The builder fills them in; a running server has a copy that nothing changes. */
public final class ServerSettings implements Cloneable {
    public String host = "127.0.0.1";
    public int port = 8080;
    public int maxPageRows = Integer.MAX_VALUE;
    public int maxBindings = Work.BINDINGS_PER_REQUEST;
    public int maxPatterns = 256;
    public int maxRequestBytes = 8 << 20;
    public int workers = Runtime.getRuntime().availableProcessors();
    public int maxQueued = 256;
    public OptionalLong partitionCacheBytes = OptionalLong.empty();
    public Duration planLifetime = Plan.DEFAULT_LIFETIME;
    public UnaryOperator<ServerState> loadAdjustment = UnaryOperator.identity();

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
