package dev.starlane.hdt.internal;

/** One sorted dictionary section: blocks of strings, each stored as what it adds to the one before. */
record FrontCodedSection(int size, int blockSize, PackedInts blocks, Bytes text) {
    int blockCount() {
        return (int) (((long) size + blockSize - 1) / blockSize);
    }

    long blockStart(int block) {
        return blocks.getLong(block);
    }

    long blockEnd(int block) {
        return block + 1 < blockCount() ? blockStart(block + 1) : text.size();
    }

    /** The last block whose first string is not after {@code term}, or -1. */
    int blockOf(byte[] term) {
        int low = 0;
        int high = blockCount() - 1;
        while (low <= high) {
            int middle = (low + high) >>> 1;
            if (compareFirst(middle, term) <= 0) {
                low = middle + 1;
            } else {
                high = middle - 1;
            }
        }
        return high;
    }

    private int compareFirst(int block, byte[] term) {
        long start = blockStart(block);
        int at = 0;
        // IRIs share long prefixes, so equal words are skipped first. The term has no zero byte to match the end.
        long words = Math.min(term.length, text.size() - start) - Long.BYTES;
        while (at <= words && text.getLong(start + at) == Words.at(term, at)) at += Long.BYTES;
        for (; at < term.length; at++) {
            int difference = Byte.compareUnsigned(text.get(start + at), term[at]);
            if (difference != 0) return difference;
        }
        return text.get(start + at) & 0xFF;
    }
}
