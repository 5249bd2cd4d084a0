package dev.starlane.family.internal;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Finds the families that have all of some predicates. */
final class FamilyIndex {
    private final List<Family> families;
    /** Each family's subjects, side by side, so that adding them up touches no family. */
    private final int[] sizes;
    /** For each predicate, ascending: the families that have it. */
    private final int[][] holders;
    /** Beside each holder, its triples with that predicate. */
    private final int[][] triples;

    FamilyIndex(List<Family> families, int predicateCount) {
        this.families = families;
        this.sizes = families.stream().mapToInt(Family::subjects).toArray();
        int[] counts = new int[predicateCount];
        for (Family family : families) {
            for (int predicate : family.predicates()) counts[predicate]++;
        }
        holders = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
        triples = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
        for (int i = families.size() - 1; i >= 0; i--) {
            Family family = families.get(i);
            for (int j = 0; j < family.predicates().length; j++) {
                int predicate = family.predicates()[j];
                holders[predicate][--counts[predicate]] = i;
                triples[predicate][counts[predicate]] = family.triples()[j];
            }
        }
    }

    /** The families with at least these predicates, of which there must be one or more. */
    List<Family> supersets(IntList predicates) {
        List<Family> found = new ArrayList<>();
        intersect(predicates.toIntArray(), (family, places) -> found.add(families.get(family)));
        return found;
    }

    /** The same by their indexes. */
    IntList supersetIndexes(IntList predicates) {
        var found = new IntArrayList();
        intersect(predicates.toIntArray(), (family, places) -> found.add(family));
        return found;
    }

    Catalog.Selection select(PartitionKey key) {
        int[] predicates = key.predicates().toIntArray();
        double perSlice = 1.0 / key.slices();
        double[] subjects = new double[1];
        double[] selected = new double[predicates.length];
        intersect(predicates, (family, places) -> {
            if (key.exact() && families.get(family).predicates().length != predicates.length) return;
            double share = key.classIndex() == PartitionKey.UNTYPED
                    ? perSlice
                    : perSlice * families.get(family).instancesOf(key.classIndex()) / sizes[family];
            subjects[0] += share * sizes[family];
            for (int i = 0; i < predicates.length; i++) selected[i] += share * triples[predicates[i]][places[i]];
        });
        return new Catalog.Selection(subjects[0], selected);
    }

    private interface Visitor {
        /** Receives a family's index, and where it stands in each predicate's list of holders. */
        void accept(int family, int[] places);
    }

    /** Merges the predicates' holder lists. */
    private void intersect(int[] predicates, Visitor visitor) {
        int[] places = new int[predicates.length];
        int candidate = 0;
        for (int i = 0, agreed = 0; ; i = i + 1 == predicates.length ? 0 : i + 1) {
            int[] list = holders[predicates[i]];
            int at = places[i];
            while (at < list.length && list[at] < candidate) at++;
            if (at == list.length) return;
            places[i] = at;
            agreed = list[at] == candidate ? agreed + 1 : 1;
            candidate = list[at];
            if (agreed == predicates.length) {
                visitor.accept(candidate++, places);
                agreed = 0;
            }
        }
    }
}
