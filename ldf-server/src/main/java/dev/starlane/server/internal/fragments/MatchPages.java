package dev.starlane.server.internal.fragments;

import dev.starlane.cost.internal.Work;
import dev.starlane.hdt.internal.BgpMatcher;
import dev.starlane.hdt.internal.Failures;
import dev.starlane.server.internal.Parameters;
import dev.starlane.store.internal.Store;
import dev.starlane.store.internal.StoredGraph;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One page of a star, or of a pattern that has bindings, a repeated variable or too many quads to count. It ends when it
 * is full or has had its quantum of work, and names the next by a sealed cursor: a table, the count and the matcher's state.
 */
final class MatchPages {
    /** Small, because a page is: a request that finds little should give way soon. */
    private static final int STEP_QUANTUM = Work.STEPS_PER_REQUEST / 8;
    /** The steps keep pages the same on every replica. This holds when the machine is slow, or graphs are many. */
    private static final Duration TIME_QUANTUM = Duration.ofMillis(100);

    private static final int STEPS_BETWEEN_CLOCK_READINGS = 20_000;
    private static final int GRAPHS_SAMPLED = 16;
    private static final Pattern CURSOR = Pattern.compile("([0-9]{1,9})\\.((?:[-\\w]{4})*+(?:[-\\w]{2,3})?)");

    private final Store store;
    private final Selector selector;
    private final Items items;
    private final List<StoredGraph> tables;
    private final long started = System.nanoTime();
    private long steps;
    private int place;
    private int[] state = {};

    MatchPages(Store store, Selector selector, Items items) {
        this.store = store;
        this.selector = selector;
        this.items = items;
        this.tables = selector.tablesOf(store);
    }

    Paging fill(Parameters parameters) {
        String cursor = parameters.get("cursor");
        if (cursor == null && parameters.integer("page", 1, 1) > 1) {
            throw Failures.badInput(
                    "Only a plain triple pattern has numbered pages; follow this fragment's next links");
        }
        Matcher parts = CURSOR.matcher(Objects.requireNonNullElse(cursor, "0."));
        if (!parts.matches() || (cursor != null && Integer.parseInt(parts.group(1)) >= tables.size())) {
            throw Failures.badInput("The cursor is not from this fragment; start again from the first page");
        }
        if (tables.isEmpty()) return new Paging(0, false, null, null);
        place = Integer.parseInt(parts.group(1));
        var first = new GraphMatch(tables.get(place), selector);
        int count = 0;
        if (cursor != null) {
            int[] sealed =
                    first.continuations(store).open(Base64.getUrlDecoder().decode(parts.group(2)));
            count = sealed[0];
            state = Arrays.copyOfRange(sealed, 1, sealed.length);
        }
        GraphMatch unfinished = match(first);
        if (cursor == null) {
            // A client takes a count of 0 for an empty fragment, so an estimate must stay above what was found.
            count = unfinished == null
                    ? items.list().size()
                    : Math.max(items.list().size() + 1, estimate(first));
        }
        if (unfinished == null) return new Paging(count, false, null, null);
        byte[] token = unfinished
                .continuations(store)
                .seal(IntStream.concat(IntStream.of(count), Arrays.stream(state))
                        .toArray());
        return new Paging(
                count,
                false,
                null,
                "cursor=" + place + "."
                        + Base64.getUrlEncoder().withoutPadding().encodeToString(token));
    }

    /** Goes from table to table, and returns the one that the next page continues in, if any. */
    private @Nullable GraphMatch match(GraphMatch first) {
        GraphMatch match = first;
        while (finishes(match)) {
            if (++place == tables.size()) return null;
            state = new int[0];
            match = new GraphMatch(tables.get(place), selector);
            if (isSpent()) break;
        }
        return match;
    }

    private boolean finishes(GraphMatch match) {
        BgpMatcher matcher = match.matcher(state);
        Items.Source source = items.from(tables.get(place));
        do {
            boolean full = items.isFull();
            // A full page looks for one more solution, so that it does not link to an empty page.
            if (full) state = matcher.state();
            long before = matcher.steps();
            boolean found = matcher.next(before + STEPS_BETWEEN_CLOCK_READINGS);
            steps += matcher.steps() - before;
            if (matcher.isDone()) return true;
            if (found && !match.isRepeat(matcher)) {
                if (full) return false;
                source.add(match.solution(matcher), match.graph(matcher));
            }
        } while (!isSpent());
        state = matcher.state();
        return false;
    }

    private boolean isSpent() {
        return steps >= STEP_QUANTUM || System.nanoTime() - started >= TIME_QUANTUM.toNanos();
    }

    private int estimate(GraphMatch first) {
        int others = tables.size() - 1;
        int sampled = Math.min(others, GRAPHS_SAMPLED);
        double total = first.order().solutions();
        for (int i = 0; i < sampled; i++) {
            total += new GraphMatch(tables.get(1 + i * others / sampled), selector)
                            .order()
                            .solutions()
                    * others
                    / sampled;
        }
        return (int) Math.rint(total);
    }
}
