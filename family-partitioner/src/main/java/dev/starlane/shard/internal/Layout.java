package dev.starlane.shard.internal;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import dev.starlane.hdt.internal.Terms;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a dataset is spread over shards.
 *
 * @param method the one that made it, and adapts it
 * @param replication the space that replicas may take, as a share of the shards without them
 */
public record Layout(String method, Rule rule, double replication, List<Replica> replicas, List<Shard> shards) {
    /** The triples that a shard owns with one predicate, and their distinct subjects and objects. */
    public record Count(String predicate, int triples, int subjects, int objects) {
        public Count {
            // A map may name one predicate for a hundred thousand graphs.
            predicate = predicate.intern();
        }
    }

    /**
     * What a shard owns of one graph.
     *
     * @param name in the form of {@link Terms}; null for the default graph
     */
    public record GraphCounts(@Nullable String name, List<Count> counts) {
        public long triples() {
            return counts.stream().mapToLong(Count::triples).sum();
        }
    }

    /**
     * What a shard owns.
     *
     * @param graphs the default graph and then, in the order of the store, either all named graphs or none
     * @param quads the distinct triples of all named graphs; empty if the store has no table of them
     * @param namedGraphs how many graphs those are in; 0 until the store is written
     * @param unionDefault whether the default graph includes them
     */
    public record Shard(
            List<GraphCounts> graphs,

            @JsonInclude(JsonInclude.Include.NON_EMPTY) @JsonSetter(nulls = Nulls.AS_EMPTY)
            List<Count> quads,

            @JsonInclude(JsonInclude.Include.NON_DEFAULT) int namedGraphs,
            @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean unionDefault) {
        public Shard {
            if (graphs.isEmpty()) throw new IllegalArgumentException("a shard lacks its default graph");
            graphs = List.copyOf(graphs);
            quads = List.copyOf(quads);
        }

        /** A shard that does not list its named graphs. */
        public static Shard unlisted(
                List<Count> defaultGraph, List<Count> quads, int namedGraphs, boolean unionDefault) {
            return new Shard(List.of(new GraphCounts(null, defaultGraph)), quads, namedGraphs, unionDefault);
        }

        /** The same shard with a list of its named graphs. */
        public Shard listing(List<GraphCounts> named) {
            return new Shard(
                    Stream.concat(Stream.of(graphs.get(0)), named.stream()).toList(),
                    quads,
                    named.size(),
                    unionDefault);
        }

        /** Whether {@link #graphs} has every graph of the store. */
        public boolean listsGraphs() {
            return quads.isEmpty() || graphs.size() > 1;
        }

        /** Whether its store has no named graph outside a table of quads, as one of format 1 may. */
        public boolean keepsQuads() {
            return !quads.isEmpty() || graphs.size() == 1;
        }

        /** The counts of all named graphs, in which a predicate may come more than once. */
        public List<Count> named() {
            return quads.isEmpty()
                    ? graphs.stream()
                            .skip(1)
                            .flatMap(graph -> graph.counts().stream())
                            .toList()
                    : quads;
        }

        public long triples() {
            return graphs.get(0).triples()
                    + (unionDefault
                            ? 0
                            : named().stream().mapToLong(Count::triples).sum());
        }
    }

    public Layout {
        replicas = List.copyOf(replicas);
        shards = List.copyOf(shards);
        if (shards.size() != rule.shards()) {
            throw new IllegalArgumentException("the rule is for another number of shards");
        }
    }

    /** The same placement, with other counts. */
    public Layout with(List<Shard> counted) {
        return new Layout(method, rule, replication, replicas, counted);
    }

    /** The layout of shards by a hash of the subject, before they are counted. */
    public static Layout byHash(String method, int shards) {
        return new Layout(
                method,
                Rule.hash(shards),
                0,
                List.of(),
                Collections.nCopies(shards, Shard.unlisted(List.of(), List.of(), 0, false)));
    }

    /** Whether its named graphs can be asked all at once. */
    public boolean hasQuads() {
        return shards.stream().allMatch(Shard::keepsQuads) && shards.stream().anyMatch(shard -> !shard.quads.isEmpty());
    }

    /** Whether it names every named graph of every shard. */
    public boolean listsGraphs() {
        return shards.stream().allMatch(Shard::listsGraphs);
    }

    /** Whether the shards' default graphs have triples that are no part of the dataset. */
    public boolean hasIdOnlyCopies() {
        return replicas.stream().anyMatch(Replica::idOnly);
    }
}
