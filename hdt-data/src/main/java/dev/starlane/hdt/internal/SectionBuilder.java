package dev.starlane.hdt.internal;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Front-codes one dictionary section from distinct terms given in unsigned byte order. */
public final class SectionBuilder {
    static final int BLOCK_SIZE = 16;
    private static final int LARGEST_CHUNK = 256 * 1024;

    private final List<ByteBuffer> fullChunks = new ArrayList<>();
    private final IntArrayList blockStarts = new IntArrayList();
    private ByteBuffer chunk = ByteBuffer.allocate(1024);
    private byte[] previous = new byte[64];
    private int previousLength;
    private long fullLength;
    private int size;

    /** Appends a term in the form of {@link Terms} and returns its 1-based place in the section. */
    public int add(byte[] bytes, int offset, int length) {
        int common = Arrays.mismatch(previous, 0, previousLength, bytes, offset, offset + length);
        boolean ascending = common >= 0
                && common < length
                && (common == previousLength || Byte.compareUnsigned(previous[common], bytes[offset + common]) < 0);
        if (size > 0 && !ascending) throw new IllegalArgumentException("terms must be distinct and sorted");
        reserve(length + 6);
        if (size % BLOCK_SIZE == 0) {
            blockStarts.add(textLength());
            common = 0;
        } else {
            int rest = common;
            for (; rest > 0x7F; rest >>>= 7) chunk.put((byte) (rest & 0x7F));
            chunk.put((byte) (rest | 0x80));
        }
        chunk.put(bytes, offset + common, length - common).put((byte) 0);
        if (length > previous.length) previous = Arrays.copyOf(previous, length * 2);
        System.arraycopy(bytes, offset + common, previous, common, length - common);
        previousLength = length;
        return ++size;
    }

    public int size() {
        return size;
    }

    private void reserve(int length) {
        if (chunk.remaining() >= length) return;
        fullLength += chunk.position();
        fullChunks.add(chunk.flip());
        chunk = ByteBuffer.allocate(Math.max(length, (int) Math.min(LARGEST_CHUNK, fullLength)));
    }

    int textLength() {
        return HdtFormat.partLength(fullLength + chunk.position());
    }

    PackedInts blocks() {
        PackedInts blocks = PackedInts.allocate(blockStarts.size() + 1, textLength());
        for (int i = 0; i < blockStarts.size(); i++) blocks.set(i, blockStarts.getInt(i));
        blocks.set(blockStarts.size(), textLength());
        return blocks;
    }

    List<ByteBuffer> text() {
        return Stream.concat(fullChunks.stream(), Stream.of(chunk.duplicate().flip()))
                .map(ByteBuffer::duplicate)
                .toList();
    }
}
