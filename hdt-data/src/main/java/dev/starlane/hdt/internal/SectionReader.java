package dev.starlane.hdt.internal;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.LongConsumer;

/** Decodes one section's strings by their 1-based place. Reading forward within a block continues where it was. */
final class SectionReader implements TermSource {
    /** A larger block is read where it lies, so that a very long term costs its neighbours no memory. */
    private static final int LARGEST_COPIED_BLOCK = 1 << 20;

    private final FrontCodedSection section;
    private final LongConsumer onGrowth;
    private long reportedBytes;
    private byte[] block = new byte[0];
    private byte[] term = new byte[0];
    private int length;
    private int blockLength;
    private int blockNumber = -1;
    private int indexInBlock;
    private int offset;

    SectionReader(FrontCodedSection section) {
        this(section, bytes -> {});
    }

    SectionReader(FrontCodedSection section, LongConsumer onGrowth) {
        this.section = section;
        this.onGrowth = onGrowth;
    }

    @Override
    public int read(int place) {
        return read(place, Integer.MAX_VALUE);
    }

    /** Reads a term, of which it may leave out all after the first {@code enough} bytes. */
    private int read(int place, int enough) {
        int wantedBlock = (place - 1) / section.blockSize();
        int wantedIndex = place - 1 - wantedBlock * section.blockSize();
        if (wantedBlock != blockNumber) {
            if (section.blockEnd(wantedBlock) - section.blockStart(wantedBlock) > LARGEST_COPIED_BLOCK) {
                return readInPlace(wantedBlock, wantedIndex, enough);
            }
            load(wantedBlock);
        } else if (wantedIndex < indexInBlock) {
            rewind();
        }
        while (indexInBlock < wantedIndex) {
            int common = 0;
            for (int shift = 0; ; shift += 7) {
                byte next = block[offset++];
                common |= (next & 0x7F) << shift;
                if (next < 0) break;
            }
            append(common);
            indexInBlock++;
        }
        return length;
    }

    @Override
    public byte[] bytes() {
        return term;
    }

    /** The 1-based place of a term, or 0. */
    int locate(byte[] wanted) {
        return Math.max(0, search(wanted));
    }

    /** The place of the first term that is not before some bytes, which may be one past the last. */
    int ceiling(byte[] bytes) {
        return Math.abs(search(bytes));
    }

    /** The place of a term, or the negated place that it would have. */
    private int search(byte[] wanted) {
        int found = section.blockOf(wanted);
        if (found < 0) return -1;
        int first = found * section.blockSize() + 1;
        int last = Math.min(section.size(), first + section.blockSize() - 1);
        for (int place = first; place <= last; place++) {
            int termLength = read(place, wanted.length + 1);
            int order = Arrays.compareUnsigned(term, 0, termLength, wanted, 0, wanted.length);
            if (order >= 0) return order == 0 ? place : -place;
        }
        return -(last + 1);
    }

    /** Finds each term's suffix, then fills in the wanted term from its end, copying no byte that it does not have. */
    private int readInPlace(int number, int index, int enough) {
        Bytes text = section.text();
        int[] common = new int[index + 1];
        long[] suffixes = new long[index + 1];
        long at = section.blockStart(number);
        int whole = 0;
        for (int i = 0; i <= index; i++) {
            // A block's first term shares nothing, and has no number to say so.
            boolean more = i > 0;
            for (int shift = 0; more; shift += 7) {
                byte next = text.get(at++);
                common[i] |= (next & 0x7F) << shift;
                more = next >= 0;
            }
            Objects.checkIndex(common[i], whole + 1);
            suffixes[i] = at;
            while (text.get(at) != 0) at++;
            whole = Objects.checkIndex(
                    (int) Math.min(Integer.MAX_VALUE, common[i] + at++ - suffixes[i]), Integer.MAX_VALUE);
        }
        blockNumber = -1;
        length = Math.min(whole, enough);
        if (length > term.length) {
            onGrowth.accept(length - reportedBytes);
            reportedBytes = length;
            term = new byte[length];
        }
        for (int i = index, missing = length; missing > 0; i--) {
            if (common[i] >= missing) continue;
            text.get(suffixes[i], term, common[i], missing - common[i]);
            missing = common[i];
        }
        return length;
    }

    private void load(int number) {
        long start = section.blockStart(number);
        int size = (int) Objects.checkIndex(section.blockEnd(number) - start, LARGEST_COPIED_BLOCK + 1L);
        if (size + Long.BYTES > block.length) {
            // No string is longer than the block that holds it.
            block = new byte[size + size / 2 + Long.BYTES];
            term = new byte[block.length];
        }
        section.text().get(start, block, 0, size);
        blockNumber = number;
        blockLength = size;
        rewind();
    }

    private void rewind() {
        offset = 0;
        indexInBlock = 0;
        append(0);
    }

    private void append(int common) {
        // An unsound file must not give terms made of what the buffers held before.
        Objects.checkIndex(common, length + 1);
        int end = Objects.checkIndex(Words.nextZero(block, offset), blockLength);
        System.arraycopy(block, offset, term, common, end - offset);
        length = common + end - offset;
        offset = end + 1;
    }
}
