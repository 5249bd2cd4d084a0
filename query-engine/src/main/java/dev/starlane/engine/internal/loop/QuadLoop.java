package dev.starlane.engine.internal.loop;

import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.QuadCursor;

/** Binds the free variables of a quad pattern to each of its matches. */
final class QuadLoop extends Op {
    private final QuadPattern pattern;

    /** {@link Goal.Mode#BAG} if anything reads what it binds, and otherwise what becomes of its matches. */
    private final Goal.Mode mode;

    QuadLoop(Frame frame, QuadPattern pattern, Goal.Mode mode) {
        super(frame);
        this.pattern = pattern;
        this.mode = mode;
    }

    @Override
    int run(long weight) {
        QuadCursor cursor = pattern.open();
        if (mode != Goal.Mode.BAG && cursor.isEstimateExact()) {
            long matches = mode == Goal.Mode.SET ? Math.min(1, cursor.estimate()) : cursor.estimate();
            return matches == 0 ? DONE : pass(times(weight, matches));
        }
        if (frame.isResuming() && !cursor.seek(frame.pop())) {
            throw Failures.badInput("The continuation does not fit the graph");
        }
        while (true) {
            long place = cursor.position();
            if (!frame.step()) return suspend(place);
            if (!cursor.nextCandidate()) return DONE;
            if (!cursor.matches()) continue;
            int result = pattern.bind() ? pass(weight) : DONE;
            pattern.unbind();
            if (result == SUSPENDED) return suspend(place);
            if (result == STOPPED || mode == Goal.Mode.SET) return result;
        }
    }

    private int suspend(long place) {
        frame.push(place);
        return SUSPENDED;
    }
}
