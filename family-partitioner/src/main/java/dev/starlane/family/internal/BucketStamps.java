package dev.starlane.family.internal;

import dev.starlane.hdt.internal.Failures;
import dev.starlane.hdt.internal.IndexedGraph;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A partition's triples, dealt into buckets by the ranks of their subjects, with a {@link Stamp} for each. Where the
 * buckets of two versions differ, and only there, a client that has one needs the triples of the other.
 */
public final class BucketStamps {
    public static final int MOST = 4096;

    /** The two halves of each bucket's stamp. */
    private final long[] sums;

    /**
     * Some of a partition's buckets.
     *
     * @param chosen not to be changed
     */
    public record Choice(int count, BitSet chosen) {
        /** What {@link #toString} gives. */
        public static final String PATTERN = "[0-9a-f]{2,1024}";

        /** Reads text that matches {@link #PATTERN}. */
        public static Choice parse(String hex) {
            if (Integer.bitCount(hex.length()) != 1) {
                throw Failures.badInput("The number of buckets must be a power of two");
            }
            return new Choice(4 * hex.length(), BitSet.valueOf(HexFormat.of().parseHex(hex)));
        }

        /** Whether the subject with this rank is in a chosen bucket. */
        public boolean has(long rank) {
            return chosen.get((int) (rank & (count - 1)));
        }

        /** A bit for each bucket, from the lowest of the first byte. */
        @Override
        public String toString() {
            return HexFormat.of().formatHex(Arrays.copyOf(chosen.toByteArray(), count / Byte.SIZE));
        }
    }

    private BucketStamps(long[] sums) {
        this.sums = sums;
    }

    /** About the square root of a partition's triples, which balances the list of buckets against a few changed ones. */
    public static int countFor(double triples) {
        return Integer.highestOneBit((int) Math.max(Byte.SIZE, Math.min(MOST, 2 * Math.sqrt(triples))));
    }

    /** Hashes a whole partition, as a client has it. */
    public static BucketStamps of(IndexedGraph partition, int count) {
        return of(
                new TripleHasher(partition, partition.tripleCount()),
                number -> true,
                count,
                each -> IntStream.rangeClosed(1, partition.dictionary().subjectCount())
                        .forEach(each));
    }

    static BucketStamps of(TripleHasher hasher, IntPredicate predicates, int count, Consumer<IntConsumer> subjects) {
        long[] sums = new long[2 * count];
        subjects.accept(subject -> {
            int at = 2 * (int) (hasher.rankOf(subject) & (count - 1));
            hasher.forEachPredicate(subject, predicates, (number, high, low, weight) -> {
                sums[at] += high;
                sums[at + 1] += low;
            });
        });
        return new BucketStamps(sums);
    }

    /** The number of buckets in a list that {@link #toList} made, or fails saying that {@code name} is damaged. */
    public static int countIn(String name, byte[] list) {
        int count = list.length / Integer.BYTES;
        if (Integer.bitCount(list.length) != 1 || count < Byte.SIZE || count > MOST) {
            throw Failures.damaged(name, "it is no list of buckets");
        }
        return count;
    }

    /** Four bytes of each stamp. That is enough to find the changes, since the whole stamp checks the outcome. */
    public byte[] toList() {
        ByteBuffer list = ByteBuffer.allocate(sums.length / 2 * Integer.BYTES);
        for (int i = 1; i < sums.length; i += 2) list.putInt((int) sums[i]);
        return list.array();
    }

    /** The buckets that differ from those in a list of as many. */
    public Choice differingFrom(byte[] list) {
        var differing = new BitSet();
        ByteBuffer theirs = ByteBuffer.wrap(list);
        for (int i = 1; i < sums.length; i += 2) differing.set(i / 2, theirs.getInt() != (int) sums[i]);
        return new Choice(sums.length / 2, differing);
    }

    public Stamp total() {
        return totalWithout(new Choice(sums.length / 2, new BitSet()));
    }

    public Stamp totalWithout(Choice choice) {
        return IntStream.range(0, sums.length / 2)
                .filter(bucket -> !choice.chosen.get(bucket))
                .mapToObj(bucket -> new Stamp(sums[2 * bucket], sums[2 * bucket + 1]))
                .reduce(Stamp.EMPTY, Stamp::plus);
    }
}
