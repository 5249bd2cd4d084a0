package dev.starlane.workload.internal.method;

import static java.util.Objects.requireNonNull;

import dev.starlane.engine.internal.source.LocalSource;
import dev.starlane.family.internal.Catalog;
import dev.starlane.family.internal.Workload;
import dev.starlane.hdt.internal.IndexedGraph;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.shard.internal.Feature;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.vocabulary.RDF;

/** A dataset's features with their sizes, which add up to its triples, and a workload in terms of them. */
public final class FeatureTable {
    /** A constant with less of its predicate's triples is a template's parameter, which the next query will change. */
    private static final double COMMON_OBJECT = 0.05;

    /** The queries that have exactly some features. */
    public record Shape(Set<Feature> features, long frequency) {}

    private final List<IndexedGraph> graphs;
    private final Map<Feature, Long> counts = new HashMap<>();
    private final Map<Feature, Long> sizes = new LinkedHashMap<>();
    private final Map<String, List<Feature>> byPredicate = new HashMap<>();
    private final List<Shape> shapes;
    private final boolean withObjects;

    /** Has a feature for each predicate, for each in {@code further} and, if {@code withObjects}, the workload's PO features. */
    public FeatureTable(Job job, boolean withObjects, Set<Feature> further) {
        this.graphs = job.graphs();
        this.withObjects = withObjects;
        // In the order of their IRIs, so that a layout does not depend on how the data was split before.
        job.data().tables().stream()
                .flatMap(table -> table.stored().catalog().predicates().stream())
                .sorted(Comparator.comparing(Catalog.PredicateStatistics::iri))
                .forEachOrdered(
                        predicate -> sizes.merge(Feature.of(predicate.iri()), (long) predicate.triples(), Long::sum));
        counts.putAll(sizes);
        Map<Set<Feature>, Long> frequencies = new LinkedHashMap<>();
        for (Workload.Entry entry : job.workload().entries()) {
            Set<Feature> features = entry.patterns().stream()
                    .flatMap(List::stream)
                    .map(this::featureOf)
                    .flatMap(Optional::stream)
                    .collect(Collectors.toCollection(LinkedHashSet::new));
            if (!features.isEmpty()) frequencies.merge(features, entry.frequency(), Long::sum);
        }
        this.shapes = frequencies.entrySet().stream()
                .map(entry -> new Shape(entry.getKey(), entry.getValue()))
                .sorted(Comparator.comparingLong(shape -> -shape.frequency))
                .toList();
        Stream.concat(further.stream(), frequencies.keySet().stream().flatMap(Set::stream))
                .forEachOrdered(feature -> {
                    if (sizes.putIfAbsent(feature, count(feature)) == null) {
                        sizes.merge(Feature.of(feature.predicate()), -count(feature), Long::sum);
                    }
                });
        sizes.keySet()
                .forEach(feature -> byPredicate
                        .computeIfAbsent(feature.predicate(), key -> new ArrayList<>())
                        .add(feature));
    }

    /** A pattern's feature; empty if its predicate is a variable or not in the dataset. */
    public Optional<Feature> featureOf(Triple pattern) {
        if (!pattern.getPredicate().isURI()) return Optional.empty();
        Feature any = Feature.of(pattern.getPredicate().getURI());
        if (!counts.containsKey(any)) return Optional.empty();
        if (!withObjects || !pattern.getObject().isConcrete()) return Optional.of(any);
        var exact = new Feature(any.predicate(), Terms.text(pattern.getObject()));
        boolean lasting = pattern.getPredicate().equals(RDF.Nodes.type)
                ? count(exact) > 0
                : count(exact) >= COMMON_OBJECT * count(any);
        return Optional.of(lasting ? exact : any);
    }

    private long count(Feature feature) {
        Long known = counts.get(feature);
        if (known != null) return known;
        var pattern = Triple.create(
                Node.ANY, NodeFactory.createURI(feature.predicate()), Terms.node(requireNonNull(feature.object())));
        long count = graphs.stream()
                .mapToLong(graph -> LocalSource.count(graph, graph.dictionary().reader(), pattern))
                .sum();
        counts.put(feature, count);
        return count;
    }

    public Set<Feature> features() {
        return sizes.keySet();
    }

    /** A predicate's size leaves out the triples of its PO features. */
    public long size(Feature feature) {
        return sizes.getOrDefault(feature, 0L);
    }

    public long triples() {
        return sizes.values().stream().mapToLong(Long::longValue).sum();
    }

    /** The most frequent first. */
    public List<Shape> shapes() {
        return shapes;
    }

    /** The shapes, with a predicate's PO features added wherever the predicate is asked for with any object. */
    public List<Shape> needs() {
        return shapes.stream()
                .map(shape -> new Shape(
                        shape.features.stream()
                                .flatMap(feature -> feature.object() == null
                                        ? requireNonNull(byPredicate.get(feature.predicate())).stream()
                                        : Stream.of(feature))
                                .filter(feature -> size(feature) > 0)
                                .collect(Collectors.toCollection(LinkedHashSet::new)),
                        shape.frequency))
                .toList();
    }
}
