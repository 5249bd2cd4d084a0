package dev.starlane.family.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starlane.hdt.internal.Digests;
import dev.starlane.hdt.internal.IndexedGraph;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * Finds the {@link Stamp} of a partition without cutting it, from the sums that {@link StampWriter} left. They only save
 * time: where they are missing, damaged or another graph's, the triples are hashed. Safe to share between threads.
 */
public final class Stamps {
    private static final int BINDING_BYTES = 32;
    private static final int STAMP_BYTES = 2 * Long.BYTES;

    /** Hashing a triple takes about as long as reading and adding this many bytes of sums. */
    private static final int BYTES_LIKE_A_TRIPLE = 300;

    private final IndexedGraph graph;
    private final Catalog catalog;
    private final PartitionCutter cutter;
    private final Path file;

    /** For each family, the bytes that the sums of its predicates take. */
    private final int[] sumBytes;

    /** One for each span, or none. */
    private final List<Block> blocks;

    private record Block(long offset, int length, int checksum) {}

    /** Reads the end of a file of sums, which need not exist. */
    public Stamps(IndexedGraph graph, Catalog catalog, Path file, byte[] binding) {
        this.graph = graph;
        this.catalog = catalog;
        this.cutter = new PartitionCutter(graph, catalog);
        this.file = file;
        this.sumBytes = catalog.families().stream()
                .mapToInt(family -> STAMP_BYTES * family.predicates().length)
                .toArray();
        Spans spans = catalog.slicing().spans();
        this.blocks = spans == null ? List.of() : readBlocks(spans.list().size(), binding);
    }

    /** What ties sums to a graph and to the positions in its catalog. */
    public static byte[] binding(String dataDigest, byte[] catalogJson) {
        MessageDigest digest = Digests.sha256();
        digest.update(dataDigest.getBytes(UTF_8));
        return digest.digest(catalogJson);
    }

    static int checksum(byte[] block) {
        var crc = new CRC32();
        crc.update(block);
        return (int) crc.getValue();
    }

    private List<Block> readBlocks(int count, byte[] binding) {
        int length = count * 2 * Integer.BYTES + BINDING_BYTES;
        long start = file.toFile().length() - length;
        byte[] end = read(start, length);
        if (end == null || !Arrays.equals(end, length - BINDING_BYTES, length, binding, 0, binding.length)) {
            return List.of();
        }
        ByteBuffer table = ByteBuffer.wrap(end);
        List<Block> found = new ArrayList<>();
        long offset = 0;
        for (int i = 0; i < count; i++) {
            var block = new Block(offset, table.getInt(), table.getInt());
            found.add(block);
            offset += Integer.toUnsignedLong(block.length);
        }
        return offset == start ? found : List.of();
    }

    /** The stamp of a key that {@link Slicing#isStable} holds for. */
    public Stamp of(PartitionKey key) {
        cutter.requireDefined(key);
        Spans spans = catalog.slicing().spans();
        Slicing.Run run = catalog.slicing().runOf(key);
        if (spans == null || run == null || blocks.isEmpty()) {
            return cutter.hash(key, 1).total();
        }
        int[] occupied = IntStream.range(run.from(), run.to())
                .filter(i -> spans.list().get(i).weightOf(key) > 0)
                .toArray();
        double triples = catalog.select(key).tripleCount();
        if (triples * BYTES_LIKE_A_TRIPLE
                < Arrays.stream(occupied).mapToLong(i -> blocks.get(i).length).sum()) {
            return cutter.hash(key, 1).total();
        }
        var families = new BitSet();
        catalog.familiesOf(key).forEach(families::set);
        Stamp stamp = Stamp.EMPTY;
        TripleHasher hasher = null;
        for (int span : occupied) {
            Block block = blocks.get(span);
            byte[] sums = block.length == 0 ? null : read(block.offset, block.length);
            if (sums != null && checksum(sums) == block.checksum) {
                stamp = stamp.plus(add(ByteBuffer.wrap(sums), key, families));
            } else {
                if (hasher == null) hasher = new TripleHasher(graph, triples);
                stamp = stamp.plus(cutter.hash(key, spans.range(span, span + 1, graph.dictionary()), hasher));
            }
        }
        return stamp;
    }

    private Stamp add(ByteBuffer block, PartitionKey key, BitSet families) {
        int[] wanted = key.predicates().toIntArray();
        long high = 0;
        long low = 0;
        for (int at = 0; at < block.limit(); ) {
            int family = block.getInt(at);
            int sums = at + Integer.BYTES * (2 + block.getInt(at + Integer.BYTES));
            if (families.get(family) && hasClass(block, at + 2 * Integer.BYTES, sums, key.classIndex())) {
                int[] own = catalog.families().get(family).predicates();
                for (int predicate : wanted.length == 0 ? own : wanted) {
                    int sum = sums + STAMP_BYTES * Arrays.binarySearch(own, predicate);
                    high += block.getLong(sum);
                    low += block.getLong(sum + Long.BYTES);
                }
            }
            at = sums + sumBytes[family];
        }
        return new Stamp(high, low);
    }

    private static boolean hasClass(ByteBuffer block, int from, int to, int classIndex) {
        for (int at = from; at < to; at += Integer.BYTES) {
            if (block.getInt(at) == classIndex) return true;
        }
        return classIndex == PartitionKey.UNTYPED;
    }

    /** Null if the bytes cannot be had, as when a newer version has taken this one's place. */
    private byte @Nullable [] read(long offset, int length) {
        if (offset < 0) return null;
        try (SeekableByteChannel channel = Files.newByteChannel(file)) {
            ByteBuffer bytes = ByteBuffer.allocate(length);
            IOUtils.readFully(channel.position(offset), bytes);
            return bytes.array();
        } catch (IOException e) {
            return null;
        }
    }
}
