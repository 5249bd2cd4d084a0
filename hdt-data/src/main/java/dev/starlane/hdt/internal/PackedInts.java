package dev.starlane.hdt.internal;

import dev.starlane.StarlaneException;
import java.nio.ByteBuffer;

/** Non-negative integers of one bit width, laid out as HDT's log sequence. Safe for concurrent reads. */
final class PackedInts {
    private final Bytes bytes;

    /** The start of the bytes, which is read directly: this is the innermost loop of every query. */
    private final ByteBuffer data;

    private final int width;
    private final long mask;
    private final int size;
    private final int lastWholeWord;

    PackedInts(Bytes bytes, int width, int size) {
        this.bytes = bytes;
        this.data = bytes.start();
        this.width = width;
        this.mask = (1L << Math.min(width, 31)) - 1;
        this.size = size;
        this.lastWholeWord = data.limit() - Long.BYTES;
    }

    /** Returns {@code size} zeros, to be filled with {@link #set}. */
    static PackedInts allocate(int size, int maxValue) {
        int width = widthFor(maxValue);
        long length = byteCount(width, size) + Long.BYTES;
        if (length > HdtFormat.MOST_ITEMS) {
            throw new StarlaneException(StarlaneException.Kind.LIMIT, "The graph is too large to be indexed in memory");
        }
        return new PackedInts(Bytes.of(ByteBuffer.allocate((int) length)), width, size);
    }

    static int widthFor(long maxValue) {
        return Math.max(1, Long.SIZE - Long.numberOfLeadingZeros(maxValue));
    }

    static long byteCount(int width, int size) {
        return ((long) width * size + 7) >>> 3;
    }

    int size() {
        return size;
    }

    int get(int index) {
        long bit = (long) index * width;
        long at = bit >>> 3;
        long word = at <= lastWholeWord ? data.getLong((int) at) : bytes.getLong(at);
        return (int) ((word >>> (bit & 7)) & mask);
    }

    /** As {@link #get}, for offsets into a text, which may pass 2 GiB. */
    long getLong(int index) {
        long bit = (long) index * width;
        return (bytes.getLong(bit >>> 3) >>> (bit & 7)) & ((1L << Math.min(width, Long.SIZE - Byte.SIZE)) - 1);
    }

    /** Fills a place that still holds zero. */
    void set(int index, int value) {
        long bit = (long) index * width;
        int at = (int) (bit >>> 3);
        data.putLong(at, data.getLong(at) | ((long) value << (bit & 7)));
    }

    /** The first index in a sorted range whose value is at least {@code value}, or {@code to}. */
    int lowerBound(int from, int to, int value) {
        int low = from;
        int high = to;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (get(middle) < value) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** As {@link #lowerBound}, in time that grows with the distance from {@code from}, not with the range. */
    int gallop(int from, int to, int value) {
        int low = from;
        for (int near = Math.min(to, from + 4); low < near; low++) {
            if (get(low) >= value) return low;
        }
        for (int stride = 4; stride > 0 && stride < to - low; stride *= 2) {
            if (get(low + stride) >= value) return lowerBound(low, low + stride, value);
            low += stride + 1;
        }
        return lowerBound(low, to, value);
    }

    /** The index of {@code value} in a sorted range, or -1. */
    int indexOf(int from, int to, int value) {
        int at = lowerBound(from, to, value);
        return at < to && get(at) == value ? at : -1;
    }
}
