package dev.starlane.cost.internal;

import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.PartitionKey;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToLongFunction;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Var;
import org.jspecify.annotations.Nullable;

/**
 * Estimates stars from characteristic sets (Neumann and Moerkotte, ICDE 2011), refined by exact counts for patterns
 * with constants where the graph is at hand. Remembers what it has worked out, so one serves one plan.
 */
public final class Cardinalities {
    private final Catalog catalog;
    private final @Nullable ToLongFunction<Triple> counts;
    private final Map<PartitionKey, Catalog.Selection> selections = new HashMap<>();
    private final Map<Star, Estimate> estimates = new HashMap<>();

    /**
     * Creates an estimator.
     *
     * @param counts the exact matches of a triple pattern, or null with only the catalog to go by
     */
    public Cardinalities(Catalog catalog, @Nullable ToLongFunction<Triple> counts) {
        this.catalog = catalog;
        this.counts = counts;
    }

    Catalog catalog() {
        return catalog;
    }

    Catalog.Selection select(PartitionKey key) {
        return selections.computeIfAbsent(key, catalog::select);
    }

    double bytes(List<PartitionKey> partitions) {
        return partitions.stream()
                .mapToDouble(key -> catalog.compressedBytes(key, select(key)))
                .sum();
    }

    double triples(List<PartitionKey> partitions) {
        return partitions.stream().mapToDouble(key -> select(key).tripleCount()).sum();
    }

    public double rowsOf(Star star) {
        return of(star).rows();
    }

    Estimate of(Star star) {
        return estimates.computeIfAbsent(star, this::estimate);
    }

    private Estimate estimate(Star star) {
        Optional<PartitionKey> key = catalog.partitionOf(star.patterns());
        if (key.isEmpty() || star.subject().isLiteral()) return Estimate.EMPTY;
        Catalog.Selection selection = select(key.get());
        if (selection.subjects() == 0) return Estimate.EMPTY;
        boolean oneSubject = star.subject().isConcrete();
        double rows = oneSubject ? 1 : selection.subjects();
        Map<Var, Estimate.Domain> variables = new HashMap<>();
        if (star.subject() instanceof Var subject) {
            variables.put(subject, new Estimate.Domain(rows, catalog.totals().subjectBytes()));
        }
        for (Triple pattern : star.patterns()) {
            double count = counts != null && (oneSubject || pattern.getObject().isConcrete())
                    ? counts.applyAsLong(pattern)
                    : Double.NaN;
            if (count == 0) return Estimate.EMPTY;
            Catalog.PredicateStatistics predicate = statistics(pattern.getPredicate());
            rows *= oneSubject && count > 0 ? count : matchesPerSubject(pattern, predicate, key.get(), count);
            rows /= declare(
                    pattern.getPredicate(),
                    catalog.predicates().size(),
                    catalog.totals().subjectBytes(),
                    variables);
            rows /= declare(pattern.getObject(), predicate.objects(), predicate.objectBytes(), variables);
        }
        return Estimate.possible(rows, variables);
    }

    private double matchesPerSubject(
            Triple pattern, Catalog.PredicateStatistics predicate, PartitionKey key, double count) {
        if (key.classIndex() != PartitionKey.UNTYPED
                && Star.namesClass(pattern)
                && catalog.classIndex(pattern.getObject()) == key.classIndex()) {
            return 1;
        }
        Catalog.Selection selection = select(key);
        double triples = pattern.getPredicate().isConcrete()
                ? selection.triples()[key.predicates().indexOf(catalog.predicateIndex(pattern.getPredicate()))]
                        / selection.subjects()
                : (double) predicate.triples() / predicate.subjects();
        if (!pattern.getObject().isConcrete()) return triples;
        return Math.min(1, triples * (count > 0 ? count / predicate.triples() : 1.0 / predicate.objects()));
    }

    /** A variable predicate is treated as one predicate that has the whole graph's triples. */
    private Catalog.PredicateStatistics statistics(Node predicate) {
        if (predicate.isConcrete()) return catalog.predicates().get(catalog.predicateIndex(predicate));
        Catalog.Totals totals = catalog.totals();
        return new Catalog.PredicateStatistics(
                "", totals.triples(), totals.subjects(), totals.objects(), totals.subjectBytes());
    }

    /** Notes a variable's domain, and returns by how much a repeat of the variable divides the rows. */
    private static double declare(Node node, double size, double termBytes, Map<Var, Estimate.Domain> variables) {
        if (!(node instanceof Var variable)) return 1;
        Estimate.Domain earlier = variables.putIfAbsent(variable, new Estimate.Domain(size, termBytes));
        return earlier == null ? 1 : Math.max(size, earlier.size());
    }
}
