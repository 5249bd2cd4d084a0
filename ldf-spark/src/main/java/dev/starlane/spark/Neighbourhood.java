package dev.starlane.spark;

import dev.starlane.embedding.internal.Partition;
import dev.starlane.hdt.internal.TermTable;
import dev.starlane.shard.internal.Rule;
import dev.starlane.workload.internal.graph.NodeGraph;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Iterator;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import scala.Tuple2;

/**
 * The nodes that hash to one partition and their edges, before the nodes of other partitions have numbers.
 *
 * @param names the partition's own nodes in byte order, so that a retry numbers them alike; then their other neighbours
 * @param links among the names
 */
record Neighbourhood(int index, TermList names, int ownCount, int[] starts, int[] links) implements Serializable {
    /** Nodes, and their numbers within their partition. */
    record Numbers(int partition, TermList names, int[] numbers) implements Serializable {}

    /** Gathers links that start at the partition's nodes. */
    static Neighbourhood of(int index, Iterator<Statements> pieces) {
        var terms = new TermTable();
        var ends = new IntArrayList();
        var own = new BitSet();
        pieces.forEachRemaining(piece -> {
            var ids = new Int2IntOpenHashMap();
            for (int at = 0; at < piece.quads().length; at += Statements.WIDTH) {
                for (int end : new int[] {Statements.SUBJECT, Statements.OBJECT}) {
                    ends.add(ids.computeIfAbsent(
                            piece.quads()[at + end],
                            (int term) -> intern(piece.terms().get(term), terms)));
                }
                own.set(ends.getInt(ends.size() - 2));
            }
        });
        int[] order = IntStream.concat(
                        own.stream(), IntStream.rangeClosed(1, terms.size()).filter(id -> !own.get(id)))
                .toArray();
        IntArrays.quickSort(order, 0, own.cardinality(), terms::compare);
        int[] places = new int[terms.size() + 1];
        for (int place = 0; place < order.length; place++) places[order[place]] = place;
        NodeGraph graph = NodeGraph.of(order.length, visitor -> {
            for (int at = 0; at < ends.size(); at += 2) {
                visitor.visit(places[ends.getInt(at)], places[ends.getInt(at + 1)]);
            }
        });
        int[] starts = Arrays.copyOf(graph.starts(), own.cardinality() + 1);
        return new Neighbourhood(
                index,
                TermList.of(order.length, place -> terms.term(order[place])),
                own.cardinality(),
                starts,
                Arrays.copyOf(graph.neighbours(), starts[starts.length - 1]));
    }

    private static int intern(byte[] term, TermTable terms) {
        return terms.intern(term, 0, term.length);
    }

    /** Tells each other partition the numbers of the nodes that it has an edge to. */
    Iterator<Tuple2<Integer, Numbers>> announce(int partitions) {
        ToIntFunction<byte[]> hash = Rule.hash(partitions).router().orElseThrow();
        int[] owners = IntStream.range(0, names.size())
                .map(name -> hash.applyAsInt(names.get(name)))
                .toArray();
        Map<Integer, BitSet> border = new TreeMap<>();
        for (int node = 0; node < ownCount; node++) {
            for (int at = starts[node]; at < starts[node + 1]; at++) {
                if (links[at] >= ownCount) {
                    border.computeIfAbsent(owners[links[at]], key -> new BitSet())
                            .set(node);
                }
            }
        }
        return border.entrySet().stream()
                .map(side -> {
                    int[] nodes = side.getValue().stream().toArray();
                    return new Tuple2<>(
                            side.getKey(),
                            new Numbers(index, TermList.of(nodes.length, i -> names.get(nodes[i])), nodes));
                })
                .iterator();
    }

    Partition toPartition(int[] firstNodes, Iterator<Numbers> announced) {
        var known = new TermTable();
        for (int name = 0; name < names.size(); name++) intern(names.get(name), known);
        int[] numbers = IntStream.range(0, names.size())
                .map(name -> firstNodes[index] + name)
                .toArray();
        announced.forEachRemaining(others -> {
            for (int i = 0; i < others.numbers.length; i++) {
                numbers[intern(others.names.get(i), known) - 1] = firstNodes[others.partition] + others.numbers[i];
            }
        });
        int[] neighbours = Arrays.stream(links).map(name -> numbers[name]).toArray();
        for (int node = 0; node < ownCount; node++) Arrays.sort(neighbours, starts[node], starts[node + 1]);
        return new Partition(index, firstNodes, starts, neighbours);
    }
}
