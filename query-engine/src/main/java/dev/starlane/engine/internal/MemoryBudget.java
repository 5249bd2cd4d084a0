package dev.starlane.engine.internal;

import dev.starlane.StarlaneException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Keeps what one query holds in memory within a limit, so that it fails by name instead of exhausting the heap. */
public final class MemoryBudget {
    private final long limitBytes;
    /** For each {@link #until} that is at work now, the accounts that wait for the end of rows opened under it. */
    private final Deque<Set<Account>> regions = new ArrayDeque<>();

    private long usedBytes;

    public MemoryBudget(long limitBytes) {
        this.limitBytes = limitBytes;
    }

    public long limitBytes() {
        return limitBytes;
    }

    public long usedBytes() {
        return usedBytes;
    }

    /** Opens an account; {@code purpose} completes "The query needs more memory for …". */
    public Account account(String purpose) {
        return new Account(purpose);
    }

    /** Reads rows until there are {@code enough}, and then gives back what the operators left unfinished still hold. */
    public Rows until(Supplier<Rows> open, BooleanSupplier enough) {
        Set<Account> held = new HashSet<>();
        Rows rows = Rows.lazy(open);
        return () -> {
            if (enough.getAsBoolean()) {
                held.forEach(account -> account.set(0));
                held.clear();
                return null;
            }
            regions.push(held);
            try {
                return rows.next();
            } finally {
                regions.pop();
            }
        };
    }

    /** The memory of one table or buffer. */
    public final class Account {
        private final String purpose;
        private long bytes;

        private Account(String purpose) {
            this.purpose = purpose;
        }

        public void add(long more) {
            set(bytes + more);
        }

        public void set(long newBytes) {
            usedBytes += newBytes - bytes;
            bytes = newBytes;
            if (usedBytes > limitBytes) {
                throw new StarlaneException(
                        StarlaneException.Kind.LIMIT,
                        "The query needs more than its memory budget of "
                                + (limitBytes >= 1 << 20 ? (limitBytes >> 20) + " MiB" : limitBytes + " bytes")
                                + " for " + purpose + "; narrow the query or raise the budget");
            }
        }

        /** Gives the memory back once {@code rows} have ended. */
        public Rows heldFor(Rows rows) {
            List<Set<Account>> enclosing = List.copyOf(regions);
            enclosing.forEach(region -> region.add(this));
            return rows.then(() -> {
                enclosing.forEach(region -> region.remove(this));
                set(0);
                return Rows.empty();
            });
        }
    }
}
