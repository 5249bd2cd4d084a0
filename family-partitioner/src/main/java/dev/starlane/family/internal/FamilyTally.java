package dev.starlane.family.internal;

import it.unimi.dsi.fastutil.ints.Int2IntRBTreeMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;

/** Adds subjects, or whole families, up into families. */
final class FamilyTally {
    private static final class Sums {
        final int[] triples;
        final Int2IntRBTreeMap instances = new Int2IntRBTreeMap();
        int subjects;

        Sums(int predicates) {
            triples = new int[predicates];
        }
    }

    private final Map<IntList, Sums> sums = new HashMap<>();

    /** Counts subjects that share {@code predicates}. The lists are as in {@link Family}, and may be reused. */
    void add(int subjects, IntList predicates, IntList triples, IntList classes, IntUnaryOperator instancesAt) {
        Sums family = sums.get(predicates);
        if (family == null) {
            family = new Sums(predicates.size());
            sums.put(new IntArrayList(predicates), family);
        }
        family.subjects += subjects;
        for (int i = 0; i < triples.size(); i++) family.triples[i] += triples.getInt(i);
        for (int i = 0; i < classes.size(); i++) family.instances.addTo(classes.getInt(i), instancesAt.applyAsInt(i));
    }

    /** The families, those with most subjects first. */
    List<Family> families() {
        return sums.entrySet().stream()
                .map(entry -> {
                    Sums family = entry.getValue();
                    return new Family(
                            family.subjects,
                            entry.getKey().toIntArray(),
                            family.triples,
                            family.instances.keySet().toIntArray(),
                            family.instances.values().toIntArray());
                })
                .sorted(Comparator.comparingInt(Family::subjects)
                        .reversed()
                        .thenComparing(Family::predicates, Arrays::compare))
                .toList();
    }
}
