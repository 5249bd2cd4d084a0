package dev.starlane.workload.internal;

import dev.starlane.Progress;
import dev.starlane.workload.internal.method.SourceData;

/** Reports a pass over all triples of some data, which calls it once for each. For one thread. */
final class TripleProgress implements Runnable {
    private static final int REPORT_MASK = (1 << 16) - 1;

    private final String phase;
    private final long total;
    private final Progress progress;
    private long done;

    TripleProgress(String phase, SourceData data, Progress progress) {
        this.phase = phase;
        this.total = data.tables().stream()
                .mapToLong(table -> table.stored().triples().tripleCount())
                .sum();
        this.progress = progress;
    }

    @Override
    public void run() {
        if ((done++ & REPORT_MASK) == 0) progress.update(phase, done, total);
    }
}
