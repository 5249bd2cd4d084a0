package dev.starlane.engine.internal;

import dev.starlane.StarlaneException;

/** Keeps what one query holds in memory within a limit, so that it fails by name instead of exhausting the heap. */
public final class MemoryBudget {
    private final long limitBytes;
    private long usedBytes;

    public MemoryBudget(long limitBytes) {
        this.limitBytes = limitBytes;
    }

    /** Opens an account; {@code purpose} completes "The query needs more memory for …". */
    public Account account(String purpose) {
        return new Account(purpose);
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
            return rows.then(() -> {
                set(0);
                return Rows.empty();
            });
        }
    }
}
