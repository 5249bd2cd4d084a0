package dev.starlane.cost.internal;

import dev.starlane.shard.internal.Replica;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;

/**
 * Patterns that go to shards whole: all triples of any solution are on the home of the root's triple.
 *
 * @param counted those of the patterns that ID-only copies answer, as nothing reads their objects
 * @param probes later patterns, whose ID-only copies can already rule out subjects
 * @param shards those that can be the root's home
 * @param overlaps whether replicas let several shards find the same solution
 */
public record SubQuery(
        List<Triple> patterns,
        Triple root,
        Set<Triple> counted,
        List<Triple> probes,
        List<Integer> shards,
        boolean overlaps) {
    /** The patterns as the shards' stores hold them. */
    public List<Triple> stored() {
        return Stream.concat(
                        patterns.stream()
                                .map(pattern ->
                                        counted.contains(pattern) ? idOnly(pattern, pattern.getObject()) : pattern),
                        probes.stream().map(pattern -> idOnly(pattern, Replica.number(1))))
                .distinct()
                .toList();
    }

    private static Triple idOnly(Triple pattern, Node object) {
        return Triple.create(
                pattern.getSubject(), Replica.idPredicate(pattern.getPredicate().getURI()), object);
    }
}
