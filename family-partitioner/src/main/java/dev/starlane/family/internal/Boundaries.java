package dev.starlane.family.internal;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Divides a sequence into runs within a weight limit, so that a change to the sequence moves no boundary that is
 * further away than that limit. Each item has a rank, a hash of its name. A run that is too heavy is split before its
 * item of lowest rank, and so are the two parts. Runs weigh half the limit on average.
 *
 * <p>So an item starts a run exactly if the stretch between the nearest items of lower rank on both sides is too
 * heavy. That is found in one pass, with a stack of logarithmic height.
 *
 * @param <T> what the caller knows a place in the sequence by
 */
public final class Boundaries<T> {
    private record Candidate<T>(long rank, long weightBefore, T place) {}

    private final long limit;
    private final List<Candidate<T>> rising = new ArrayList<>();
    private final List<Candidate<T>> chosen = new ArrayList<>();
    private long weight;

    public Boundaries(long limit) {
        this.limit = limit;
    }

    /** Appends an item, whose weight must be positive. */
    public void add(long rank, long itemWeight, T place) {
        while (!rising.isEmpty() && rising.get(rising.size() - 1).rank > rank) decide();
        if (weight > 0) rising.add(new Candidate<>(rank, weight, place));
        weight += itemWeight;
    }

    /** Ends the sequence, and returns where each run but the first starts. */
    public List<T> finish() {
        while (!rising.isEmpty()) decide();
        return chosen.stream()
                .sorted(Comparator.comparingLong(Candidate::weightBefore))
                .map(Candidate::place)
                .toList();
    }

    private void decide() {
        Candidate<T> last = rising.remove(rising.size() - 1);
        long stretchStart = rising.isEmpty() ? 0 : rising.get(rising.size() - 1).weightBefore;
        if (weight - stretchStart > limit) chosen.add(last);
    }
}
