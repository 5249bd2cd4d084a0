package dev.starlane.family.internal;

import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The {@link Pruning} that a publisher asks for. What is null has the default for each graph's size. */
public record Thresholds(
        @Nullable Double minPredicateShare,
        @Nullable Double maxPredicateShare,
        @Nullable Double minClassShare,
        @Nullable Double maxClassShare,
        @Nullable Double coreSubjectShare,
        @Nullable Double maxPartitionShare,
        boolean grouping,
        @Nullable List<String> classes) {
    public static final Thresholds DEFAULTS = new Thresholds(null, null, null, null, null, null, true, null);

    /** Thresholds that give a pruning for a graph of some size, and leave to the defaults what those would give too. */
    public static Thresholds behind(Pruning pruning, long triples) {
        Pruning defaults = Pruning.defaults(triples);
        Function<ToDoubleFunction<Pruning>, @Nullable Double> given = share ->
                share.applyAsDouble(pruning) == share.applyAsDouble(defaults) ? null : share.applyAsDouble(pruning);
        return new Thresholds(
                given.apply(Pruning::minPredicateShare),
                given.apply(Pruning::maxPredicateShare),
                given.apply(Pruning::minClassShare),
                given.apply(Pruning::maxClassShare),
                given.apply(Pruning::coreSubjectShare),
                given.apply(Pruning::maxPartitionShare),
                pruning.grouping(),
                pruning.classes());
    }

    public Pruning forGraph(long triples) {
        Pruning defaults = Pruning.defaults(triples);
        double maxPredicate = Objects.requireNonNullElse(maxPredicateShare, defaults.maxPredicateShare());
        double maxClass = Objects.requireNonNullElse(maxClassShare, defaults.maxClassShare());
        return new Pruning(
                Objects.requireNonNullElse(minPredicateShare, Math.min(maxPredicate, defaults.minPredicateShare())),
                maxPredicate,
                Objects.requireNonNullElse(minClassShare, Math.min(maxClass, defaults.minClassShare())),
                maxClass,
                Objects.requireNonNullElse(coreSubjectShare, defaults.coreSubjectShare()),
                Objects.requireNonNullElse(maxPartitionShare, defaults.maxPartitionShare()),
                grouping,
                classes);
    }
}
