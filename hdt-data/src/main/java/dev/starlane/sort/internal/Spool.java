package dev.starlane.sort.internal;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Bytes and numbers that are appended, and then read back in order. Kept in a {@link Scratch}. For one thread at a time. */
public final class Spool {
    private static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int FIRST_BYTES = 64;

    private final Scratch scratch;

    /** For each page, its bytes if it is on the heap, and else its slot in the file. All but the last are full. */
    private final List<byte @Nullable []> held = new ArrayList<>();

    private final IntArrayList slots = new IntArrayList();
    private byte[] page = new byte[0];
    private int used;
    private long storedBytes;
    private boolean sealed;

    public Spool(Scratch scratch) {
        this.scratch = scratch;
    }

    public long size() {
        return storedBytes + used;
    }

    public void putByte(int value) {
        if (used == page.length) makeRoom();
        page[used++] = (byte) value;
    }

    /** Appends four bytes, lowest first. */
    public void putInt(int value) {
        if (page.length - used >= Integer.BYTES) {
            INTS.set(page, used, value);
            used += Integer.BYTES;
        } else {
            for (int shift = 0; shift < Integer.SIZE; shift += Byte.SIZE) putByte(value >>> shift);
        }
    }

    /** Appends eight bytes, lowest first. */
    public void putLong(long value) {
        if (page.length - used >= Long.BYTES) {
            LONGS.set(page, used, value);
            used += Long.BYTES;
        } else {
            putInt((int) value);
            putInt((int) (value >>> Integer.SIZE));
        }
    }

    /** Appends a number that is usually small, as HDT does: seven bits to a byte, with the high bit set in the last. */
    public void putNumber(long value) {
        long rest = value;
        for (; (rest & ~0x7FL) != 0; rest >>>= 7) putByte((int) rest & 0x7F);
        putByte((int) rest | 0x80);
    }

    public void put(byte[] bytes, int offset, int length) {
        for (int done = 0; done < length; ) {
            if (used == page.length) makeRoom();
            int part = Math.min(length - done, page.length - used);
            System.arraycopy(bytes, offset + done, page, used, part);
            used += part;
            done += part;
        }
    }

    private void makeRoom() {
        if (sealed) throw new IllegalStateException("the spool is sealed");
        if (page.length < scratch.pageBytes()) {
            page = Arrays.copyOf(page, Math.min(scratch.pageBytes(), Math.max(FIRST_BYTES, 4 * page.length)));
        } else if (store()) {
            page = new byte[page.length];
        }
    }

    /** Returns whether the page's array was kept. */
    private boolean store() {
        boolean kept = scratch.hold(page.length);
        slots.add(kept ? 0 : scratch.write(page, used));
        held.add(kept ? page : null);
        storedBytes += used;
        used = 0;
        return kept;
    }

    /** Ends the writing, so that the last page too counts against the scratch's memory. Reading does this by itself. */
    public Spool seal() {
        if (used > 0) store();
        page = new byte[0];
        sealed = true;
        return this;
    }

    /** Reads from the start, and keeps the contents. */
    public Reader read() {
        return seal().new Reader(false);
    }

    /** Reads from the start, giving each page back to the scratch. The spool cannot be read again. */
    public Reader drain() {
        return seal().new Reader(true);
    }

    /** Reads what was put, by the matching methods. */
    public final class Reader {
        private final boolean frees;
        private byte[] bytes = new byte[0];
        private byte @Nullable [] buffer;
        private int at;
        private int end;
        private int nextPage;

        private Reader(boolean frees) {
            this.frees = frees;
        }

        public boolean hasMore() {
            return at < end || nextPage < held.size();
        }

        public int getByte() {
            if (at == end) load();
            return bytes[at++] & 0xFF;
        }

        public int getInt() {
            if (end - at < Integer.BYTES) return getByte() | getByte() << 8 | getByte() << 16 | getByte() << 24;
            int value = (int) INTS.get(bytes, at);
            at += Integer.BYTES;
            return value;
        }

        public long getLong() {
            return Integer.toUnsignedLong(getInt()) | (long) getInt() << Integer.SIZE;
        }

        public long getNumber() {
            long value = 0;
            for (int shift = 0; ; shift += 7) {
                int next = getByte();
                value |= (long) (next & 0x7F) << shift;
                if (next >= 0x80) return value;
            }
        }

        public void get(byte[] target, int offset, int length) {
            for (int done = 0; done < length; ) {
                if (at == end) load();
                int part = Math.min(length - done, end - at);
                System.arraycopy(bytes, at, target, offset + done, part);
                at += part;
                done += part;
            }
        }

        /** Writes all that is left. */
        public void transferTo(OutputStream out) throws IOException {
            for (; hasMore(); at = end) {
                if (at == end) load();
                out.write(bytes, at, end - at);
            }
        }

        private void load() {
            byte[] kept = held.get(nextPage);
            at = 0;
            end = (int) Math.min(scratch.pageBytes(), storedBytes - (long) nextPage * scratch.pageBytes());
            if (kept == null) {
                if (buffer == null) buffer = new byte[end];
                bytes = buffer;
                scratch.read(slots.getInt(nextPage), bytes, end);
                if (frees) scratch.free(slots.getInt(nextPage));
            } else {
                bytes = kept;
                if (frees) {
                    held.set(nextPage, null);
                    scratch.release(kept.length);
                }
            }
            nextPage++;
        }
    }
}
