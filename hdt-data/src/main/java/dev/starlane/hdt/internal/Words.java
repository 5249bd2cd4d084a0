package dev.starlane.hdt.internal;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Reads byte arrays eight bytes at a time. */
public final class Words {
    private static final long LOW_BITS = 0x0101010101010101L;
    private static final long HIGH_BITS = 0x8080808080808080L;
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private Words() {}

    public static long at(byte[] bytes, int offset) {
        return (long) LONGS.get(bytes, offset);
    }

    /** The index of the next zero byte. There must be one, with seven more bytes after it. */
    static int nextZero(byte[] bytes, int from) {
        for (int offset = from; ; offset += Long.BYTES) {
            long zeros = zeros(at(bytes, offset));
            if (zeros != 0) return offset + (Long.numberOfTrailingZeros(zeros) >>> 3);
        }
    }

    /** The index of the first of two ASCII characters in a range, or its end. */
    public static int find(byte[] bytes, int from, int to, char one, char other) {
        int offset = from;
        for (; offset <= to - Long.BYTES; offset += Long.BYTES) {
            long word = at(bytes, offset);
            long found = zeros(word ^ (one * LOW_BITS)) | zeros(word ^ (other * LOW_BITS));
            if (found != 0) return offset + (Long.numberOfTrailingZeros(found) >>> 3);
        }
        while (offset < to && bytes[offset] != one && bytes[offset] != other) offset++;
        return offset;
    }

    public static boolean isAscii(byte[] bytes, int from, int to) {
        long bits = 0;
        int offset = from;
        for (; offset <= to - Long.BYTES; offset += Long.BYTES) bits |= at(bytes, offset);
        for (; offset < to; offset++) bits |= bytes[offset];
        return (bits & HIGH_BITS) == 0;
    }

    /** The lowest bit that is set is in the word's first zero byte. */
    private static long zeros(long word) {
        return (word - LOW_BITS) & ~word & HIGH_BITS;
    }
}
