package dev.starlane.hdt.internal;

import java.util.Arrays;
import java.util.Objects;

/** Decodes one section's strings by their 1-based place. Reading forward within a block continues where it was. */
final class SectionReader implements TermSource {
    private final FrontCodedSection section;
    private byte[] block = new byte[0];
    private byte[] term = new byte[0];
    private int length;
    private int blockLength;
    private int blockNumber = -1;
    private int indexInBlock;
    private int offset;

    SectionReader(FrontCodedSection section) {
        this.section = section;
    }

    @Override
    public int read(int place) {
        int wantedBlock = (place - 1) / section.blockSize();
        int wantedIndex = place - 1 - wantedBlock * section.blockSize();
        if (wantedBlock != blockNumber) {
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
        int found = section.blockOf(wanted);
        if (found < 0) return 0;
        int first = found * section.blockSize() + 1;
        int last = Math.min(section.size(), first + section.blockSize() - 1);
        for (int place = first; place <= last; place++) {
            int termLength = read(place);
            int order = Arrays.compareUnsigned(term, 0, termLength, wanted, 0, wanted.length);
            if (order >= 0) return order == 0 ? place : 0;
        }
        return 0;
    }

    private void load(int number) {
        int start = section.blocks().get(number);
        int size = section.blockEnd(number) - start;
        Objects.checkFromIndexSize(start, size, section.text().limit());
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
