package dev.starlane.spark;

import dev.starlane.StarlaneException;
import dev.starlane.embedding.internal.Partition;
import dev.starlane.embedding.internal.SubWalks;
import dev.starlane.embedding.internal.VectorFile;
import dev.starlane.embedding.internal.WalkSettings;
import dev.starlane.hdt.internal.Failures;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;
import scala.jdk.javaapi.CollectionConverters;
import scala.reflect.ClassTag;

/**
 * Takes random walks in rounds. In a round, each partition extends the partial walks that have reached it, and a shuffle
 * hands on those that leave. A last shuffle stitches each walk from its sub-walks.
 */
final class WalkJob {
    /** What one task stitches, and one output file holds. */
    private static final int STEPS_PER_FILE = 1 << 22;

    /** Walks are under way in batches of this many, or of one from each node if that is more. */
    private static final int SMALLEST_BATCH = 1 << 20;

    private WalkJob() {}

    private record Part(Partition partition, TermList names) implements Serializable {}

    /** Steps of the walks of one output file: for each, its place in the file and an index into the words. */
    private record Steps(IntArrayList places, IntArrayList indexes, String[] words) implements Serializable {}

    private record Round(List<Tuple2<Integer, IntArrayList>> leaving, List<Tuple2<Integer, Steps>> steps)
            implements Serializable {}

    /** Returns the number of walks. */
    static long run(
            JavaSparkContext spark, JavaRDD<Statements> statements, int partitions, WalkSettings settings, String out) {
        var partitioner = new HashPartitioner(partitions);
        JavaRDD<Neighbourhood> neighbourhoods = statements
                .flatMapToPair(block -> block.linksBothWays().bySubject(partitions))
                .partitionBy(partitioner)
                .values()
                .mapPartitionsWithIndex(
                        (index, pieces) ->
                                List.of(Neighbourhood.of(index, pieces)).iterator(),
                        false)
                .persist(StorageLevel.MEMORY_AND_DISK());
        int[] firstNodes =
                firstNodes(neighbourhoods.map(Neighbourhood::ownCount).collect());
        JavaRDD<Part> parts = neighbourhoods
                .zipPartitions(
                        neighbourhoods
                                .flatMapToPair(own -> own.announce(partitions))
                                .partitionBy(partitioner)
                                .values(),
                        (one, announced) -> {
                            Neighbourhood own = one.next();
                            return List.of(new Part(
                                            own.toPartition(firstNodes, announced),
                                            TermList.of(own.ownCount(), own.names()::get)))
                                    .iterator();
                        })
                .persist(StorageLevel.MEMORY_AND_DISK());
        long nodes = firstNodes[partitions];
        int passes = (int) Math.max(1, SMALLEST_BATCH / nodes);
        List<RDD<Round>> rounds = new ArrayList<>();
        for (long pass = 0; pass < settings.walksPerNode(); pass += passes) {
            addRounds(parts, pass, Math.min(settings.walksPerNode(), pass + passes), settings, rounds);
        }
        long walks = nodes * settings.walksPerNode();
        // One flat union, since a chain of thousands would overflow the stack when Spark serializes it.
        ClassTag<Round> type = ClassTag.apply(Round.class);
        JavaRDD.fromRDD(spark.sc().union(CollectionConverters.asScala(rounds).toSeq(), type), type)
                .flatMapToPair(round -> round.steps.iterator())
                .partitionBy(new HashPartitioner(Math.toIntExact((walks - 1) / walksPerFile(settings) + 1)))
                .values()
                .mapPartitionsWithIndex((file, pieces) -> stitch(file, pieces, walks, settings), false)
                .saveAsTextFile(out);
        return walks;
    }

    /** Takes the walks of some passes over the nodes to their end. */
    private static void addRounds(
            JavaRDD<Part> parts, long fromPass, long toPass, WalkSettings settings, List<RDD<Round>> rounds) {
        JavaRDD<Round> round =
                parts.map(part -> walk(part, settings, walker -> start(walker, part.partition, fromPass, toPass)));
        while (true) {
            rounds.add(round.persist(StorageLevel.DISK_ONLY()).rdd());
            if (round.filter(done -> !done.leaving.isEmpty()).count() == 0) return;
            round = parts.zipPartitions(
                    round.flatMapToPair(done -> done.leaving.iterator())
                            .partitionBy(new HashPartitioner(parts.getNumPartitions()))
                            .values(),
                    (part, arriving) -> List.of(
                                    walk(part.next(), settings, walker -> arriving.forEachRemaining(walker::resume)))
                            .iterator());
        }
    }

    private static int[] firstNodes(List<Integer> counts) {
        long nodes = counts.stream().mapToLong(Integer::longValue).sum();
        if (nodes == 0) throw Failures.badInput("No triple links two resources, so there is nothing to walk");
        if (nodes > Integer.MAX_VALUE) {
            throw new StarlaneException(
                    StarlaneException.Kind.LIMIT,
                    "The graph has " + nodes + " nodes, and walks allow " + Integer.MAX_VALUE);
        }
        int[] firstNodes = new int[counts.size() + 1];
        for (int part = 0; part < counts.size(); part++) firstNodes[part + 1] = firstNodes[part] + counts.get(part);
        return firstNodes;
    }

    private static int walksPerFile(WalkSettings settings) {
        return STEPS_PER_FILE / settings.length();
    }

    private static void start(SubWalks walker, Partition partition, long fromPass, long toPass) {
        long nodes = partition.firstNodes()[partition.firstNodes().length - 1];
        for (long pass = fromPass; pass < toPass; pass++) {
            for (int node = partition.firstNode(); node < partition.firstNode() + partition.nodeCount(); node++) {
                walker.start(pass * nodes + node, node);
            }
        }
    }

    private static Round walk(Part part, WalkSettings settings, Consumer<SubWalks> work) {
        int perFile = walksPerFile(settings);
        var visits = new Int2ObjectOpenHashMap<IntArrayList>();
        var walker = new SubWalks(part.partition, settings, (walk, step, node) -> {
            IntArrayList file = visits.computeIfAbsent((int) (walk / perFile), key -> new IntArrayList());
            file.add((int) (walk % perFile) * settings.length() + step);
            file.add(node - part.partition.firstNode());
        });
        work.accept(walker);
        List<Tuple2<Integer, IntArrayList>> leaving = new ArrayList<>();
        walker.leaving().forEach((partition, walks) -> leaving.add(new Tuple2<>(partition, walks)));
        List<Tuple2<Integer, Steps>> steps = new ArrayList<>();
        visits.forEach((file, pairs) -> steps.add(new Tuple2<>(file, named(pairs, part.names))));
        return new Round(leaving, steps);
    }

    private static Steps named(IntArrayList placesAndNodes, TermList names) {
        var places = new IntArrayList();
        var indexes = new IntArrayList();
        List<String> words = new ArrayList<>();
        var known = new Int2IntOpenHashMap();
        for (int at = 0; at < placesAndNodes.size(); at += 2) {
            places.add(placesAndNodes.getInt(at));
            indexes.add(known.computeIfAbsent(placesAndNodes.getInt(at + 1), (int node) -> {
                words.add(VectorFile.word(names.string(node)));
                return words.size() - 1;
            }));
        }
        return new Steps(places, indexes, words.toArray(String[]::new));
    }

    private static Iterator<String> stitch(int file, Iterator<Steps> pieces, long allWalks, WalkSettings settings) {
        int perFile = walksPerFile(settings);
        int walks = (int) Math.min(perFile, allWalks - (long) file * perFile);
        String[] words = new String[walks * settings.length()];
        Map<String, String> shared = new HashMap<>();
        pieces.forEachRemaining(piece -> {
            Arrays.setAll(piece.words, i -> shared.computeIfAbsent(piece.words[i], word -> word));
            for (int i = 0; i < piece.places.size(); i++) {
                words[piece.places.getInt(i)] = piece.words[piece.indexes.getInt(i)];
            }
        });
        // List.of refuses a walk with a step missing.
        return IntStream.range(0, walks)
                .mapToObj(walk -> String.join(
                        " ",
                        List.of(Arrays.copyOfRange(words, walk * settings.length(), (walk + 1) * settings.length()))))
                .iterator();
    }
}
