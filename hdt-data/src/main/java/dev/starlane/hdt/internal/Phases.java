package dev.starlane.hdt.internal;

import dev.starlane.Progress;

/** Reports progress from loops whose steps cost less than a report. */
public final class Phases {
    private static final int STEPS_BETWEEN_REPORTS = 1 << 16;

    private Phases() {}

    /** To be called at every step of a phase, of which it passes on the first and then a few. */
    public static void step(Progress progress, String phase, long done, long total) {
        if (done % STEPS_BETWEEN_REPORTS == 0) progress.update(phase, done, total);
    }
}
