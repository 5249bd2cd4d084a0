package dev.starlane.engine.internal.loop;

import dev.starlane.engine.internal.MemoryBudget;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * A set of term IDs as a bitmap. Unlike {@link BitSet}, it removes a member in constant time, and has only the pages that
 * its members are on, so a few IDs of a huge dictionary take little memory.
 */
final class IdSet {
    private static final int PAGE_SHIFT = 13;
    private static final int PAGE_WORDS = (1 << PAGE_SHIFT) / Long.SIZE;

    private final MemoryBudget.Account memory;
    private long[][] pages = new long[1][];

    IdSet(MemoryBudget.Account memory) {
        this.memory = memory;
    }

    boolean contains(int id) {
        long[] page = pageOf(id);
        return page != null && (page[wordOf(id)] & (1L << id)) != 0;
    }

    /** Returns whether the ID is new. */
    boolean add(int id) {
        long[] page = pageOf(id);
        if (page == null) page = addPage(id >>> PAGE_SHIFT);
        long before = page[wordOf(id)];
        page[wordOf(id)] = before | (1L << id);
        return (before & (1L << id)) == 0;
    }

    void remove(int id) {
        long[] page = pageOf(id);
        if (page != null) page[wordOf(id)] &= ~(1L << id);
    }

    private long @Nullable [] pageOf(int id) {
        return id >>> PAGE_SHIFT < pages.length ? pages[id >>> PAGE_SHIFT] : null;
    }

    private static int wordOf(int id) {
        return (id >>> 6) & (PAGE_WORDS - 1);
    }

    private long[] addPage(int number) {
        if (number >= pages.length) {
            int length = Math.max(number + 1, pages.length + pages.length / 2);
            memory.add((long) Integer.BYTES * (length - pages.length));
            pages = Arrays.copyOf(pages, length);
        }
        memory.add((long) Long.BYTES * PAGE_WORDS);
        long[] page = new long[PAGE_WORDS];
        pages[number] = page;
        return page;
    }
}
