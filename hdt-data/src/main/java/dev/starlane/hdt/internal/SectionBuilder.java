package dev.starlane.hdt.internal;

import dev.starlane.sort.internal.Scratch;
import dev.starlane.sort.internal.Spool;
import java.util.Arrays;

/** Front-codes one dictionary section from distinct terms given in unsigned byte order. */
public final class SectionBuilder {
    static final int BLOCK_SIZE = 16;

    private final Scratch scratch;
    private final Spool text;

    /** They can be packed only once the last is known. */
    private final Spool blockStarts;

    private byte[] previous = new byte[64];
    private int previousLength;
    private int size;

    public SectionBuilder(Scratch scratch) {
        this.scratch = scratch;
        this.text = new Spool(scratch);
        this.blockStarts = new Spool(scratch);
    }

    /** Appends a term in the form of {@link Terms} and returns its 1-based place in the section. */
    public int add(byte[] bytes, int offset, int length) {
        int common = Arrays.mismatch(previous, 0, previousLength, bytes, offset, offset + length);
        boolean ascending = common >= 0
                && common < length
                && (common == previousLength || Byte.compareUnsigned(previous[common], bytes[offset + common]) < 0);
        if (size > 0 && !ascending) throw new IllegalArgumentException("terms must be distinct and sorted");
        if (size % BLOCK_SIZE == 0) {
            blockStarts.putNumber(text.size());
            common = 0;
        } else {
            text.putNumber(common);
        }
        text.put(bytes, offset + common, length - common);
        text.putByte(0);
        if (length > previous.length) previous = Arrays.copyOf(previous, length + length / 4);
        System.arraycopy(bytes, offset + common, previous, common, length - common);
        previousLength = length;
        size = HdtFormat.count(size + 1L);
        return size;
    }

    public int size() {
        return size;
    }

    /** Can be asked for once. */
    SequenceBuilder blocks() {
        var blocks = new SequenceBuilder(scratch, text.size());
        for (Spool.Reader starts = blockStarts.drain(); starts.hasMore(); ) blocks.add(starts.getNumber());
        blocks.add(text.size());
        return blocks;
    }

    Spool text() {
        return text;
    }
}
