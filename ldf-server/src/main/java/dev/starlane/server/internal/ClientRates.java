package dev.starlane.server.internal;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/** Lets each address send so many requests a second, in bursts of up to one second's worth. */
final class ClientRates {
    private static final long SECOND = Duration.ofSeconds(1).toNanos();
    private static final int REMEMBERED_CLIENTS = 65_536;

    private final int perSecond;
    /** When each client's requests so far would have ended, had they come evenly at the limit. */
    private final Cache<String, AtomicLong> due = Caffeine.newBuilder()
            .maximumSize(REMEMBERED_CLIENTS)
            .executor(Runnable::run)
            .build();

    ClientRates(int perSecond) {
        this.perSecond = perSecond;
    }

    void admit(String client) {
        long now = System.nanoTime();
        long interval = SECOND / perSecond;
        AtomicLong time = due.get(client, key -> new AtomicLong(now));
        long before;
        long ahead;
        do {
            before = time.get();
            ahead = Math.max(0, before - now) + interval;
            if (ahead > SECOND) {
                throw new Refusal(
                        429, "More than " + perSecond + " requests a second came from this address; slow down");
            }
        } while (!time.compareAndSet(before, now + ahead));
    }
}
