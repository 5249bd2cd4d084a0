package dev.starlane.hdt.internal;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Reads byte arrays eight bytes at a time. */
final class Words {
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private Words() {}

    static long at(byte[] bytes, int offset) {
        return (long) LONGS.get(bytes, offset);
    }

    /** The index of the next zero byte. There must be one, with seven more bytes after it. */
    static int nextZero(byte[] bytes, int from) {
        for (int offset = from; ; offset += Long.BYTES) {
            long word = at(bytes, offset);
            long zeros = (word - 0x0101010101010101L) & ~word & 0x8080808080808080L;
            if (zeros != 0) return offset + (Long.numberOfTrailingZeros(zeros) >>> 3);
        }
    }
}
