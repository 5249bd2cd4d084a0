package dev.starlane.cost.internal;

import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.PartitionKey;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.apache.jena.graph.Triple;

/**
 * The partitions on which the client can run all or part of a star.
 *
 * @param missing those of them that the client would have to download
 */
record Shipment(Star star, List<PartitionKey> partitions, List<PartitionKey> missing) {
    /**
     * Covers a star that has solutions with as few new bytes as it can. A cached partition serves if it asks no more
     * of a subject than the star does; several are joined on the subject.
     */
    static List<Shipment> cover(Star star, Cardinalities cardinalities, Set<PartitionKey> cached) {
        Catalog catalog = cardinalities.catalog();
        Shipment wholeGraph = of(star, PartitionKey.of(), cardinalities, cached);
        if (wholeGraph.missing.isEmpty()
                || star.patterns().stream()
                        .anyMatch(pattern -> !pattern.getPredicate().isConcrete())) {
            return List.of(wholeGraph);
        }
        PartitionKey wanted = catalog.partitionOf(star.patterns()).orElseThrow();
        Shipment single = of(star, wanted, cardinalities, cached);
        List<PartitionKey> usable = cached.stream()
                .map(PartitionKey::whole)
                .distinct()
                .filter(key -> !key.exact()
                        && !key.predicates().isEmpty()
                        && wanted.predicates().containsAll(key.predicates()))
                .filter(key -> key.classIndex() == PartitionKey.UNTYPED
                        || catalog.classesOf(star.patterns()).anyMatch(type -> type == key.classIndex()))
                .filter(key -> of(star, key, cardinalities, cached).missing.isEmpty())
                .sorted(Comparator.comparingInt(
                                (PartitionKey key) -> -key.predicates().size())
                        .thenComparing(PartitionKey::name))
                .toList();
        if (single.missing.isEmpty() || usable.isEmpty()) return List.of(single);
        List<Shipment> pieces = new ArrayList<>();
        List<Triple> uncovered = new ArrayList<>(star.patterns());
        for (PartitionKey key : usable) {
            List<Triple> covered = uncovered.stream()
                    .filter(pattern -> key.predicates().contains(catalog.predicateIndex(pattern.getPredicate())))
                    .toList();
            if (!covered.isEmpty()) pieces.add(of(new Star(covered), key, cardinalities, cached));
            uncovered.removeAll(covered);
        }
        if (uncovered.isEmpty()) return pieces;
        var rest = new Star(uncovered);
        Shipment remainder = of(rest, catalog.partitionOf(rest.patterns()).orElseThrow(), cardinalities, cached);
        pieces.add(remainder);
        return cardinalities.bytes(remainder.missing) < cardinalities.bytes(single.missing) ? pieces : List.of(single);
    }

    private static Shipment of(Star star, PartitionKey key, Cardinalities cardinalities, Set<PartitionKey> cached) {
        return of(star, List.of(key), cardinalities, cached);
    }

    static Shipment of(Star star, List<PartitionKey> keys, Cardinalities cardinalities, Set<PartitionKey> cached) {
        List<PartitionKey> slices = keys.stream()
                .flatMap(key -> cardinalities.catalog().slicing().slices(key, cardinalities.select(key)).stream())
                .toList();
        return new Shipment(
                star,
                slices,
                slices.stream().filter(key -> !cached.contains(key)).toList());
    }

    Step toStep(double estimatedRows, String reason) {
        return new Step(star, Site.CLIENT, partitions, estimatedRows, 0, reason);
    }
}
