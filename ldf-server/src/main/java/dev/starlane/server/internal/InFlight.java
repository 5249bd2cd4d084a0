package dev.starlane.server.internal;

import dev.starlane.StarlaneException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * The requests being answered. It bounds their number and the memory that they hold, and drops the slowest clients
 * when either runs short, so that a client cannot keep a thread or a page by not reading.
 */
public final class InFlight implements AutoCloseable {
    private static final Duration SWEEP_PAUSE = Duration.ofMillis(200);
    /** Each this many bytes that a client transfers earn it another second beyond the client timeout. */
    private static final double SLOWEST_BYTES_PER_SECOND = 1024;
    /** A client that has kept us waiting less than this is never dropped to make room. */
    private static final double PATIENCE_SECONDS = 1;

    private final ServerSettings settings;
    private final Set<Exchange> exchanges = ConcurrentHashMap.newKeySet();
    private final AtomicInteger count = new AtomicInteger();
    private final AtomicLong heldBytes = new AtomicLong();
    private final Repeater sweeper = new Repeater("starlane-connections");
    private volatile boolean closing;

    InFlight(ServerSettings settings) {
        this.settings = settings;
        sweeper.every(SWEEP_PAUSE, this::sweep);
    }

    public static StarlaneException overloaded(String symptom) {
        return new StarlaneException(
                StarlaneException.Kind.UNAVAILABLE, "The server is overloaded: " + symptom + "; try again shortly");
    }

    boolean isClosing() {
        return closing;
    }

    int count() {
        return count.get();
    }

    long heldBytes() {
        return heldBytes.get();
    }

    void admit(Exchange exchange) {
        if (count.incrementAndGet() > settings.maxInFlight) {
            count.decrementAndGet();
            throw overloaded(settings.maxInFlight + " requests are in flight");
        }
        exchanges.add(exchange);
    }

    void leave(Exchange exchange) {
        if (exchanges.remove(exchange)) count.decrementAndGet();
    }

    /** Changes one request's share of the memory. A request that is alone gets what it needs, or it could never run. */
    void resize(long from, long to) {
        long total = heldBytes.addAndGet(to - from);
        if (to > from && total > settings.maxHeldBytes && total > to) {
            heldBytes.addAndGet(from - to);
            throw overloaded("its memory for requests is taken");
        }
    }

    private record Laggard(Exchange exchange, double bytesPerSecond) {}

    private void sweep() {
        List<Laggard> laggards = new ArrayList<>();
        for (Exchange exchange : exchanges) {
            ClientLink link = exchange.link();
            link.checkWatched();
            if (!link.isWaiting()) continue;
            double waited = link.waitedSeconds();
            if (waited > settings.clientTimeout.toMillis() / 1e3 + link.transferredBytes() / SLOWEST_BYTES_PER_SECOND) {
                link.abort();
            } else if (waited > PATIENCE_SECONDS) {
                laggards.add(new Laggard(exchange, link.transferredBytes() / waited));
            }
        }
        laggards.sort(Comparator.comparingDouble(Laggard::bytesPerSecond));
        long excessRequests = count.get() - settings.maxInFlight * 3L / 4;
        long excessBytes = heldBytes.get() - settings.maxHeldBytes / 2;
        for (Laggard laggard : laggards) {
            long held = laggard.exchange().chargedBytes();
            if (excessRequests > 0 || (excessBytes > 0 && held > 0)) {
                laggard.exchange().link().abort();
                excessRequests--;
                excessBytes -= held;
            }
        }
    }

    /** Turns new requests away, gives the others the grace period to end, and breaks off those that do not. */
    @Override
    public void close() {
        closing = true;
        long started = System.nanoTime();
        while (count.get() > 0
                && System.nanoTime() - started < settings.shutdownGrace.toNanos()
                && !Thread.currentThread().isInterrupted()) {
            LockSupport.parkNanos(Duration.ofMillis(5).toNanos());
        }
        exchanges.forEach(exchange -> exchange.link().abort());
        sweeper.close();
    }
}
