package dev.starlane.cost.internal;

import static java.util.Objects.requireNonNull;

import dev.starlane.hdt.internal.Terms;
import dev.starlane.shard.internal.End;
import dev.starlane.shard.internal.Feature;
import dev.starlane.shard.internal.Layout;
import dev.starlane.shard.internal.Replica;
import dev.starlane.shard.internal.Rule;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.core.Var;
import org.jspecify.annotations.Nullable;

/** What a layout says of one graph: where a pattern's matches can be, and how many there are. Immutable. */
public final class ShardedGraph {
    private final Rule rule;
    private final @Nullable ToIntFunction<byte[]> router;
    private final ToIntFunction<Feature> featureHomes;
    private final Map<String, List<Replica>> replicasByAnchor = new HashMap<>();
    private final Set<String> copied = new HashSet<>();
    private final boolean hasIdOnlyCopies;
    private final Map<String, Spread> predicates = new HashMap<>();
    private final Spread all = new Spread();
    private final int mostNamedGraphs;

    /** Some triples, over all shards. */
    private static final class Spread {
        private final BitSet shards = new BitSet();
        private double triples;
        private double subjects;
        private double objects;

        void add(int shard, Layout.Count count) {
            shards.set(shard);
            triples += count.triples();
            subjects += count.subjects();
            // Shards mostly share their objects.
            objects = Math.max(objects, count.objects());
        }
    }

    private ShardedGraph(Layout layout, boolean isDefault) {
        this.rule = layout.rule();
        this.router = rule.router().orElse(null);
        this.hasIdOnlyCopies = isDefault && layout.hasIdOnlyCopies();
        this.featureHomes = rule.featureHomes();
        this.mostNamedGraphs = layout.shards().stream()
                .mapToInt(Layout.Shard::namedGraphs)
                .max()
                .orElse(0);
        for (Replica replica : isDefault ? layout.replicas() : List.<Replica>of()) {
            replicasByAnchor
                    .computeIfAbsent(replica.anchor().predicate(), key -> new ArrayList<>())
                    .add(replica);
            copied.add(replica.lastHop().feature().predicate());
        }
    }

    /**
     * One graph of a layout that lists it.
     *
     * @param name in the form of {@link Terms}; null for the default graph
     */
    public static ShardedGraph of(Layout layout, @Nullable String name) {
        return of(
                layout,
                name == null,
                shard -> shard.graphs().stream()
                        .filter(graph -> Objects.equals(graph.name(), name))
                        .limit(1)
                        .flatMap(graph -> graph.counts().stream()));
    }

    /** The named graphs together. */
    public static ShardedGraph ofNamed(Layout layout) {
        return of(layout, false, shard -> shard.named().stream());
    }

    /** All graphs as if they were the default graph, to plan patterns whose graph is not known. */
    public static ShardedGraph ofAll(Layout layout) {
        return of(
                layout, true, shard -> Stream.concat(shard.graphs().get(0).counts().stream(), shard.named().stream()));
    }

    private static ShardedGraph of(
            Layout layout, boolean isDefault, Function<Layout.Shard, Stream<Layout.Count>> counts) {
        var graph = new ShardedGraph(layout, isDefault);
        for (int shard = 0; shard < layout.shards().size(); shard++) {
            for (Layout.Count count : counts.apply(layout.shards().get(shard)).toList()) {
                graph.predicates
                        .computeIfAbsent(count.predicate(), key -> new Spread())
                        .add(shard, count);
                graph.all.add(shard, count);
            }
        }
        return graph;
    }

    /** The shards that can own a match. The caller may change the result. */
    public BitSet homes(Triple pattern) {
        var homes = (BitSet) spread(pattern).shards.clone();
        if (homes.isEmpty()) return homes;
        Node key = rule.sharedEnd().map(end -> end.of(pattern)).orElse(Node.ANY);
        if (router != null && key.isConcrete()) {
            keepOnly(homes, router.applyAsInt(Terms.encode(key)));
        } else if (rule.kind() == Rule.Kind.FEATURE
                && pattern.getPredicate().isURI()
                && pattern.getObject().isConcrete()) {
            keepOnly(
                    homes,
                    featureHomes.applyAsInt(
                            new Feature(pattern.getPredicate().getURI(), Terms.text(pattern.getObject()))));
        }
        return homes;
    }

    private static void keepOnly(BitSet shards, int shard) {
        boolean possible = shards.get(shard);
        shards.clear();
        shards.set(shard, possible);
    }

    /** The variable of a pattern whose value tells the home of a match, if there is one. */
    public Optional<Var> routingKey(Triple pattern) {
        return router == null
                ? Optional.empty()
                : rule.sharedEnd()
                        .map(end -> end.of(pattern))
                        .filter(Var.class::isInstance)
                        .map(Var.class::cast);
    }

    /** The home of the matches with a value of the {@link #routingKey}. */
    public int homeOf(byte[] key) {
        return requireNonNull(router).applyAsInt(key);
    }

    Rule rule() {
        return rule;
    }

    /** Whether the stores have triples that a variable predicate must not match. */
    public boolean hasIdOnlyCopies() {
        return hasIdOnlyCopies;
    }

    List<Replica> replicasFrom(Triple anchor) {
        if (!anchor.getPredicate().isURI()) return List.of();
        return replicasByAnchor.getOrDefault(anchor.getPredicate().getURI(), List.of()).stream()
                .filter(replica -> replica.anchor().covers(anchor))
                .toList();
    }

    /** Whether a match may be on more than one shard. */
    boolean mayBeCopied(Triple pattern) {
        return pattern.getPredicate().isURI()
                ? copied.contains(pattern.getPredicate().getURI())
                : !copied.isEmpty();
    }

    public Estimate estimate(Triple pattern) {
        Spread spread = spread(pattern);
        if (spread.triples == 0) return Estimate.EMPTY;
        double rows = spread.triples;
        Map<Var, Estimate.Domain> variables = new HashMap<>();
        for (End end : End.values()) {
            double values = end == End.SUBJECT ? spread.subjects : spread.objects;
            if (!(end.of(pattern) instanceof Var variable)
                    || variables.putIfAbsent(variable, new Estimate.Domain(values, 0)) != null) {
                rows /= values;
            }
        }
        if (pattern.getPredicate() instanceof Var variable) {
            variables.putIfAbsent(variable, new Estimate.Domain(predicates.size(), 0));
        }
        return Estimate.possible(rows, variables);
    }

    /** The same for one of a demand's patterns, with its graph if it has one. */
    Estimate estimate(Triple pattern, Demand demand) {
        Estimate estimate = estimate(pattern);
        if (estimate.rows() > 0
                && demand.quads().stream()
                        .anyMatch(quad ->
                                quad.getGraph().isConcrete() && quad.asTriple().equals(pattern))) {
            estimate = Estimate.possible(estimate.rows() / Math.max(1, mostNamedGraphs), estimate.variables());
        }
        return demand.inGraphs(new Star(List.of(pattern)), estimate);
    }

    private Spread spread(Triple pattern) {
        Node predicate = pattern.getPredicate();
        if (!predicate.isConcrete()) return all;
        Spread spread = predicate.isURI() ? predicates.get(predicate.getURI()) : null;
        return spread == null ? new Spread() : spread;
    }
}
