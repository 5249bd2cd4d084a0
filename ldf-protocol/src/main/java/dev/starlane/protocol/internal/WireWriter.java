package dev.starlane.protocol.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Collection;
import java.util.function.Consumer;

/** Builds one message. */
public final class WireWriter {
    private final int maxBytes;
    private byte[] bytes = new byte[512];
    private int size;

    /** Thrown when a message outgrows its limit, so that the sender can put less into it. */
    public static final class Overflow extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Overflow() {
            super("the message is too large", null, false, false);
        }
    }

    WireWriter(int maxBytes) {
        this.maxBytes = maxBytes;
    }

    /** Starts a message with the protocol's version. */
    static WireWriter message(int maxBytes) {
        return new WireWriter(maxBytes).number(Descriptor.PROTOCOL);
    }

    /** A non-negative number, seven bits to a byte, low bits first. */
    WireWriter number(long value) {
        long rest = value;
        for (; (rest & ~0x7FL) != 0; rest >>>= 7) put((int) rest | 0x80);
        put((int) rest);
        return this;
    }

    WireWriter flag(boolean value) {
        return number(value ? 1 : 0);
    }

    /** An estimate, as the number with the bits of its IEEE single-precision value. */
    WireWriter real(double value) {
        return number(Integer.toUnsignedLong(Float.floatToIntBits((float) Math.min(value, Float.MAX_VALUE))));
    }

    WireWriter bytes(byte[] value) {
        return number(value.length).raw(value, 0, value.length);
    }

    WireWriter text(String value) {
        return bytes(value.getBytes(UTF_8));
    }

    <T> WireWriter list(Collection<T> items, Consumer<T> item) {
        number(items.size());
        items.forEach(item);
        return this;
    }

    WireWriter raw(byte[] source, int offset, int length) {
        reserve(length);
        System.arraycopy(source, offset, bytes, size, length);
        size += length;
        return this;
    }

    WireWriter append(WireWriter other) {
        return raw(other.bytes, 0, other.size);
    }

    /** One byte of each value: {@code plane} 0 is the lowest. */
    void plane(int[] values, int count, int plane) {
        reserve(count);
        for (int i = 0; i < count; i++) bytes[size + i] = (byte) (values[i] >>> (Byte.SIZE * plane));
        size += count;
    }

    int room() {
        return maxBytes - size;
    }

    byte[] toBytes() {
        return Arrays.copyOf(bytes, size);
    }

    byte[] compressed() {
        return Compression.compress(bytes, size);
    }

    private void put(int value) {
        reserve(1);
        bytes[size++] = (byte) value;
    }

    private void reserve(int more) {
        if (more > room()) throw new Overflow();
        if (more > bytes.length - size) bytes = Arrays.copyOf(bytes, (int) Math.min(maxBytes, 2L * size + more));
    }
}
