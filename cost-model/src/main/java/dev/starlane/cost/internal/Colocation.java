package dev.starlane.cost.internal;

import dev.starlane.shard.internal.Replica;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;

/** The connected patterns whose matches, in any solution, are all on the shard that owns one pattern's match. */
public final class Colocation {
    private final ShardedGraph graph;
    private final Triple root;
    private final BitSet shards;

    /** Those whose matches have the root's home. The others are there as replicas. */
    private final Set<Triple> owned = new LinkedHashSet<>();

    private final Set<Triple> present = new LinkedHashSet<>();
    private final Set<Node> keys = new HashSet<>();
    private final Set<Node> variables = new HashSet<>();

    /** Gathers what it can of some patterns around one of them. */
    public Colocation(ShardedGraph graph, Triple root, List<Triple> patterns) {
        this.graph = graph;
        this.root = root;
        this.shards = graph.homes(root);
        own(root);
        for (int before = 0; before < owned.size() + present.size(); ) {
            before = owned.size() + present.size();
            patterns.stream()
                    .filter(pattern -> !owned.contains(pattern) && sharesHome(pattern))
                    .forEachOrdered(this::own);
            reached(patterns, false).forEach(this::add);
        }
    }

    private boolean sharesHome(Triple pattern) {
        if (graph.rule().sharedEnd().map(end -> keys.contains(end.of(pattern))).orElse(false)) return true;
        return shards.cardinality() == 1
                && !Collections.disjoint(variables, Star.variablesOf(List.of(pattern)))
                && graph.homes(pattern).equals(shards);
    }

    private void own(Triple pattern) {
        owned.add(pattern);
        shards.and(graph.homes(pattern));
        graph.rule().sharedEnd().ifPresent(end -> keys.add(end.of(pattern)));
        add(pattern);
    }

    private void add(Triple pattern) {
        present.add(pattern);
        variables.addAll(Star.variablesOf(List.of(pattern)));
    }

    /** The patterns, not yet present, at the end of a replica's path through those that are. */
    private List<Triple> reached(List<Triple> patterns, boolean idOnly) {
        Set<Triple> reached = new LinkedHashSet<>();
        for (Triple anchor : owned) {
            for (Replica replica : graph.replicasFrom(anchor)) {
                if (replica.idOnly() != idOnly) continue;
                List<Triple> ends = List.of(anchor);
                for (Replica.Hop hop : replica.hops()) {
                    List<Node> joined = ends.stream()
                            .filter(present::contains)
                            .map(hop.from()::of)
                            .toList();
                    ends = patterns.stream()
                            .filter(pattern -> joined.contains(hop.to().of(pattern))
                                    && hop.feature().covers(pattern))
                            .toList();
                }
                reached.addAll(ends);
            }
        }
        reached.removeAll(present);
        return List.copyOf(reached);
    }

    /** The largest colocation that has a pattern. */
    static Colocation largestWith(ShardedGraph graph, Triple wanted, List<Triple> patterns) {
        var best = new Colocation(graph, wanted, patterns);
        // A pattern that has another's home gathers no more than that one.
        Set<Triple> tried = new HashSet<>(best.owned);
        for (Triple root : patterns) {
            if (best.present.size() == patterns.size() || tried.contains(root)) continue;
            var other = new Colocation(graph, root, patterns);
            tried.addAll(other.owned);
            if (other.present.contains(wanted) && other.present.size() > best.present.size()) best = other;
        }
        return best;
    }

    public List<Triple> patterns() {
        return List.copyOf(present);
    }

    /**
     * Adds what ID-only copies offer for the other patterns.
     *
     * @param unread tells the patterns of which nothing needs more than the number of matches for each subject
     */
    SubQuery toSubQuery(List<Triple> others, Predicate<Triple> unread) {
        List<Triple> idOnly =
                reached(Stream.concat(present.stream(), others.stream()).toList(), true);
        List<Triple> counted = idOnly.stream().filter(unread).toList();
        return new SubQuery(
                Stream.concat(present.stream(), counted.stream()).toList(),
                root,
                Set.copyOf(counted),
                idOnly.stream().filter(unread.negate()).toList(),
                shards.stream().boxed().toList(),
                shards.cardinality() > 1 && present.stream().allMatch(graph::mayBeCopied));
    }
}
