package dev.starlane.engine.internal;

import dev.starlane.cost.internal.Step;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Records where each star of a query ran and how many rows it gave, summed over the batches that fed it. */
public final class Trace {
    private final Map<List<Object>, Entry> entries = new LinkedHashMap<>();

    /** One star at one place. */
    public static final class Entry {
        private final Step step;
        private double estimatedRows;
        private long actualRows;

        private Entry(Step step) {
            this.step = step;
        }

        /** The first step that planned the star so. */
        public Step step() {
            return step;
        }

        public double estimatedRows() {
            return estimatedRows;
        }

        public long actualRows() {
            return actualRows;
        }
    }

    /**
     * How the loops of one match went, outermost first.
     *
     * @param order the patterns' indexes
     * @param estimated the rows expected after each loop; zeros if an earlier profile of the match had them
     * @param actual the rows after each loop since the earlier profile
     */
    public record Profile(int[] order, double[] estimated, long[] actual) {}

    public void record(Step step, double estimatedRows, long actualRows) {
        Entry entry = entries.computeIfAbsent(List.of(step.star(), step.site()), key -> new Entry(step));
        entry.estimatedRows += estimatedRows;
        entry.actualRows += actualRows;
    }

    /** Records stars that were matched together. Their patterns may interleave, so each counts where its last one ran. */
    public void record(List<Step> run, Profile profile) {
        List<Step> owners = run.stream()
                .flatMap(step -> Collections.nCopies(step.star().patterns().size(), step).stream())
                .toList();
        List<Step> byLevel =
                Arrays.stream(profile.order()).mapToObj(owners::get).toList();
        for (int level = 0; level < byLevel.size(); level++) {
            if (byLevel.lastIndexOf(byLevel.get(level)) == level) {
                record(byLevel.get(level), profile.estimated()[level], profile.actual()[level]);
            }
        }
    }

    public List<Entry> entries() {
        return List.copyOf(entries.values());
    }
}
