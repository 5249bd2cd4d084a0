package dev.starlane.engine.internal.loop;

import dev.starlane.hdt.internal.TermDictionary;

/** Binds a variable to the name of each named graph. */
final class GraphLoop extends OuterLoop {
    private final int slot;
    private final TermDictionary dictionary;

    GraphLoop(Frame frame, int slot, TermDictionary dictionary) {
        super(frame);
        this.slot = slot;
        this.dictionary = dictionary;
    }

    @Override
    int run(long weight) {
        long end = Math.min(end(), to);
        for (long place = frame.isResuming() ? frame.pop() : from; place < end; place++) {
            frame.row[slot] = termAt(place);
            int result = frame.step() ? pass(weight) : SUSPENDED;
            frame.row[slot] = 0;
            if (result == SUSPENDED) frame.push(place);
            if (result != DONE) return result;
        }
        return DONE;
    }

    @Override
    long start() {
        return 0;
    }

    @Override
    long end() {
        return dictionary.graphCount();
    }

    @Override
    int termAt(long place) {
        return dictionary.graphTerm((int) place + 1);
    }
}
