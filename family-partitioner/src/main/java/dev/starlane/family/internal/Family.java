package dev.starlane.family.internal;

import java.util.Arrays;

/**
 * The subjects that have exactly one set of predicates: a characteristic set. Predicates and classes are indexes
 * into the {@link Catalog}'s lists.
 *
 * @param predicates ascending
 * @param triples for each predicate, the triples that these subjects have with it
 * @param classes ascending: the catalog's classes that some of these subjects have, each making a typed family
 * @param instances for each class, how many of the subjects have it
 */
public record Family(int subjects, int[] predicates, int[] triples, int[] classes, int[] instances) {
    public Family {
        boolean valid = subjects > 0
                && predicates.length == triples.length
                && classes.length == instances.length
                && PartitionKey.ascending(predicates)
                && PartitionKey.ascending(classes)
                && Arrays.stream(triples).allMatch(count -> count >= subjects)
                && Arrays.stream(instances).allMatch(count -> count > 0 && count <= subjects);
        if (!valid) throw new IllegalArgumentException("a family's counts contradict each other");
    }

    public long tripleCount() {
        return Arrays.stream(triples).asLongStream().sum();
    }

    /** How many of the subjects have a class; all of them for {@link PartitionKey#UNTYPED}. */
    public int instancesOf(int classIndex) {
        if (classIndex == PartitionKey.UNTYPED) return subjects;
        int at = Arrays.binarySearch(classes, classIndex);
        return at < 0 ? 0 : instances[at];
    }
}
