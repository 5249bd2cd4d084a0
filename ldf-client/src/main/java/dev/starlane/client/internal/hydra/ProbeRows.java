package dev.starlane.client.internal.hydra;

import static java.util.Objects.requireNonNull;

import dev.starlane.engine.internal.Batch;
import dev.starlane.engine.internal.HiddenVariables;
import dev.starlane.engine.internal.Rows;
import dev.starlane.engine.internal.plan.Subplan;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;
import org.jspecify.annotations.Nullable;

/** The matches of one triple pattern on the pages of some probes, of which several are under way at once. */
final class ProbeRows implements Rows {
    /** As many as a browser has open to one host. */
    private static final int IN_FLIGHT = 6;

    private final Fragments fragments;
    private final Selector pattern;
    private final Subplan subplan;
    private final Iterator<Probe> waiting;
    private final Map<List<Node>, Integer> keys;
    private final Deque<Reading> running = new ArrayDeque<>();
    private long rows;

    private record Reading(Probe probe, Fragments.Pages pages, Set<Quad> seen) {}

    /** Gives the subplan's outputs and each match's key; {@code keys} has the row of each, by the server's terms. */
    ProbeRows(
            Fragments fragments, Selector pattern, Subplan subplan, Map<List<Node>, Integer> keys, List<Probe> probes) {
        this.fragments = fragments;
        this.pattern = pattern;
        this.subplan = subplan;
        this.keys = keys;
        this.waiting = probes.iterator();
    }

    @Override
    public @Nullable Batch next() {
        for (Reading reading = nextReading(); reading != null; reading = nextReading()) {
            boolean oneIsEnough = subplan.existence() && reading.probe.endKey() - reading.probe.firstKey() == 1;
            FragmentPage page = requireNonNull(reading.pages.next(!oneIsEnough && rows + Batch.ROWS < subplan.limit()));
            Batch batch = matches(page, reading);
            rows += batch.size();
            settle(reading, page.next() == null || (oneIsEnough && batch.size() > 0));
            if (batch.size() > 0) return batch;
        }
        return null;
    }

    /** All the matches; null if they take more than {@code maxPages}, or have blank nodes that could not be joined. */
    @Nullable
    Batch collect(long maxPages) {
        List<Batch> parts = new ArrayList<>();
        for (Reading reading = nextReading(); reading != null; reading = nextReading()) {
            FragmentPage page = requireNonNull(reading.pages.next(true));
            if (parts.size() == maxPages || page.data().stream().anyMatch(FragmentPage::isLocal)) {
                return null;
            }
            parts.add(matches(page, reading));
            settle(reading, page.next() == null);
        }
        return Batch.concat(parts).project(subplan.outputs());
    }

    private @Nullable Reading nextReading() {
        while (running.size() < IN_FLIGHT && waiting.hasNext()) {
            Probe probe = waiting.next();
            Set<Quad> seen = new HashSet<>();
            probe.fragments().forEach(uri -> running.add(new Reading(probe, fragments.new Pages(uri), seen)));
        }
        return running.poll();
    }

    private void settle(Reading reading, boolean done) {
        if (done) {
            reading.pages.close();
        } else {
            // To the back, so that the next pages of all the fragments are on their way together.
            running.add(reading);
        }
    }

    private Batch matches(FragmentPage page, Reading reading) {
        List<Var> outputs = subplan.outputs();
        int[][] columns = new int[outputs.size() + 1][page.data().size()];
        int size = 0;
        if (reading.probe.fragments().size() == 1) reading.seen.clear();
        for (Quad quad : page.data()) {
            if (!pattern.accepts(quad, fragments)) continue;
            List<Node> found = pattern.termsIn(quad);
            int key = keys.getOrDefault(
                    subplan.inputs().stream()
                            .map(input -> found.get(pattern.terms().indexOf(input)))
                            .toList(),
                    -1);
            if (key < reading.probe.firstKey() || key >= reading.probe.endKey() || !reading.seen.add(quad)) continue;
            for (int i = 0; i < outputs.size(); i++) {
                Node term = found.get(pattern.terms().indexOf(outputs.get(i)));
                columns[i][size] = fragments.context().terms().id(fragments.fromServer(term, page));
            }
            columns[outputs.size()][size++] = key;
        }
        return new Batch(
                Stream.concat(outputs.stream(), Stream.of(HiddenVariables.KEY)).toList(), columns, size);
    }
}
