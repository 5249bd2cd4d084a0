package dev.starlane.family.internal;

import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.vocabulary.RDF;
import org.jspecify.annotations.Nullable;

/**
 * What a planner knows of one graph without seeing it: its predicates, classes and families. Immutable.
 *
 * <p>A predicate's index is its HDT predicate number less one.
 */
public final class Catalog {

    /**
     * Counts for one predicate.
     *
     * @param objectBytes the compressed size of one of its objects among its neighbours, from a sample
     */
    public record PredicateStatistics(String iri, int triples, int subjects, int objects, double objectBytes) {}

    /** A class that pruning kept for typed partitions. */
    public record ClassStatistics(String iri, int instances) {}

    /**
     * Counts for the graph.
     *
     * @param typedFamilies distinct combinations of a predicate set and a class set, before pruning
     * @param subjectBytes the compressed size of a subject among its neighbours, from a sample
     */
    public record Totals(int triples, int subjects, int objects, int typedFamilies, double subjectBytes) {}

    /**
     * The subjects that a {@link PartitionKey} selects.
     *
     * @param triples for each of the key's predicates; estimated for a typed key or a slice, else exact
     */
    public record Selection(double subjects, double[] triples) {
        public double tripleCount() {
            return Arrays.stream(triples).sum();
        }
    }

    private final Totals totals;
    private final Pruning pruning;
    private final List<PredicateStatistics> predicates;
    private final List<ClassStatistics> classes;
    private final List<Family> families;
    private final Map<String, Integer> predicateIndexes = new HashMap<>();
    private final Map<String, Integer> classIndexes = new HashMap<>();
    private final FamilyIndex index;
    private final Slicing slicing;
    private volatile @Nullable Grouping grouping;

    Catalog(
            Totals totals,
            Pruning pruning,
            List<PredicateStatistics> predicates,
            List<ClassStatistics> classes,
            List<Family> families) {
        this(totals, pruning, predicates, classes, families, null);
    }

    Catalog(
            Totals totals,
            Pruning pruning,
            List<PredicateStatistics> predicates,
            List<ClassStatistics> classes,
            List<Family> families,
            @Nullable Spans spans) {
        this.totals = totals;
        this.pruning = pruning;
        this.predicates = List.copyOf(predicates);
        this.classes = List.copyOf(classes);
        this.families = List.copyOf(families);
        for (int i = 0; i < predicates.size(); i++) {
            predicateIndexes.put(predicates.get(i).iri(), i);
        }
        for (int i = 0; i < classes.size(); i++) classIndexes.put(classes.get(i).iri(), i);
        this.index = new FamilyIndex(this.families, predicates.size());
        this.slicing = new Slicing(this, spans);
    }

    Catalog with(Spans spans) {
        return new Catalog(totals, pruning, predicates, classes, families, spans);
    }

    public Slicing slicing() {
        return slicing;
    }

    public Totals totals() {
        return totals;
    }

    public Pruning pruning() {
        return pruning;
    }

    public List<PredicateStatistics> predicates() {
        return predicates;
    }

    public List<ClassStatistics> classes() {
        return classes;
    }

    /** The families before pruning and grouping, those with most subjects first. */
    public List<Family> families() {
        return families;
    }

    /** The families that have at least these predicates, of which there must be one or more. */
    public List<Family> familiesWith(IntList required) {
        return index.supersets(required);
    }

    /** The indexes of the families that a partition draws on. */
    IntStream familiesOf(PartitionKey key) {
        return key.predicates().isEmpty()
                ? IntStream.range(0, families.size())
                : index.supersetIndexes(key.predicates())
                        .intStream()
                        .filter(family -> selects(key, families.get(family)));
    }

    /** A predicate's index, or -1 if the graph has no such predicate. */
    public int predicateIndex(Node predicate) {
        return predicate.isURI() ? predicateIndexes.getOrDefault(predicate.getURI(), -1) : -1;
    }

    /** A class's index, or {@link PartitionKey#UNTYPED} if it has no typed partitions. It may still have instances. */
    public int classIndex(Node type) {
        return type.isURI() ? classIndexes.getOrDefault(type.getURI(), PartitionKey.UNTYPED) : PartitionKey.UNTYPED;
    }

    /**
     * The partition for a star: that of its constant predicates, typed by its rarest listed class. Empty if the graph
     * lacks one of the predicates.
     */
    public Optional<PartitionKey> partitionOf(Collection<Triple> star) {
        int[] required = star.stream()
                .map(Triple::getPredicate)
                .filter(Node::isConcrete)
                .mapToInt(this::predicateIndex)
                .toArray();
        if (Arrays.stream(required).anyMatch(predicate -> predicate < 0)) return Optional.empty();
        int type = classesOf(star)
                .sorted()
                .boxed()
                .min(Comparator.comparingInt(listed -> classes.get(listed).instances()))
                .orElse(PartitionKey.UNTYPED);
        return Optional.of(PartitionKey.of(required).typed(type));
    }

    /** The indexes of the listed classes that a star's subject must have. */
    public IntStream classesOf(Collection<Triple> star) {
        return star.stream()
                .filter(pattern -> pattern.getPredicate().equals(RDF.Nodes.type))
                .mapToInt(pattern -> classIndex(pattern.getObject()))
                .filter(type -> type != PartitionKey.UNTYPED);
    }

    /** Whether pruning keeps a predicate in families. */
    public boolean keepsPredicate(int predicate) {
        return pruning.keepsPredicate(predicates.get(predicate).triples(), totals.triples());
    }

    private boolean selects(PartitionKey key, Family family) {
        return !key.exact()
                || isBaseFamily(key, (int) Arrays.stream(family.predicates())
                        .filter(this::keepsPredicate)
                        .count());
    }

    /** Whether a subject with a key's predicates, and with so many unpruned ones in all, is in that base family. */
    boolean isBaseFamily(PartitionKey key, int keptPredicates) {
        return keptPredicates == key.predicates().size()
                && key.predicates().intStream().allMatch(this::keepsPredicate);
    }

    /** The pruned and grouped families, worked out on first use. */
    public Grouping grouping() {
        Grouping known = grouping;
        if (known == null) {
            known = new Grouping(this);
            grouping = known;
        }
        return known;
    }

    /** Whether a key refers only to predicates and classes that this catalog lists. */
    public boolean defines(PartitionKey key) {
        return key.predicates().intStream().allMatch(predicate -> predicate < predicates.size())
                && key.classIndex() < classes.size();
    }

    public Selection select(PartitionKey key) {
        if (key.predicates().isEmpty()) {
            return new Selection(
                    (double) totals.subjects() / key.slices(),
                    predicates.stream()
                            .mapToDouble(p -> (double) p.triples() / key.slices())
                            .toArray());
        }
        return (key.exact() ? grouping().index() : index).select(key);
    }

    /** Estimates the bytes that cross the wire for a partition. */
    public double compressedBytes(PartitionKey key) {
        return compressedBytes(key, select(key));
    }

    /** As {@link #compressedBytes(PartitionKey)}, for a caller that already has the key's selection. */
    public double compressedBytes(PartitionKey key, Selection selection) {
        double bytes = 400 + selection.subjects() * totals.subjectBytes();
        for (int i = 0; i < selection.triples().length; i++) {
            PredicateStatistics predicate = predicates.get(
                    key.predicates().isEmpty() ? i : key.predicates().getInt(i));
            double objects = distinctAmong(selection.triples()[i], predicate.objects());
            double idBits = Math.log(1 + objects + selection.subjects()) / Math.log(2);
            bytes += objects * predicate.objectBytes() + selection.triples()[i] * idBits / Byte.SIZE;
        }
        return bytes;
    }

    /** The distinct values expected in {@code draws} uniform draws from {@code values}. */
    public static double distinctAmong(double draws, double values) {
        return values <= 0 ? 0 : -values * Math.expm1(-draws / values);
    }
}
