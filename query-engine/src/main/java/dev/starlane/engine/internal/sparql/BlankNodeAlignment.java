package dev.starlane.engine.internal.sparql;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.IntPredicate;

/**
 * Pairs the blank nodes of two answers to the same question, by the places in which each occurs. Nodes that occur in the
 * same places, and never beside another blank node, are interchangeable, so any pairing of those is right.
 */
final class BlankNodeAlignment {
    /** In a row, stands before the three parts of a triple term. */
    static final int TRIPLE_TERM = -3;

    private static final int ITSELF = -1;
    private static final int ANOTHER = -2;

    private final IntPredicate isBlank;

    private final Map<Integer, Map<Place, Integer>> laterPlaces;
    private final Map<Map<Place, Integer>, Deque<Integer>> unpaired = new HashMap<>();
    private final Map<Integer, Integer> pairs = new HashMap<>();

    /** A row of a group, with its blank nodes masked. */
    private record Place(int group, IntList row) {}

    /** Takes the rows of both answers in groups that correspond, and which terms are blank. */
    BlankNodeAlignment(List<List<int[]>> earlier, List<List<int[]>> later, IntPredicate isBlank) {
        this.isBlank = term -> term > 0 && isBlank.test(term);
        this.laterPlaces = places(later);
        places(earlier)
                .forEach((node, places) -> unpaired.computeIfAbsent(places, absent -> new ArrayDeque<>())
                        .add(node));
    }

    /** The earlier node that a later one is: itself if it is in none of the later rows, and empty if that is unknown. */
    OptionalInt earlier(int node) {
        Map<Place, Integer> places = laterPlaces.get(node);
        if (places == null) return OptionalInt.of(node);
        Integer paired = pairs.get(node);
        if (paired == null) {
            Deque<Integer> candidates = unpaired.get(places);
            if (candidates == null || candidates.isEmpty()) return OptionalInt.empty();
            if (candidates.size() > 1
                    && places.keySet().stream().anyMatch(place -> place.row().contains(ANOTHER))) {
                return OptionalInt.empty();
            }
            paired = candidates.remove();
            pairs.put(node, paired);
        }
        return OptionalInt.of(paired);
    }

    /** How often each blank node is in each place. */
    private Map<Integer, Map<Place, Integer>> places(List<List<int[]>> groups) {
        Map<Integer, Map<Place, Integer>> places = new HashMap<>();
        for (int group = 0; group < groups.size(); group++) {
            for (int[] row : groups.get(group)) {
                for (int node : row) {
                    if (!isBlank.test(node)) continue;
                    places.computeIfAbsent(node, absent -> new HashMap<>())
                            .merge(new Place(group, masked(row, node)), 1, Integer::sum);
                }
            }
        }
        return places;
    }

    private IntList masked(int[] row, int node) {
        return IntArrayList.toList(
                Arrays.stream(row).map(term -> term == node ? ITSELF : isBlank.test(term) ? ANOTHER : term));
    }
}
