package dev.starlane.family.internal;

import dev.starlane.hdt.internal.Failures;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The thresholds that keep the number and size of family partitions in check (Azzam 2023, sections 4.2.1.3 and
 * 6.3.1). Shares are fractions from 0 to 1.
 *
 * @param minPredicateShare τ low: rarer predicates are left out of families
 * @param maxPredicateShare τ high: more frequent predicates are left out
 * @param minClassShare τ_class low: rarer classes get no typed partitions
 * @param maxClassShare τ_class high: more frequent classes get none
 * @param coreSubjectShare α_s: a merged family must take in a family with this share of the subjects
 * @param maxPartitionShare α_t: a merged family may hold this share of the triples
 * @param grouping whether families are merged at all
 * @param classes if present, the only classes to get typed partitions, whatever their share
 */
public record Pruning(
        double minPredicateShare,
        double maxPredicateShare,
        double minClassShare,
        double maxClassShare,
        double coreSubjectShare,
        double maxPartitionShare,
        boolean grouping,
        @Nullable List<String> classes) {
    /** Prunes nothing. */
    public static final Pruning NONE = new Pruning(0, 1, 0, 1, 0, 1, true, null);

    /** A partition this small is cheap to ship, however large a share of a small graph it is. */
    private static final double SMALL_PARTITION_TRIPLES = 100_000;

    public Pruning {
        for (double share : new double[] {
            minPredicateShare, maxPredicateShare, minClassShare, maxClassShare, coreSubjectShare, maxPartitionShare
        }) {
            if (!(share >= 0 && share <= 1)) {
                throw Failures.badInput("A threshold must be from 0% to 100%, not " + share * 100 + "%");
            }
        }
        if (minPredicateShare > maxPredicateShare || minClassShare > maxClassShare) {
            throw Failures.badInput("A lower frequency threshold must not be above the upper one");
        }
        classes = classes == null ? null : classes.stream().distinct().sorted().toList();
    }

    /** The thesis's defaults, except that a small graph keeps its merged families. */
    public static Pruning defaults(long triples) {
        return new Pruning(
                0.0001,
                1,
                0.0001,
                1,
                0,
                Math.max(0.05, Math.min(1, SMALL_PARTITION_TRIPLES / Math.max(1, triples))),
                true,
                null);
    }

    boolean keepsPredicate(long triples, long graphTriples) {
        return triples >= minPredicateShare * graphTriples && triples <= maxPredicateShare * graphTriples;
    }

    boolean keepsClass(String iri, long instances, long graphTriples) {
        if (classes != null) return Collections.binarySearch(classes, iri) >= 0;
        return instances >= minClassShare * graphTriples && instances <= maxClassShare * graphTriples;
    }
}
