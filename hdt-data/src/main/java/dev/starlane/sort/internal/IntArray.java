package dev.starlane.sort.internal;

import java.nio.ByteOrder;
import java.nio.IntBuffer;
import org.jspecify.annotations.Nullable;

/** Ints that start as zeros: on the heap if they fit the memory, and else in a mapped temporary file. Threads may work on different ints. */
public final class IntArray implements AutoCloseable {
    private static final int SEGMENT_BITS = 28;

    /** An array of this many ints is no burden for any heap. */
    private static final int ALWAYS_HELD = 4096;

    /** So many arrays together may take a share of the memory. */
    private static final int AT_ONCE = 3;

    private final int[] held;
    private final IntBuffer[] mapped;
    private final @Nullable Scratch file;

    public IntArray(Scratch scratch, int length) {
        boolean fits = length <= Math.max(ALWAYS_HELD, scratch.shareBytes() / (AT_ONCE * Integer.BYTES));
        this.held = new int[fits ? length : 0];
        this.mapped = new IntBuffer[fits ? 0 : (length >>> SEGMENT_BITS) + 1];
        this.file = fits ? null : scratch.another();
        for (int i = 0; file != null && i < mapped.length; i++) {
            int ints = Math.min(1 << SEGMENT_BITS, length - (i << SEGMENT_BITS));
            mapped[i] = file.mapZeros(ints * Integer.BYTES)
                    .order(ByteOrder.nativeOrder())
                    .asIntBuffer();
        }
    }

    public int get(int index) {
        return index < held.length
                ? held[index]
                : mapped[index >>> SEGMENT_BITS].get(index & ((1 << SEGMENT_BITS) - 1));
    }

    public void set(int index, int value) {
        if (index < held.length) {
            held[index] = value;
        } else {
            mapped[index >>> SEGMENT_BITS].put(index & ((1 << SEGMENT_BITS) - 1), value);
        }
    }

    /** The file's space is freed once the garbage collector has ended the mapping. */
    @Override
    public void close() {
        if (file != null) file.close();
    }
}
