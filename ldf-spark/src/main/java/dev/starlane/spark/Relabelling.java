package dev.starlane.spark;

import static java.util.Objects.requireNonNull;

import dev.starlane.encode.internal.BlankLabels;
import dev.starlane.hdt.internal.Terms;
import dev.starlane.hdt.internal.TripleTerms;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.StreamSupport;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.commons.collections4.iterators.PeekingIterator;
import org.apache.spark.Partitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/**
 * Gives blank nodes the {@link BlankLabels} that one machine would, since a node's shard depends on its label. Shuffles do
 * the sorting, so a task holds the labels of one block at a time.
 */
final class Relabelling {
    private Relabelling() {}

    /** A blank node in one block: its rank there by first appearance, and the sum of its statements there. */
    private record Appearance(Key block, int rank, long sum) implements Serializable {}

    /** A blank node's label in its file, and the blocks that have it. */
    private record Blank(String label, List<Key> blocks) implements Serializable {}

    /**
     * What a shuffle sorts by. Its first number picks the task.
     *
     * @param numbers for a block, its split and its place there; for a node, its hash, its first block and its rank there
     */
    private record Key(List<Long> numbers) implements Comparable<Key>, Serializable {
        static Key of(long... numbers) {
            return new Key(Arrays.stream(numbers).boxed().toList());
        }

        long first() {
            return numbers.get(0);
        }

        @Override
        public int compareTo(Key other) {
            int order = 0;
            for (int i = 0; i < numbers.size() && order == 0; i++) {
                order = numbers.get(i).compareTo(other.numbers.get(i));
            }
            return order;
        }
    }

    private static final class ByFirstNumber extends Partitioner {
        private static final long serialVersionUID = 1;

        private final int tasks;

        ByFirstNumber(int tasks) {
            this.tasks = tasks;
        }

        @Override
        public int numPartitions() {
            return tasks;
        }

        @Override
        public int getPartition(Object key) {
            return (int) (((Key) key).first() % tasks);
        }
    }

    /** Relabels the blocks of some splits, given each split's file, which is the scope of its labels. */
    static JavaRDD<Statements> of(JavaRDD<Statements> statements, int[] files) {
        var partitioner = new ByFirstNumber(files.length);
        JavaPairRDD<Key, Statements> blocks =
                JavaPairRDD.fromJavaRDD(statements.mapPartitionsWithIndex(Relabelling::numbered, false));
        JavaPairRDD<Key, Tuple2<String, byte[]>> labels = blocks.flatMapToPair(
                        block -> appearances(files[(int) block._1().first()], block._1(), block._2()))
                .groupByKey(files.length)
                .mapToPair(Relabelling::byHash)
                .repartitionAndSortWithinPartitions(partitioner)
                .mapPartitionsToPair(Relabelling::labelled)
                .flatMapToPair(node -> node._1().blocks.stream()
                        .map(block -> new Tuple2<>(block, new Tuple2<>(node._1().label, node._2())))
                        .iterator())
                .repartitionAndSortWithinPartitions(partitioner);
        return blocks.zipPartitions(labels, Relabelling::relabelled);
    }

    private static Iterator<Tuple2<Key, Statements>> numbered(int split, Iterator<Statements> blocks) {
        long[] place = new long[1];
        return IteratorUtils.transformedIterator(blocks, block -> new Tuple2<>(Key.of(split, place[0]++), block));
    }

    private static Iterator<Tuple2<Tuple2<Integer, String>, Appearance>> appearances(
            int file, Key block, Statements statements) {
        int[] rank = new int[1];
        return IteratorUtils.transformedIterator(
                statements.blankSums().entrySet().iterator(),
                node -> new Tuple2<>(
                        new Tuple2<>(file, node.getKey()), new Appearance(block, rank[0]++, node.getValue())));
    }

    private static Tuple2<Key, Blank> byHash(Tuple2<Tuple2<Integer, String>, Iterable<Appearance>> node) {
        List<Appearance> all = StreamSupport.stream(node._2().spliterator(), false)
                .sorted(Comparator.comparing(Appearance::block))
                .toList();
        Appearance first = all.get(0);
        long hash = BlankLabels.hash(all.stream().mapToLong(Appearance::sum).sum());
        return new Tuple2<>(
                Key.of(hash, first.block.first(), first.block.numbers.get(1), first.rank),
                new Blank(node._1()._2(), all.stream().map(Appearance::block).toList()));
    }

    /** Numbers the nodes that have one hash, which come in order of appearance. */
    private static Iterator<Tuple2<Blank, byte[]>> labelled(Iterator<Tuple2<Key, Blank>> nodes) {
        long[] hash = {-1};
        int[] number = new int[1];
        return IteratorUtils.transformedIterator(nodes, node -> {
            number[0] = node._1().first() == hash[0] ? number[0] + 1 : 0;
            hash[0] = node._1().first();
            return new Tuple2<>(node._2(), BlankLabels.label(hash[0], number[0]));
        });
    }

    private static Iterator<Statements> relabelled(
            Iterator<Tuple2<Key, Statements>> blocks, Iterator<Tuple2<Key, Tuple2<String, byte[]>>> sorted) {
        var labels = new PeekingIterator<>(sorted);
        return IteratorUtils.transformedIterator(blocks, block -> {
            Map<String, byte[]> own = new HashMap<>();
            while (labels.hasNext() && labels.peek()._1().equals(block._1())) {
                Tuple2<String, byte[]> label = labels.next()._2();
                own.put(label._1(), label._2());
            }
            if (own.isEmpty()) return block._2();
            TermList terms = block._2().terms();
            return new Statements(
                    TermList.of(
                            terms.size(),
                            term -> TripleTerms.mapBlankNodes(
                                    terms.get(term),
                                    blank -> requireNonNull(own.get(Terms.string(blank, 0, blank.length))))),
                    block._2().quads());
        });
    }
}
