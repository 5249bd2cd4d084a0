package dev.starlane.spark;

import static java.util.Objects.requireNonNull;

import dev.starlane.hdt.internal.Terms;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.stream.StreamSupport;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.StorageLevel;
import org.apache.spark.util.SerializableConfiguration;
import scala.Tuple2;

/**
 * Reads input files on the executors. A blank node gets the label that one machine would give it, which is its rank by
 * first appearance. Its shard depends on that label.
 */
final class Dump {
    private Dump() {}

    /** A blank node's label in its file, and the splits that have it. */
    private record Blank(String label, int[] splits) implements Serializable {}

    static JavaRDD<Statements> read(JavaSparkContext spark, List<String> inputs, long splitBytes) {
        List<Split> splits = Split.of(inputs, splitBytes, spark.hadoopConfiguration());
        var hadoop = spark.broadcast(new SerializableConfiguration(spark.hadoopConfiguration()));
        JavaRDD<Statements> blocks = spark.parallelize(splits, splits.size())
                .flatMap(split -> split.read(hadoop.value().value()))
                .persist(StorageLevel.DISK_ONLY());
        int[] files = splits.stream().mapToInt(Split::file).toArray();
        JavaRDD<Tuple2<String, Long>> numbers = JavaPairRDD.fromJavaRDD(
                        blocks.mapPartitionsWithIndex((split, own) -> appearances(files[split], split, own), false))
                .groupByKey()
                .mapToPair(Dump::byFirstAppearance)
                .sortByKey()
                .values()
                .zipWithIndex()
                .flatMapToPair(ranked -> Arrays.stream(ranked._1().splits)
                        .mapToObj(split -> new Tuple2<>(split, new Tuple2<>(ranked._1().label, ranked._2() + 1)))
                        .iterator())
                .partitionBy(new HashPartitioner(splits.size()))
                .values();
        return blocks.zipPartitions(numbers, Dump::relabelled);
    }

    /** Each label of a split with its place: the split in the high half, and its rank within the split in the low. */
    private static Iterator<Tuple2<Tuple2<Integer, String>, Long>> appearances(
            int file, int split, Iterator<Statements> blocks) {
        Map<String, Long> places = new HashMap<>();
        blocks.forEachRemaining(block -> {
            for (int term = 0; term < block.terms().size(); term++) {
                if (block.terms().isBlank(term)) {
                    places.putIfAbsent(block.terms().string(term), ((long) split << 32) | places.size());
                }
            }
        });
        return places.entrySet().stream()
                .map(place -> new Tuple2<>(new Tuple2<>(file, place.getKey()), place.getValue()))
                .iterator();
    }

    private static Tuple2<Long, Blank> byFirstAppearance(Tuple2<Tuple2<Integer, String>, Iterable<Long>> label) {
        long[] places = StreamSupport.stream(label._2().spliterator(), false)
                .mapToLong(Long::longValue)
                .sorted()
                .toArray();
        return new Tuple2<>(
                places[0],
                new Blank(
                        label._1()._2(),
                        Arrays.stream(places)
                                .mapToInt(place -> (int) (place >>> 32))
                                .toArray()));
    }

    private static Iterator<Statements> relabelled(
            Iterator<Statements> blocks, Iterator<Tuple2<String, Long>> numbers) {
        Map<String, Long> byLabel = new HashMap<>();
        numbers.forEachRemaining(number -> byLabel.put(number._1(), number._2()));
        if (byLabel.isEmpty()) return blocks;
        return StreamSupport.stream(Spliterators.spliteratorUnknownSize(blocks, Spliterator.ORDERED), false)
                .map(block -> new Statements(
                        TermList.of(
                                block.terms().size(),
                                term -> block.terms().isBlank(term)
                                        ? Terms.bytes("_:b"
                                                + requireNonNull(byLabel.get(
                                                        block.terms().string(term))))
                                        : block.terms().get(term)),
                        block.quads()))
                .iterator();
    }
}
