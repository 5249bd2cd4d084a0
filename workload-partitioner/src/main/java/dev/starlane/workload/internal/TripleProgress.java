package dev.starlane.workload.internal;

import dev.starlane.Progress;
import dev.starlane.hdt.internal.Phases;
import dev.starlane.workload.internal.method.SourceData;

/** Reports a pass over all triples of some data, which calls it once for each. For one thread. */
final class TripleProgress implements Runnable {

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
        Phases.step(progress, phase, done++, total);
    }
}
