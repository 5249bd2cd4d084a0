package dev.starlane.hdt.internal;

import dev.starlane.sort.internal.Scratch;
import dev.starlane.sort.internal.Spool;

/** Packs numbers as they come, in the layout of {@link PackedInts}. */
final class SequenceBuilder {
    private final Spool bytes;
    private final int width;
    private long word;
    private int bitsInWord;
    private int size;

    SequenceBuilder(Scratch scratch, long maxValue) {
        this.bytes = new Spool(scratch);
        this.width = PackedInts.widthFor(maxValue);
    }

    void add(long value) {
        word |= value << bitsInWord;
        bitsInWord += width;
        if (bitsInWord >= Long.SIZE) {
            bytes.putLong(word);
            bitsInWord -= Long.SIZE;
            word = value >>> (width - bitsInWord);
        }
        size++;
    }

    int size() {
        return size;
    }

    int width() {
        return width;
    }

    /** Ends the sequence, and returns its bytes. */
    Spool finish() {
        for (int shift = 0; shift < bitsInWord; shift += Byte.SIZE) bytes.putByte((int) (word >>> shift));
        bitsInWord = 0;
        return bytes;
    }
}
