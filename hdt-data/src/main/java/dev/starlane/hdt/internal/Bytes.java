package dev.starlane.hdt.internal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Objects;
import java.util.zip.CRC32C;

/** A run of bytes of any length, in segments that a {@link ByteBuffer} can address. Safe for concurrent reads. */
final class Bytes {
    /** A segment has 2 to this power bytes, and then the next one's first word, so that no word spans two. */
    static final int SEGMENT_BITS = 30;

    /** Where the bytes are. */
    interface Source {
        ByteBuffer slice(long offset, int length) throws IOException;
    }

    private final ByteBuffer[] segments;
    private final int segmentBits;
    private final long size;

    private Bytes(ByteBuffer[] segments, int segmentBits, long size) {
        this.segments = segments;
        this.segmentBits = segmentBits;
        this.size = size;
    }

    static Bytes of(ByteBuffer bytes) {
        return new Bytes(new ByteBuffer[] {bytes.order(ByteOrder.LITTLE_ENDIAN)}, Integer.SIZE, bytes.limit());
    }

    static Bytes of(Source source, long offset, long size, int segmentBits) throws IOException {
        var segments = new ByteBuffer[(int) (size >>> segmentBits) + 1];
        for (int i = 0; i < segments.length; i++) {
            long start = (long) i << segmentBits;
            int length = (int) Math.min(size - start, (1L << segmentBits) + Long.BYTES);
            segments[i] = source.slice(offset + start, length).order(ByteOrder.LITTLE_ENDIAN);
        }
        return new Bytes(segments, segmentBits, size);
    }

    long size() {
        return size;
    }

    /** The first segment, which has all bytes of most runs. */
    ByteBuffer start() {
        return segments[0];
    }

    byte get(long at) {
        return segments[(int) (at >>> segmentBits)].get(within(at));
    }

    /** Eight bytes, lowest first, with zeros for those past the end. */
    long getLong(long at) {
        ByteBuffer segment = segments[(int) (at >>> segmentBits)];
        int from = within(at);
        if (from <= segment.limit() - Long.BYTES) return segment.getLong(from);
        long word = 0;
        for (int i = segment.limit() - 1; i >= from; i--) word = (word << Byte.SIZE) | (segment.get(i) & 0xFF);
        return word;
    }

    void get(long at, byte[] target, int offset, int length) {
        Objects.checkFromIndexSize(at, length, size);
        for (int done = 0; done < length; ) {
            ByteBuffer segment = segments[(int) ((at + done) >>> segmentBits)];
            int from = within(at + done);
            int part = Math.min(length - done, segment.limit() - from);
            segment.get(from, target, offset + done, part);
            done += part;
        }
    }

    int crc32c() {
        var crc = new CRC32C();
        for (ByteBuffer segment : segments) {
            crc.update(segment.slice(0, (int) Math.min(segment.limit(), 1L << segmentBits)));
        }
        return (int) crc.getValue();
    }

    private int within(long at) {
        return (int) (at & ((1L << segmentBits) - 1));
    }
}
